"""The search's last step on a full day: the best plan that can be put together from the routes in its archive.

Each cooling gets some routes right. An LP over all of them says which could be part of a better plan, and a
depth-first search, crew by crew, packs those.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.budget import Budget
from optimizer.compiled.day import Day
from optimizer.compiled.jit import Records, inlined, kernel, layout, records
from optimizer.highs import PRIMAL_SIMPLEX, is_solved, quiet_lp
from optimizer.search.archive import Archive

MOST_JOBS = 128  # two words of bits
ENTERING = 150  # routes, between two solves of the LP
LOOKS_A_SECOND, MOST_LOOKS = 2e8, 5e7  # at candidates

# `excess` is a reduced cost: a plan costs the LP's value, and that of its routes and of the jobs that it leaves out.
CANDIDATE = layout(crew=int, excess=float, low=np.uint64, high=np.uint64)
LEVEL = layout(count=int, taken=int, excess=float, low=np.uint64, high=np.uint64)


class Packing(NamedTuple):
    candidates: Records  # by crew, the least excess first
    left_out: NDArray[np.float64]  # each job's excess
    open: NDArray[np.int64]  # [crew, index]: the candidates that fit beside those chosen for the crews before
    levels: Records  # one for each crew, and one after
    chosen: NDArray[np.int64]


def recombined(day: Day, archive: Archive, cost: float, budget: Budget) -> list[list[int]] | None:
    """Routes that cost less than `cost`, if it finds any in time."""
    jobs, crews = len(day.jobs), len(day.crews)
    kept = np.flatnonzero(archive.entries.length)
    entries = archive.entries[kept]
    longest = entries.length.max(initial=1)
    stops = np.where(np.arange(longest) < entries.length[:, None], archive.jobs[kept, :longest], np.int64(jobs))
    gains = entries.cost - np.append(day.jobs.defer, 0)[stops].sum(axis=1)
    rows = np.column_stack([np.where(stops < jobs, stops, jobs + crews), jobs + entries.crew])
    if (duals := _duals(rows, gains, jobs + crews, budget)) is None:
        return None
    room = cost - (day.jobs.defer.sum() + duals.sum())

    # Each crew may also stay idle.
    stops, owners = np.vstack([stops, np.full((crews, stops.shape[1]), jobs)]), np.append(entries.crew, range(crews))
    excess = np.append(gains, np.zeros(crews)) - np.append(duals[:jobs], 0)[stops].sum(axis=1) - duals[jobs + owners]
    order = np.lexsort((excess, owners))
    order = order[excess[order] < room]
    holds = np.zeros((len(order), MOST_JOBS + 1), np.bool_)
    np.put_along_axis(holds, np.where(stops[order] < jobs, stops[order], MOST_JOBS), True, axis=1)
    candidates = records(len(order), CANDIDATE)
    candidates.crew, candidates.excess = owners[order], excess[order]
    candidates.low, candidates.high = np.packbits(holds[:, :-1], axis=1, bitorder="little").view("<u8").T

    lists = np.tile(np.arange(len(order)), (crews + 1, 1))
    packing = Packing(candidates, -duals[:jobs], lists, records(crews + 1, LEVEL), np.full(crews, -1))
    _pack(packing, room, int(min(MOST_LOOKS, LOOKS_A_SECOND * budget.remaining)))
    return None if packing.chosen[0] < 0 else [route[route < jobs].tolist() for route in stops[order[packing.chosen]]]


def _duals(
    rows: NDArray[np.int64], gains: NDArray[np.float64], count: int, budget: Budget
) -> NDArray[np.float64] | None:
    """Of the LP in which each job and crew is used at most once. Routes enter it a few at a time, which is faster.

    Each of `rows` has a route's jobs and crew, padded with `count`.
    """
    lp, duals = quiet_lp(), np.zeros(count + 1)
    lp.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
    lp.addRows(count, np.full(count, -np.inf), np.ones(count), 0, [], [], [])
    waiting, entering = np.ones(len(rows), np.bool_), np.arange(0, len(rows), max(1, len(rows) // ENTERING))
    while len(entering):
        used, new = rows[entering] < count, len(entering)
        starts, members = used.sum(axis=1).cumsum() - used.sum(axis=1), rows[entering][used]
        limits = np.zeros(new), np.full(new, np.inf)
        lp.addCols(new, gains[entering], *limits, len(members), starts, members, np.ones(len(members)))
        lp.run()
        if budget.spent() or not is_solved(lp):
            return None
        duals[:count], waiting[entering] = np.minimum(lp.getSolution().row_dual, 0), False
        excess = np.where(waiting, gains - duals[rows].sum(axis=1), 0)
        entering = np.argsort(excess)[: min(ENTERING, (excess < -1e-6).sum())]
    return duals[:count]


@kernel
def _pack(packing: Packing, room: float, looks: int) -> None:
    levels, crew = packing.levels, 0
    levels[0].count, levels[0].taken = len(packing.candidates), -1
    while crew >= 0 and looks > 0:
        level = levels[crew]
        level.taken += 1
        if level.taken == level.count or packing.candidates[packing.open[crew, level.taken]].crew != crew:
            crew -= 1
            continue
        looks -= level.count + len(packing.left_out)
        least = _take(packing, crew, room)
        if least >= room - 1e-6:
            continue
        if crew + 1 < len(packing.chosen):
            crew += 1
        else:
            room = least
            for each in range(len(packing.chosen)):
                packing.chosen[each] = packing.open[each, levels[each].taken]


@inlined
def _take(packing: Packing, crew: int, room: float) -> float:
    """Sets up the next level for this crew's candidate, and gives the least excess of any plan that has it."""
    level, below = packing.levels[crew], packing.levels[crew + 1]
    route = packing.candidates[packing.open[crew, level.taken]]
    below.count, below.taken, below.excess = 0, -1, level.excess + route.excess
    below.low, below.high = low, high = level.low | route.low, level.high | route.high
    least, last, crews = below.excess, crew, crew + 1
    for index in range(level.taken + 1, level.count):
        other = packing.candidates[packing.open[crew, index]]
        clashes = other.low & route.low | other.high & route.high
        if not clashes and other.crew > crew and below.excess + other.excess < room:
            packing.open[crew + 1, below.count] = packing.open[crew, index]
            below.count += 1
            low, high = low | other.low, high | other.high
            if other.crew != last:
                least, last, crews = least + other.excess, other.crew, crews + 1
    for job, excess in enumerate(packing.left_out):
        if not (low if job < 64 else high) >> np.uint64(job & 63) & np.uint64(1):
            least += excess
    return float(least) if crews == len(packing.chosen) else np.inf
