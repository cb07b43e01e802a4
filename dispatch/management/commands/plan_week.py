import json
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from datetime import date
from typing import Any

import optimizer
from dispatch import display
from dispatch.insight import week_wording
from dispatch.insight.week import Outlook, plan_week
from dispatch.management import base
from dispatch.planning import wording
from optimizer.result import Answer


class Command(base.Command):
    help = (
        "Plans five working days as one problem, around today's published plan if there is one. It publishes nothing."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--time-limit", type=float, metavar="S", help="seconds of search; default: by the week's size"
        )
        base.add_region(parser)
        base.add_json(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        base.check_seconds(options, "time_limit")
        region, began = base.chosen_region(options["region"]), time.perf_counter()
        outlook = plan_week(region, options["time_limit"])
        if options["json"]:
            self.stdout.write(json.dumps(_as_json(outlook, time.perf_counter() - began)))
        else:
            self.stdout.write("\n".join(_described(outlook)))


def _as_json(outlook: Outlook, seconds: float) -> dict[str, Any]:
    problem, snapshot = outlook.week.problem, outlook.week.snapshot
    return outlook.as_findings() | {
        "problem": problem.to_dict(),
        "result": optimizer.Result.of(problem, Answer(outlook.orders), "ils", seconds).to_dict(),
        "places": snapshot.places,
        "minute_zero": snapshot.origin.astimezone(snapshot.region.zone).isoformat(),
        "travel": snapshot.travel_source,
        "rush_hours_assumed": snapshot.congestion_assumed,
        "warnings": wording.notices(snapshot),
    }


def _described(outlook: Outlook) -> Iterator[str]:
    found, region = outlook.as_findings(), outlook.facts.region
    loss = display.money(found["loss"], found["currency"])
    yield f"{region}{' (invented data)' * region.invented}: the known faults lose {loss}. It is not proven best."
    yield week_wording.trend(found)
    for index, day in enumerate(found["days"]):
        yield f"\n{date.fromisoformat(day['date']):%a %Y-%m-%d}: {day['waiting']} still waiting at its end"
        for person in found["technicians"]:
            own = person["days"][index]
            yield f"  {person['name']}: {', '.join(stop['code'] for stop in own['stops']) or '-' if own else 'off'}"
    yield ""
    for row in (row for row in found["faults"] if row["misses"] or not row["date"]):
        first = min(filter(None, (row["due"], row["deadline"])), default="")[:16].replace("T", " ")
        when = f"Expected on {row['date']}." if row["date"] else week_wording.cause(row)
        yield f"{row['code']} ({row['type']}): {when}{f' Misses its deadline of {first}.' * row['misses']}"
    if found["unplanned"]:
        yield f"Today's published plan does not know of {found['unplanned']} repairs. Replan to have them considered."
    yield from wording.notices(outlook.week.snapshot)
