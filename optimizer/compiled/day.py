"""A problem as arrays.

Nodes 0 to n-1 are the jobs, and node n+k is where crew k starts. Kernels charge a job `weight x finish`, leaving
out the constant `weight x release`; the cost of deferring it carries the same constant, so ranks are unchanged.

Where figures change by the hour, `weight` is a job's least rate and `travel` is at the day's fastest pace. Sums that
ignore the hours are then lower bounds, and curves hold the rest.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.curves import CURVE, STRAIGHT, Curve, Curves
from optimizer.compiled.jit import Records, kernel, layout, records
from optimizer.compiled.pointer import by_pointer
from optimizer.parts import TOLERANCE, Break, Id, Routes
from optimizer.problem import Problem
from optimizer.steps import spans

JOB = layout(
    weight=float, service=float, release=float, due=float, late_weight=float, deadline=float, defer=float, **CURVE
)
CREW = layout(
    leaves=float,
    shift_end=float,
    limit=float,  # with all its overtime
    until=float,  # the same, except in the search, which may pass the limit for a fine
    fine=float,  # a minute
    overtime_cost=float,
    drive_cost=float,
    fixed_cost=float,
    break_opens=float,
    break_closes=float,
    break_minutes=float,
    break_road=float,  # the drive that could be made in a break at the window's close
    **CURVE,
)
NO_BREAK = Break(opens=-inf, closes=-inf, minutes=0.0)


@by_pointer
class Day(NamedTuple):
    travel: NDArray[np.float64]  # [node, job]; a missing road takes so long that it overruns every shift
    home: NDArray[np.float64]  # [crew, job]: minutes on to the crew's end, or infinite if it may not do the job
    jobs: Records
    crews: Records
    pieces: Records  # of the jobs' and crews' curves
    ruled: bool  # whether any rule can delay, forbid or surcharge a visit; if not, cost is linear in the start time
    horizon: float  # no feasible route ends later
    miss_cost: float  # of leaving out a job with no defer_cost: more than any plan can cost
    offset: float  # what kernel costs exceed true ones by


def build_day(problem: Problem) -> Day:
    """For a problem with at least one job and one crew."""
    places = np.array([job.place for job in problem.jobs])
    travel = np.empty((len(places) + len(problem.crews), len(places)))
    longest = _gather(problem.travel, np.append(places, [crew.start for crew in problem.crews]), places, travel)
    home = np.array([np.zeros(len(places)) if crew.end is None else problem.travel[places, crew.end]
                     for crew in problem.crews])  # fmt: skip
    horizon = _horizon(problem, len(places) * longest + home.max(where=home < inf, initial=0))
    begin, end = min(crew.shift_start for crew in problem.crews), max(crew.latest_end for crew in problem.crews)
    end, curves = min(end, horizon), Curves()

    fastest = min(factor for *_, factor in spans(problem.congestion, 1.0, begin, max(end, begin + 1)))
    speeds = tuple((minute, fastest / factor) for minute, factor in problem.congestion)
    crews = _crew_records(problem, horizon, fastest, curves.add(speeds, fastest, begin, end, 0.0))
    jobs = _job_records(problem, curves, end)
    if fastest != 1:
        travel *= fastest
        home *= fastest
    if roadless := travel.max() == inf or home.max() == inf:  # a missing road is a long one, and needs no test
        np.minimum(travel, horizon - begin + 1, out=travel)
        np.minimum(home, horizon - begin + 1, out=home)
    home[~problem.allowed] = inf
    ruled = roadless or curves.pieces or not problem.allowed.all() or _has_rules(jobs, crews, horizon)

    miss_cost = 1 + _dearest_plan(problem, crews, end)
    jobs.defer = [miss_cost if job.defer_cost is None else job.defer_cost for job in problem.jobs]
    jobs.defer += jobs.weight * jobs.release
    offset = float(jobs.weight @ jobs.release)
    return Day(travel, home, jobs, crews, curves.as_records(), bool(ruled), horizon, miss_cost, offset)


def to_indices(problem: Problem, routes: Routes) -> list[list[int]]:
    index = {job.id: number for number, job in enumerate(problem.jobs)}
    return [[index[job] for job in routes.get(crew.id, ())] for crew in problem.crews]


def to_ids(problem: Problem, routes: list[list[int]]) -> dict[Id, list[Id]]:
    return {crew.id: [problem.jobs[job].id for job in jobs] for crew, jobs in zip(problem.crews, routes, strict=True)}


def _horizon(problem: Problem, driving: float) -> float:
    breaks = [crew.owed_break or NO_BREAK for crew in problem.crews]
    waits = [*(crew.shift_start for crew in problem.crews), *(job.release for job in problem.jobs)]
    ready = max(*waits, *(rest.opens for rest in breaks)) + max(rest.minutes for rest in breaks)
    slowest = max([1.0, *(factor for _, factor in problem.congestion)])
    return float(ready + sum(job.service for job in problem.jobs) + slowest * driving + 1)


def _dearest_plan(problem: Problem, crews: Records, end: float) -> float:
    jobs = sum(max(job.cost(min(end, job.deadline) + 1), job.defer_cost or 0) for job in problem.jobs)
    hours, overtime = (np.maximum(crews.limit - since, 0) for since in (crews.leaves, crews.shift_end))
    return float(jobs + crews.fixed_cost.sum() + crews.drive_cost @ hours + crews.overtime_cost @ overtime)


def _job_records(problem: Problem, curves: Curves, end: float) -> Records:
    rows = []
    for job in problem.jobs:
        weight, curve = job.weight, STRAIGHT
        if job.weights:
            weight = min(rate for *_, rate in spans(job.weights, job.weight, job.release, max(end, job.release + 1)))
            curve = curves.add(job.weights, job.weight, job.release, end, weight * job.release)
        rows.append((weight, job.service, job.release, job.due, job.late_weight, job.deadline + TOLERANCE, 0, *curve))
    jobs = records(len(rows), JOB)
    jobs[:] = rows
    return jobs


def _crew_records(problem: Problem, horizon: float, fastest: float, curve: Curve) -> Records:
    crews = records(len(problem.crews), CREW)
    for index, crew in enumerate(problem.crews):
        rest, limit = crew.owed_break or NO_BREAK, min(crew.latest_end, horizon) + TOLERANCE
        road = rest.minutes
        if curve != STRAIGHT and rest.closes < horizon and rest.minutes:
            road = fastest * problem.pace.covered(rest.closes, rest.closes + rest.minutes)
        times = crew.shift_start, min(crew.shift_end, limit), limit, limit
        costs = 0.0, crew.overtime.cost, crew.drive_cost / fastest, crew.fixed_cost
        crews[index] = *times, *costs, rest.opens, rest.closes + TOLERANCE, rest.minutes, road, *curve
    return crews


def _has_rules(jobs: Records, crews: Records, horizon: float) -> bool:
    limits = min(jobs.deadline.min(), crews.shift_end.min(), jobs.due.min(where=jobs.late_weight > 0, initial=inf))
    extras = crews.break_minutes.any() or crews.drive_cost.any() or crews.fixed_cost.any()
    return bool(limits < horizon or jobs.release.max() > crews.leaves.min() or extras)


@kernel
def _gather(
    matrix: NDArray[np.float64], origins: NDArray[np.int64], targets: NDArray[np.int64], out: NDArray[np.float64]
) -> float:
    """Copies the chosen rows and columns, and returns the longest road among them."""
    longest = 0.0
    for row, origin in enumerate(origins):
        for column, target in enumerate(targets):
            out[row, column] = minutes = matrix[origin, target]
            if longest < minutes < inf:
                longest = minutes
    return longest
