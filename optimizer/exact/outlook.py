"""A table of lower bounds on what the rest of a route can still gain, by job, time and recent stops.

It is a dynamic program over ng-routes (Baldacci, Mingozzi and Roberti): a route remembers having visited a job
only while it stays among that job's nearest, so the table is small, and a few routes in it repeat a job.

Time is cut into cells. On a day without rules the bound is concave in time, so interpolating between cells is
safe. Otherwise a time is rounded down, which is safe on either side of the break window's close, but not across
it: a crew just past it has had its break. One extra cell keeps the two sides apart.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.day import Day, finish_time, forbidden, gets_home, job_cost, owes_break
from optimizer.compiled.jit import inlined, kernel
from optimizer.exact.columns import Vector


class Memory(NamedTuple):
    """What a route remembers at each job: a bit for each of its nearest jobs."""

    nearest: NDArray[np.int64]  # [at, rank]
    bit: NDArray[np.int64]  # [at, job]: the bit that stands for `job` while at `at`, or 0
    onward: NDArray[np.uint8]  # [at, job, bits]: the bits after moving on to `job`


class Outlook(NamedTuple):
    gain: NDArray[np.float64]  # [cell, job, bits]: the least reduced cost of going on from there
    memory: Memory
    begins: float
    step: float


def neighbourhoods(day: Day, size: int) -> NDArray[np.int64]:
    """For each job, those that it could most cheaply cycle with."""
    jobs = len(day.jobs)
    round_trip = day.travel[:jobs] + day.travel[:jobs].T + day.jobs.service
    np.fill_diagonal(round_trip, inf)
    return np.ascontiguousarray(np.argsort(round_trip, axis=1, kind="stable")[:, : min(size, jobs - 1)])


def memory_of(day: Day, size: int) -> Memory:
    """`size` is at most 8."""
    nearest = neighbourhoods(day, size)
    jobs, size = nearest.shape
    bit = np.zeros((jobs, jobs), np.int64)
    np.put_along_axis(bit, nearest, 1 << np.arange(size), axis=1)
    onward = np.repeat(bit.T[:, :, None], 1 << size, axis=2).astype(np.uint8)
    for rank in range(size):
        holds = (np.arange(1 << size) >> rank & 1).astype(np.uint8)
        onward |= bit[:, nearest[:, rank]].T.astype(np.uint8)[:, :, None] * holds
    return Memory(nearest, bit, onward)


def outlook_of(
    day: Day,
    crews: list[int],
    worth: Vector,
    legs: NDArray[np.bool_],
    memory: Memory,
    cells: int,
    alarm: NDArray[np.bool_],
) -> Outlook:
    """For crews of one family. `worth` is each job's dual value, and `legs` are those that may be driven."""
    begins, jobs = float(day.crews.leaves[crews].min()), day.jobs
    with np.errstate(divide="ignore", invalid="ignore"):
        worthless_from = np.where(jobs.weight > 0, worth / jobs.weight, np.where(worth > 0, inf, -inf))
    length = max(1e-3, min(day.crews.until[crews[0]], np.minimum(worthless_from, jobs.deadline).max()) - begins)
    step = 2.0 ** np.ceil(np.log2(length / cells)) if day.ruled else length / cells  # whole minutes stay exact
    gain = np.zeros((int(length / step) + 3, len(jobs), memory.onward.shape[2]))
    outlook = Outlook(gain, memory, begins, float(step))
    _fill(day, crews[0], worth, legs, outlook, alarm)
    return outlook


@inlined
def locate(day: Day, crew: int, outlook: Outlook, time: float) -> tuple[int, float]:
    """The cell of a time, and how far it is toward the next. The last cells stay 0: by then nothing can gain."""
    position = min((time - outlook.begins) / outlook.step, len(outlook.gain) - 2.0)
    cell = int(position)
    if not day.ruled:
        return cell, position - cell
    return cell + (0 if owes_break(day.crews[crew], time) else 1), 0.0


@inlined
def bound_at(outlook: Outlook, cell: int, share: float, job: int, bits: int) -> float:
    low = outlook.gain[cell, job, bits]
    return float(low + share * (outlook.gain[cell + 1, job, bits] - low) if share else low)


@inlined
def _time_of(day: Day, crew: int, outlook: Outlook, cell: int) -> float:
    time = outlook.begins + cell * outlook.step
    if not day.ruled or owes_break(day.crews[crew], time):
        return time
    return float(max(time - outlook.step, np.nextafter(day.crews[crew].break_closes, inf)))


@kernel
def _fill(
    day: Day, crew: int, worth: Vector, legs: NDArray[np.bool_], outlook: Outlook, alarm: NDArray[np.bool_]
) -> None:
    jobs = len(day.jobs)
    for cell in range(len(outlook.gain) - 3 + int(day.ruled), -1, -1):
        now = _time_of(day, crew, outlook, cell)
        for at in range(jobs):
            may_stop = legs[at, jobs] and gets_home(day, crew, at, now)
            for bits in range(outlook.gain.shape[2]):
                outlook.gain[cell, at, bits] = 0.0 if may_stop else day.miss_cost * jobs
        # A leg shorter than a cell leads back into this cell. Each further sweep allows one more of those.
        for sweep in range(jobs):
            moved = 0.0
            for at in range(jobs):
                if day.home[crew, at] < inf:
                    moved = max(moved, _relax(day, crew, worth, legs, outlook, cell, now, at, sweep > 0))
            if alarm[0]:
                return
            if moved == 0:
                break


@inlined
def _relax(
    day: Day,
    crew: int,
    worth: Vector,
    legs: NDArray[np.bool_],
    outlook: Outlook,
    cell: int,
    now: float,
    at: int,
    short_only: bool,
) -> float:
    """Lowers the bounds at one job by each leg out of it, and returns by how much at most."""
    gain, drives, moved = outlook.gain[cell, at], day.travel[at], 0.0
    for job in range(len(day.jobs)):
        details = day.jobs[job]
        if (short_only and drives[job] + details.service > 1.001 * outlook.step) or job == at or not legs[at, job]:
            continue
        finish = now + drives[job] + details.service
        if day.ruled:
            finish = finish_time(day.crews[crew], details, now, drives[job])
            if forbidden(day, crew, job, finish):
                continue
        cost = job_cost(details, finish) - worth[job]
        later, share = locate(day, crew, outlook, finish)
        if later < cell:  # by rounding
            later, share = cell, 0.0
        onward, own_bit = outlook.memory.onward[at, job], outlook.memory.bit[at, job]
        # Remembering less is never worse, so one comparison rules out most legs.
        if cost + bound_at(outlook, later, share, job, onward[0]) < gain[len(gain) - 1 - own_bit]:
            for bits in range(len(gain)):
                through = inf if bits & own_bit else cost + bound_at(outlook, later, share, job, onward[bits])
                moved = max(moved, gain[bits] - through)
                gain[bits] = min(gain[bits], through)
    return moved
