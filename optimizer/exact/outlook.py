"""A table of lower bounds on what the rest of a route can still gain, by job, time and recent stops.

It is a dynamic program over ng-routes (Baldacci, Mingozzi and Roberti): a route remembers having visited a job
only while it stays among that job's nearest, so the table is small, and a few routes in it repeat a job.

Time is cut into cells. On a day without rules the bound is concave in time, so interpolating between cells is
safe. Otherwise a time is rounded down, which is safe on either side of the break window's close, but not across
it: a crew just past it has had its break. One extra cell keeps the two sides apart.

Arriving later never helps. So one look at what arriving by then is worth rules out most legs, and since they are tried
shortest first, the rest are given up once even the best job of all would be no gain.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.day import Day
from optimizer.compiled.jit import inlined, kernel
from optimizer.compiled.pointer import by_pointer
from optimizer.compiled.rules import arrival_time, closing_cost, finish_time, forbidden, job_cost, owes_break
from optimizer.exact.columns import Vector
from optimizer.exact.memory import Memory


@by_pointer
class Outlook(NamedTuple):
    gain: NDArray[np.float64]  # [cell, job, bits]: the least reduced cost of going on from there
    arriving: NDArray[np.float64]  # [cell, job]: the same, with the job itself still to do and nothing remembered
    best_arriving: NDArray[np.float64]  # [cell]: of all jobs
    memory: Memory
    begins: float
    step: float
    cells_a_minute: float


class _Moment(NamedTuple):
    """The cell that is being filled, and for whom."""

    crew: int
    cell: int
    now: float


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
    arriving, best_arriving = np.full(gain.shape[:2], -inf), np.full(len(gain), -inf)  # unknown until filled
    outlook = Outlook(gain, arriving, best_arriving, memory, begins, float(step), float(1 / step))
    _fill(day, crews[0], worth, legs, outlook, np.zeros(len(jobs), np.int64), alarm)
    return outlook


@inlined
def locate(day: Day, crew: int, outlook: Outlook, time: float) -> tuple[int, float]:
    """The cell of a time, and how far it is toward the next. The last cells stay 0: by then nothing can gain."""
    position = min((time - outlook.begins) * outlook.cells_a_minute, len(outlook.gain) - 2.0)
    cell = int(position)
    if not day.ruled:
        return cell, position - cell
    return cell + (0 if owes_break(day.crews[crew], time) else 1), 0.0


@inlined
def bound_at(outlook: Outlook, cell: int, share: float, job: int, bits: int) -> float:
    low = outlook.gain[cell, job, bits]
    return float(low + share * (outlook.gain[cell + 1, job, bits] - low) if share else low)


@inlined
def cell_after(outlook: Outlook, cell: int, drive: float) -> int:
    """A cell that a drive from this one is sure to reach."""
    return min(cell + int(drive * outlook.cells_a_minute), len(outlook.gain) - 1)


@inlined
def _time_of(day: Day, crew: int, outlook: Outlook, cell: int) -> float:
    time = outlook.begins + cell * outlook.step
    if not day.ruled or owes_break(day.crews[crew], time):
        return time
    return float(max(time - outlook.step, np.nextafter(day.crews[crew].break_closes, inf)))


@kernel
def _fill(
    day: Day,
    crew: int,
    worth: Vector,
    legs: NDArray[np.bool_],
    outlook: Outlook,
    favourites: NDArray[np.int64],
    alarm: NDArray[np.bool_],
) -> None:
    jobs = len(day.jobs)
    for cell in range(len(outlook.gain) - 1, -1, -1):
        if alarm[0]:
            return
        moment = _Moment(crew, cell, _time_of(day, crew, outlook, cell))
        if cell <= len(outlook.gain) - 3 + int(day.ruled):
            _fill_cell(day, worth, legs, outlook, moment, favourites)
        least = inf
        for job in range(jobs):
            cost, later, share = _visit(day, worth, outlook, moment, job, moment.now)
            outlook.arriving[cell, job] = cost + bound_at(outlook, later, share, job, 0)
            least = min(least, outlook.arriving[cell, job])
        outlook.best_arriving[cell] = least


@inlined
def _fill_cell(
    day: Day, worth: Vector, legs: NDArray[np.bool_], outlook: Outlook, moment: _Moment, favourites: NDArray[np.int64]
) -> None:
    jobs, (crew, cell, now) = len(day.jobs), moment
    for at in range(jobs):
        stopping = min(closing_cost(day, crew, at, now) if legs[at, jobs] else inf, day.miss_cost * jobs)
        for bits in range(outlook.gain.shape[2]):
            outlook.gain[cell, at, bits] = stopping
    # A leg shorter than a cell leads back into this cell. Each further sweep allows one more of those.
    for sweep in range(jobs):
        moved = False
        for at in range(jobs):
            if day.home[crew, at] < inf:
                moved |= _relax(day, worth, legs, outlook, moment, at, favourites, sweep > 0)
        if not moved:
            break


@inlined
def _relax(
    day: Day,
    worth: Vector,
    legs: NDArray[np.bool_],
    outlook: Outlook,
    moment: _Moment,
    at: int,
    favourites: NDArray[np.int64],
    short_only: bool,
) -> bool:
    """Lowers the bounds at one job by the legs out of it, first by the one that was best a cell later."""
    gain, memory, crew = outlook.gain[moment.cell, at], outlook.memory, day.crews[moment.crew]
    moved, worst, favourite = False, gain[len(gain) - 1], favourites[at]
    for rank in range(0 if short_only else -1, len(day.jobs)):
        job = favourite if rank < 0 else int(memory.by_drive[at, rank])
        drive = day.travel[at, job]
        reached = cell_after(outlook, moment.cell, drive)
        if rank >= 0 and (outlook.best_arriving[reached] >= worst or (short_only and drive > 1.001 * outlook.step)):
            break
        if outlook.arriving[reached, job] + crew.drive_cost * drive >= worst or job == at or not legs[at, job]:
            continue
        if short_only and drive + day.jobs[job].service > 1.001 * outlook.step:
            continue
        cost, later, share = _visit(day, worth, outlook, moment, job, arrival_time(day, crew, moment.now, drive))
        cost += crew.drive_cost * drive
        onward, own_bit = memory.onward[at, job], memory.bit[at, job]
        # Remembering less is never worse, so one comparison rules out the leg for all bits.
        if cost + bound_at(outlook, later, share, job, onward[0]) < gain[len(gain) - 1 - own_bit]:
            for bits in range(len(gain)):
                through = inf if bits & own_bit else cost + bound_at(outlook, later, share, job, onward[bits])
                moved |= through < gain[bits]
                gain[bits] = min(gain[bits], through)
            if gain[len(gain) - 1] < worst:
                worst, favourites[at] = gain[len(gain) - 1], job
    return moved


@inlined
def _visit(
    day: Day, worth: Vector, outlook: Outlook, moment: _Moment, job: int, arrival: float
) -> tuple[float, int, float]:
    """A job's reduced cost, and where in the table it ends."""
    finish = finish_time(day.crews[moment.crew], day.jobs[job], arrival)
    if day.ruled and forbidden(day, moment.crew, job, finish):
        return inf, moment.cell, 0.0
    later, share = locate(day, moment.crew, outlook, finish)
    if later < min(moment.cell, len(outlook.gain) - 2):  # by rounding
        later, share = moment.cell, 0.0
    return job_cost(day, day.jobs[job], finish) - worth[job], later, share
