"""Everything that one thread of the search owns, allocated once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.chance import Dice
from optimizer.compiled.day import Day
from optimizer.compiled.jit import inlined, kernel
from optimizer.compiled.pointer import by_pointer
from optimizer.search.manner import Manner

NEIGHBOURS = 64


@by_pointer
class JobSet(NamedTuple):
    """A set of jobs that keeps the order in which they were added."""

    members: NDArray[np.int64]
    holds: NDArray[np.bool_]
    size: NDArray[np.int64]


@by_pointer
class Workspace(NamedTuple):
    near: NDArray[np.int64]  # each job's nearest jobs, nearest first
    loose: JobSet  # jobs that this round has taken out, to be put back
    unsettled: JobSet  # jobs beside a change, where a move may now gain
    drafts: NDArray[np.int64]
    keys: NDArray[np.float64]
    dice: Dice
    manner: Manner


def workspace(near: NDArray[np.int64], dice: Dice, manner: Manner) -> Workspace:
    jobs = len(near)

    def job_set() -> JobSet:
        return JobSet(np.zeros(jobs, np.int64), np.zeros(jobs, np.bool_), np.zeros(1, np.int64))

    return Workspace(near, job_set(), job_set(), np.zeros(jobs + 2, np.int64), np.zeros(jobs), dice, manner)


def nearest_jobs(day: Day) -> NDArray[np.int64]:
    near = np.zeros((len(day.jobs), min(NEIGHBOURS, len(day.jobs) - 1)), np.int64)
    if near.size:
        _fill_nearest(day.travel, near)
    return near


@inlined
def add(jobs: JobSet, node: int) -> None:
    """Adds a job. A crew's start is ignored."""
    if node < len(jobs.holds) and not jobs.holds[node]:
        jobs.holds[node] = True
        jobs.members[jobs.size[0]] = node
        jobs.size[0] += 1


@inlined
def pop(jobs: JobSet) -> int:
    jobs.size[0] -= 1
    job = jobs.members[jobs.size[0]]
    jobs.holds[job] = False
    return int(job)


@inlined
def clear(jobs: JobSet) -> None:
    while jobs.size[0]:
        pop(jobs)


@kernel
def _fill_nearest(travel: NDArray[np.float64], near: NDArray[np.int64]) -> None:
    jobs, wanted = near.shape
    for job in range(jobs):
        minutes, nearest, found, farthest = travel[job], near[job], 0, np.inf
        for offset in range(1, jobs):  # starting from the job itself spreads ties, as on a shared site
            other = job + offset - (jobs if job + offset >= jobs else 0)
            if minutes[other] < farthest:
                found = min(found + 1, wanted)
                rank = found - 1
                while rank and minutes[nearest[rank - 1]] > minutes[other]:
                    nearest[rank] = nearest[rank - 1]
                    rank -= 1
                nearest[rank] = other
                if found == wanted:
                    farthest = minutes[nearest[wanted - 1]]
