"""A problem as arrays, and its rules of time as kernels.

Nodes 0 to n-1 are the jobs, and node n+k is where crew k starts. Kernels charge a job `weight x finish`, leaving
out the constant `weight x release`; the cost of deferring it carries the same constant, so ranks are unchanged.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.jit import Records, inlined, kernel, layout, records
from optimizer.parts import TOLERANCE, Break, Id, Routes
from optimizer.problem import Problem

JOB = layout(weight=float, service=float, release=float, due=float, late_weight=float, deadline=float, defer=float)
CREW = layout(leaves=float, until=float, break_opens=float, break_closes=float, break_minutes=float)
NO_BREAK = Break(opens=-inf, closes=-inf, minutes=0.0)


class Day(NamedTuple):
    travel: NDArray[np.float64]  # [node, job]; a missing road takes so long that it overruns every shift
    home: NDArray[np.float64]  # [crew, job]: minutes on to the crew's end, or infinite if it may not do the job
    jobs: Records
    crews: Records
    ruled: bool  # whether any rule can delay or forbid a visit; if not, cost is linear in the start time
    miss_cost: float  # of leaving out a job with no defer_cost: more than any plan can cost
    offset: float  # what kernel costs exceed true ones by


def build_day(problem: Problem) -> Day:
    """For a problem with at least one job and one crew."""
    places = np.array([job.place for job in problem.jobs])
    travel = np.empty((len(places) + len(problem.crews), len(places)))
    longest = _gather(problem.travel, np.append(places, [crew.start for crew in problem.crews]), places, travel)
    home = np.array([np.zeros(len(places)) if crew.end is None else problem.travel[places, crew.end]
                     for crew in problem.crews])  # fmt: skip
    jobs, crews = _job_records(problem), _crew_records(problem)

    # No feasible route ends later than this, so a missing road can be a long one and needs no test of its own.
    ready = max(crews.leaves.max(), jobs.release.max(), crews.break_opens.max()) + crews.break_minutes.max()
    horizon = ready + jobs.service.sum() + len(jobs) * longest + home.max(where=home < inf, initial=0) + 1
    roadless = travel.max() == inf or home.max() == inf
    ruled = roadless or not problem.allowed.all() or _has_time_rules(jobs, crews, horizon)
    if roadless:
        np.minimum(travel, horizon - crews.leaves.min() + 1, out=travel)
        np.minimum(home, horizon - crews.leaves.min() + 1, out=home)
    home[~problem.allowed] = inf
    crews.until = np.minimum(crews.until, horizon) + TOLERANCE
    jobs.deadline += TOLERANCE

    latest = float(crews.until.max())
    miss_cost = 1 + sum(max(job.cost(min(latest, job.deadline + 1)), job.defer_cost or 0) for job in problem.jobs)
    jobs.defer = [miss_cost if job.defer_cost is None else job.defer_cost for job in problem.jobs]
    jobs.defer += jobs.weight * jobs.release
    return Day(travel, home, jobs, crews, bool(ruled), miss_cost, float(jobs.weight @ jobs.release))


def to_indices(problem: Problem, routes: Routes) -> list[list[int]]:
    index = {job.id: number for number, job in enumerate(problem.jobs)}
    return [[index[job] for job in routes.get(crew.id, ())] for crew in problem.crews]


def to_ids(problem: Problem, routes: list[list[int]]) -> dict[Id, list[Id]]:
    return {crew.id: [problem.jobs[job].id for job in jobs] for crew, jobs in zip(problem.crews, routes, strict=True)}


@inlined
def owes_break(crew: Records, now: float) -> bool:
    """A break always ends its job after the window has closed, so the clock alone tells whether it was taken."""
    return bool(now <= crew.break_closes)


@inlined
def finish_time(crew: Records, job: Records, now: float, drive: float) -> float:
    """When `crew`, free at `now`, finishes `job`. This mirrors the evaluator, and tests hold the two together."""
    arrival = now + drive
    start = max(arrival, job.release)
    if owes_break(crew, now) and not owes_break(crew, start + job.service):
        if start < crew.break_opens:
            start += crew.break_minutes
        else:
            start = max(max(arrival, crew.break_opens) + crew.break_minutes, job.release)
    return float(start + job.service)


@inlined
def job_cost(job: Records, finish: float) -> float:
    return float(job.weight * finish + job.late_weight * max(0.0, finish - job.due))


@inlined
def forbidden(day: Day, crew: int, job: int, finish: float) -> bool:
    return bool(finish > min(day.jobs[job].deadline, day.crews[crew].until) or day.home[crew, job] == inf)


@inlined
def gets_home(day: Day, crew: int, last: int, finish: float) -> bool:
    return bool(last >= len(day.jobs) or finish + day.home[crew, last] <= day.crews[crew].until)


def _job_records(problem: Problem) -> Records:
    jobs = records(len(problem.jobs), JOB)
    for name in ("weight", "service", "release", "due", "late_weight", "deadline"):
        jobs[name] = [getattr(job, name) for job in problem.jobs]
    return jobs


def _crew_records(problem: Problem) -> Records:
    crews = records(len(problem.crews), CREW)
    for index, crew in enumerate(problem.crews):
        rest = crew.owed_break or NO_BREAK
        crews[index] = crew.shift_start, crew.shift_end, rest.opens, rest.closes + TOLERANCE, rest.minutes
    return crews


def _has_time_rules(jobs: Records, crews: Records, horizon: float) -> bool:
    limits = min(jobs.deadline.min(), crews.until.min(), jobs.due.min(where=jobs.late_weight > 0, initial=inf))
    return bool(limits < horizon or jobs.release.max() > crews.leaves.min() or crews.break_minutes.any())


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
