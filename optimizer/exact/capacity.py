"""A lower bound for a day of any size, from the crews' minutes alone.

Each job takes its repair and its shortest way in. By each of some moments, a team can have done no more of the jobs
that are its alone than its shifts hold. Lagrange's multipliers on those limits are prices of time, at which each job
picks its start, or is deferred. Any prices give a true bound, and a subgradient ascent finds good ones.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.budget import Budget
from optimizer.compiled.day import Day
from optimizer.compiled.jit import kernel
from optimizer.compiled.rules import job_cost
from optimizer.exact.columns import Vector
from optimizer.exact.floor import shortest_ways_in

MOMENTS = 24
STEPS = 120
FIRST_STEP, LAST_STEP = 1.0, 0.01  # of what a minute of work costs on average


class Prices(NamedTuple):
    bound: float
    worth: Vector  # what each job costs, with the time that it takes


def capacity_bound(day: Day, budget: Budget) -> Prices:
    """In the kernels' terms of cost."""
    drives = shortest_ways_in(day)
    work, jobs = drives + day.jobs.service, np.arange(len(drives))
    teams, within = _teams(day)
    moments = _moments(day, work)
    limits = np.append(moments[1:], inf)
    capacity = teams @ _minutes_until(day, limits, work.sum())  # [team, limit]
    costs = np.zeros((len(work), MOMENTS))
    _cost_by_start(day, moments, work, costs)
    costs += np.where((day.home < inf).any(axis=0), day.crews.drive_cost.min() * drives, inf)[:, None]
    counted = np.clip(limits - moments[:, None], 0, work[:, None, None])  # [job, start, limit]: minutes of work

    scale = np.minimum(day.jobs.defer, day.jobs.weight * np.ptp(moments)).sum() / max(work.sum(), 1e-9)
    scale /= np.maximum(capacity[:, -1:], 1e-9)
    prices, best = np.zeros_like(capacity), Prices(-inf, work)
    for step in np.geomspace(FIRST_STEP, LAST_STEP, STEPS):
        offers = costs + np.einsum("jsl,jl->js", counted, within @ prices)
        start = offers.argmin(axis=1)
        worth = np.minimum(offers[jobs, start], day.jobs.defer)
        best = max(best, Prices(float(worth.sum() - (prices * capacity).sum()), worth), key=lambda each: each.bound)
        if budget.spent():
            break
        used = within.T @ (counted[jobs, start] * (worth < day.jobs.defer)[:, None])
        prices = np.maximum(0, prices + step * scale * np.minimum(used - capacity, capacity[:, -1:]))
    return best


def _teams(day: Day) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Sets of crews, as [team, crew], and which jobs nobody outside each may do, as [job, team]."""
    allowed = (day.home < inf).T
    teams = np.unique(np.vstack([allowed, np.ones(len(day.crews), np.bool_)]), axis=0).astype(np.float64)
    return teams, (allowed @ (1 - teams.T) == 0).astype(np.float64)


def _moments(day: Day, work: Vector) -> Vector:
    """From the first shift's start until the work could be done, with time to spare for driving."""
    first, last = day.crews.leaves.min(), max(day.crews.leaves.max(), day.jobs.release.max())
    return np.linspace(first, max(first, min(day.crews.limit.max(), last + 2 * work.sum() / len(day.crews))), MOMENTS)


def _minutes_until(day: Day, moments: Vector, most: float) -> NDArray[np.float64]:
    """What each crew (row) can have worked by each moment. Whoever works past the break's window has rested."""
    crews = day.crews
    until = np.minimum(moments, (crews.limit - np.minimum(day.home.min(axis=1), crews.limit - crews.leaves))[:, None])
    worked = np.maximum(np.minimum(until, crews.break_closes[:, None]), until - crews.break_minutes[:, None])
    return np.asarray(np.clip(worked - crews.leaves[:, None], 0, most))


@kernel
def _cost_by_start(day: Day, moments: Vector, work: Vector, costs: NDArray[np.float64]) -> None:
    """A line between two neighbouring costs is never above the truth, so starts between moments need no test."""
    for index, job in enumerate(day.jobs):
        soonest = job.release + job.service
        for moment in range(len(moments)):
            earlier = moments[max(moment - 1, 0)] + work[index]
            costs[index, moment] = job_cost(day, job, max(earlier, soonest))
            if earlier >= soonest:
                costs[index, moment] += job.weight * (moments[moment] + work[index] - earlier)
