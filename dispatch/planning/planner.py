"""What a worker does for a planning run or a proof. Each computes first, and returns the step that stores."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from django.db.models import Q

from dispatch.errors import Conflict
from dispatch.models import Plan, Run, Snapshot
from dispatch.planning.compose import snapshot_of
from dispatch.planning.drawing import route_lines
from dispatch.planning.facts import Facts
from dispatch.planning.lookahead import has_backlog, looking_ahead
from dispatch.planning.pricing import price
from dispatch.planning.proposal import still_to_do
from dispatch.planning.runs import proof_seconds, request_proof
from dispatch.planning.search import best_routes, is_worth_it, search_seconds, steady_routes, week_seconds
from dispatch.planning.versions import drop_false_bound, publish, store_plan
from dispatch.work.progress import published
from dispatch.work.verification import follow_verifications
from optimizer import Progress, solve

Store = Callable[[], None]  # runs in the transaction that marks the run as done


class Monitor(Protocol):
    def report(self, fraction: float, cost: float | None = None) -> None: ...

    def cancelled(self) -> bool: ...


@dataclass(frozen=True)
class Stage:
    """A monitor for a `share` of the work, after what is `spent`."""

    monitor: Monitor
    spent: float
    share: float

    def report(self, fraction: float, cost: float | None = None) -> None:
        self.monitor.report(self.spent + self.share * fraction)

    def cancelled(self) -> bool:
        return self.monitor.cancelled()


def make_plan(run: Run, monitor: Monitor) -> Store:
    follow_verifications(region := run.region)
    facts, current = Facts(region), published(region, run.date)
    snapshot = snapshot_of(facts, run.date, current if run.kind == Run.Kind.REPLAN else None)
    kept = still_to_do(current, snapshot) if current else None
    limits = search_limits(run, snapshot, monitor)
    replanning = run.kind == Run.Kind.REPLAN and kept is not None
    if replanning and kept is not None:
        orders = steady_routes(snapshot.problem, kept, region.replan_min_gain, **limits)
    elif run.date >= region.today() and has_backlog(snapshot):
        seconds = run.options.get("time_limit") or week_seconds(snapshot)
        snapshot, orders = looking_ahead(facts, snapshot, kept, partial(share_of_limits, seconds, monitor))
    else:
        orders = best_routes(snapshot, kept, **limits)
    route_lines(snapshot, orders)  # fetches the streets now, so that the map does not wait for them

    def store() -> None:
        source = Plan.Source.REPLANNED if replanning or snapshot.settled_visits else Plan.Source.OPTIMIZED
        why = Plan.Why.MORNING if run.scheduled else Plan.Why.CHANGES if replanning else Plan.Why.REQUESTED
        run.plan = plan = store_plan(snapshot, orders, source, why, run.requester, based_on=current)
        if run.scheduled and region.auto_publish:
            _publish_unless_overtaken(plan)
        if snapshot.jobs and plan.gap != 0 and run.options.get("prove", region.prove_up_to > 0):
            usual = region.proof_seconds if run.options.get("prove") else proof_seconds(plan)
            request_proof(
                plan, run.requester, run.options.get("proof_seconds", usual), run.options.get("inline", False)
            )

    return store


def prove_plan(run: Run, monitor: Monitor) -> Store:
    """The bound belongs to the problem, so it serves every version made on it. A better plan is only offered."""
    assert run.plan is not None
    plan, snapshot = run.plan, run.plan.snapshot
    result = solve(
        snapshot.problem,
        "exact",
        time_limit=run.options["time_limit"],
        threads=1,  # the other cores are for dispatchers' clicks
        warm_start=plan.orders,
        on_progress=_reporter(monitor, snapshot),
        cancelled=monitor.cancelled,
    )

    def store() -> None:
        bound = result.lower_bound or 0.0
        weaker = Q(lower_bound=None) | Q(lower_bound__lt=bound)
        Snapshot.objects.filter(weaker, pk=snapshot.pk).update(lower_bound=bound)
        snapshot.refresh_from_db(fields=["lower_bound"])
        drop_false_bound(snapshot)
        least_gain = run.region.replan_min_gain if plan.why == Plan.Why.CHANGES else 0  # as steady as the replan
        ours, found = price(snapshot, plan.orders), price(snapshot, result.routes)
        is_cheaper = found.objective < ours.objective and not run.options.get("bound_only")
        if is_cheaper and is_worth_it(snapshot.problem, ours.evaluation, found.evaluation, least_gain):
            source = Plan.Source.REPLANNED if snapshot.settled_visits else Plan.Source.OPTIMIZED
            source = source if plan.by_hand else Plan.Source(plan.source)
            run.plan = store_plan(snapshot, result.routes, source, Plan.Why.PROOF, based_on=plan)

    return store


def search_limits(run: Run, snapshot: Snapshot, monitor: Monitor) -> dict[str, Any]:
    seconds = run.options.get("time_limit") or search_seconds(snapshot)
    return {"time_limit": seconds, "on_progress": _reporter(monitor, snapshot), "cancelled": monitor.cancelled}


def share_of_limits(seconds: float, monitor: Monitor | None, spent: float, share: float) -> dict[str, Any]:
    """For one of several searches, whose costs say nothing of the day's plan."""
    if monitor is None:
        return {"time_limit": share * seconds}

    def report(progress: Progress) -> None:
        monitor.report(spent + share * progress.fraction)

    return {"time_limit": share * seconds, "on_progress": report, "cancelled": monitor.cancelled}


def _publish_unless_overtaken(plan: Plan) -> None:
    try:
        publish(plan, plan.revision, replacing=None)
    except Conflict:
        return  # a dispatcher has published something, so this stays a draft


def _reporter(monitor: Monitor, snapshot: Snapshot) -> Callable[[Progress], None]:
    """Where the week has kept repairs for later, the search's cost is nothing like the plan's."""
    return lambda progress: monitor.report(progress.fraction, None if snapshot.keeps_for_later else progress.cost)
