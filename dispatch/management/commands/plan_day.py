import json
import time
from argparse import ArgumentParser, BooleanOptionalAction
from collections.abc import Iterator
from datetime import date
from typing import Any

import optimizer
from dispatch import display
from dispatch.errors import Refused
from dispatch.management import base
from dispatch.models import Plan, Run
from dispatch.operations.runner import execute, revive
from dispatch.planning import wording
from dispatch.planning.review import Review
from dispatch.planning.runs import request_run
from dispatch.planning.situation import current_day
from dispatch.planning.versions import publish
from dispatch.work.progress import published
from optimizer.result import Answer


class Command(base.Command):
    help = "Plans a day here and now, with no worker, and stores the plan as a draft."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--date", type=date.fromisoformat, metavar="YYYY-MM-DD", help="default: the day being worked, from now"
        )
        parser.add_argument(
            "--time-limit", type=float, metavar="S", help="seconds of search; default: by the day's size"
        )
        parser.add_argument("--prove", action=BooleanOptionalAction, help="default: as the region is set")
        parser.add_argument("--proof-seconds", type=float, metavar="S", help="default: as the region is set")
        parser.add_argument("--publish", action="store_true", help="give the plan to the technicians")
        base.add_region(parser)
        base.add_json(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        region = base.chosen_region(options["region"])
        base.check_seconds(options, "time_limit", "proof_seconds")
        chosen = {name: options[name] for name in ("time_limit", "prove", "proof_seconds") if options[name] is not None}
        day, began = options["date"] or current_day(region), time.perf_counter()
        current = published(region, day)
        plan = _finish(request_run(region, day, Run.Kind.OPTIMIZE, options=chosen | {"inline": True}))
        if proof := plan.runs.filter(kind=Run.Kind.PROOF).first():
            plan = _finish(proof)
        if options["publish"]:
            plan = publish(plan, plan.revision, current.version if current else None)
        self.stdout.write(
            json.dumps(_as_json(plan, time.perf_counter() - began)) if options["json"] else "\n".join(_described(plan))
        )


def _finish(run: Run) -> Plan:
    """If a worker happens to have taken the run, this waits for it."""
    while run.is_active:
        execute(run.pk)
        run = Run.objects.get(pk=run.pk)
        if run.is_active:
            time.sleep(0.2)
            revive()
    if run.plan is None:
        raise Refused(f"No plan was made. {run.error or run.get_state_display()}")
    return run.plan


def _as_json(plan: Plan, seconds: float) -> dict[str, Any]:
    snapshot = plan.snapshot
    answer = Answer(plan.orders, snapshot.lower_bound, proven=plan.gap == 0)
    method = "ils" if snapshot.lower_bound is None else "exact"
    return {
        "problem": snapshot.problem.to_dict(),
        "result": optimizer.Result.of(snapshot.problem, answer, method, seconds).to_dict(),
        "places": snapshot.places,
        "routes_with_tasks": plan.with_tasks,
        "kept_for": {job: info.kept_for for job, info in snapshot.job_info.items() if info.kept_for},
        "date": plan.date.isoformat(),
        "version": plan.version,
        "minute_zero": snapshot.origin.astimezone(plan.region.zone).isoformat(),
        "loss": plan.cost,
        "currency": snapshot.currency,
        "travel": snapshot.travel_source,
        "rush_hours_assumed": snapshot.congestion_assumed,
        "estimated_legs": [
            list(leg) for leg in plan.routes.filter(stops__estimated=True).values_list("name", "stops__job")
        ],
        "warnings": wording.notices(snapshot),
        "out_of_date": Review.of(plan).out_of_date,
        "invented": plan.region.invented,
    }


def _described(plan: Plan) -> Iterator[str]:
    snapshot, zone = plan.snapshot, plan.region.zone
    loss = display.money(plan.cost, snapshot.currency)
    yield f"{plan.region}, {plan} ({plan.state}): loses {loss}. {wording.proof(plan, Review.of(plan).out_of_date)}"
    for name, amount in wording.crew_costs(plan.crew_costs):
        yield f"{name}: {display.money(amount, snapshot.currency)} of it"
    yield from wording.scope(plan)
    for route in plan.routes.prefetch_related("stops"):
        stops = (f"{stop.job} {'≈' * stop.estimated}{stop.finish.astimezone(zone):%H:%M}" for stop in route.stops.all())
        yield f"{route.name}: {', '.join(stops) or 'no stops'}"
    yield from (f"Left out {code}: {reason}" for code, reason in wording.reasons_left_out(plan).items())
    yield from wording.notices(snapshot)
    yield f"{wording.travel_source(snapshot.source_used)} {wording.rush_hours(snapshot)}".strip()
