"""Solves a day again with other crews. The day's own plans are not touched."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext_noop

from dispatch.errors import Refused
from dispatch.models import Run, Snapshot
from dispatch.models.fields import Position
from dispatch.planning.facts import Facts
from dispatch.planning.manual import latest_snapshot
from dispatch.planning.planner import Monitor, Store
from dispatch.planning.pricing import Orders, by_name, price_on
from dispatch.planning.search import search_seconds
from optimizer import Crew, Problem, solve

Outcome = dict[str, Any]


def explore(run: Run, monitor: Monitor) -> Store:
    """Options: `most` technicians on the curve, minutes of `overtime`, and perhaps another `base`."""
    snapshot = latest_snapshot(run.region, run.date)
    problem, options = snapshot.problem, run.options
    if not problem.crews:
        raise Refused(gettext_noop("Nobody is on duty, or every shift is over."))
    most = max(options["most"], len(problem.crews))
    solver = _Solver(snapshot, lambda solved: monitor.report(solved / (most + 2)), monitor.cancelled)
    curve, orders, as_is = [], Orders(), Orders()
    for size in range(1, most + 1):
        outcome, orders = solver.best(_with_crews(problem, size), orders)  # so the curve never rises
        curve.append(outcome)
        as_is = orders if size == len(problem.crews) else as_is
    longer = replace(problem, crews=tuple(_with_overtime(crew, options["overtime"]) for crew in problem.crews))
    run.findings = {
        "currency": snapshot.currency,
        "on_duty": len(problem.crews),
        "curve": curve,
        "overtime": solver.best(longer, as_is)[0],
        "base": options.get("base") and solver.best(_from_base(snapshot, tuple(options["base"])), {})[0],
    }
    return lambda: None


class _Solver:
    def __init__(self, snapshot: Snapshot, report: Callable[[int], None], cancelled: Callable[[], bool]) -> None:
        self.snapshot, self.report, self.cancelled, self.solved = snapshot, report, cancelled, 0

    def best(self, problem: Problem, start: Orders) -> tuple[Outcome, Orders]:
        seconds = min(search_seconds(self.snapshot) / 2, 1.0)
        routes = solve(problem, time_limit=seconds, warm_start=start, threads=1, cancelled=self.cancelled).routes
        pricing = price_on(self.snapshot, problem, routes)
        self.solved += 1
        self.report(self.solved)
        return {
            "cost": pricing.cost,
            "deferred_cost": pricing.deferred_cost,
            "crew_costs": by_name(pricing.crew_costs),
            "left_out": len(pricing.evaluation.left_out),
        }, routes


def _with_crews(problem: Problem, size: int) -> Problem:
    """The first `size` of those on duty, then copies of them in turn. Pins to someone who is left out are lifted."""
    copies: Sequence[Crew] = [
        replace(problem.crews[n % len(problem.crews)], id=n) for n in range(len(problem.crews), size)
    ]
    gone = {crew.id for crew in problem.crews[size:]}
    jobs = tuple(replace(job, crew=None) if job.crew in gone else job for job in problem.jobs)
    return replace(problem, crews=(*problem.crews[:size], *copies), jobs=jobs)


def _with_overtime(crew: Crew, minutes: float) -> Crew:
    return replace(crew, overtime=replace(crew.overtime, minutes=crew.overtime.minutes + minutes))


def _from_base(snapshot: Snapshot, base: Position) -> Problem:
    problem, facts, place = snapshot.problem, Facts(snapshot.region), len(snapshot.places)
    positions: list[Any] = [*map(tuple, snapshot.places), base]
    end = snapshot.moment(max(crew.shift_end for crew in problem.crews))
    factor = facts.congestion_over(snapshot.origin, end) if snapshot.congestion is None else 1  # as in its matrix
    travel = np.array(facts.times(positions).minutes * factor)
    travel[:place, :place] = problem.travel
    crews = tuple(replace(crew, start=place, end=None if crew.end is None else place) for crew in problem.crews)
    return replace(problem, travel=travel, crews=crews)
