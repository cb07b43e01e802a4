"""Lists the routes whose reduced cost is below a limit, growing them one stop at a time.

A label is the start of a route. The outlook says how low its reduced cost can still get; it is dropped if that is
not below the limit, or if another label with the same last job and the same visited jobs is as early and as cheap.
If a layer outgrows its width, only its most promising labels go on, and the best hope among the others is kept as
the `floor`, so that even a narrow search gives a true bound.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.chance import scramble
from optimizer.compiled.day import Day
from optimizer.compiled.jit import Records, helper, inlined, kernel, layout, records
from optimizer.compiled.pointer import by_pointer
from optimizer.compiled.rules import arrival_time, closing_cost, finish_time, forbidden, job_cost, owes_break
from optimizer.exact.columns import Columns, Duals, Vector
from optimizer.exact.outlook import Outlook, bound_at, cell_after, locate

LABEL = layout(time=float, reduced=float, hope=float, parent=np.int32, twin=np.int32, node=np.int16, bits=np.uint8)
TALLY = layout(labels=int, kind=int, limit=float, floor=float, tightens=bool)
NONE, DEAD = -1, inf


@by_pointer
class Store(NamedTuple):
    labels: Records
    visited: NDArray[np.uint64]  # [label, word]: a bit for each job that it may not go to
    slots: NDArray[np.int32]  # a hash table of the growing layer
    ends: NDArray[np.int32]  # labels that are whole routes
    totals: Vector  # their reduced costs, with the way home
    tally: Records


@by_pointer
class Quest(NamedTuple):
    worth: Vector
    legs: NDArray[np.bool_]
    remembered: NDArray[np.uint64]  # [job, word]: the visits that are not forgotten on reaching the job
    outlook: Outlook
    alarm: NDArray[np.bool_]


class Listing(NamedTuple):
    columns: Columns
    floor: float  # no route that was not listed has a lower reduced cost


def store_for(jobs: int, capacity: int) -> Store:
    """Memory is only taken as it is written to."""
    visited = np.zeros((capacity, (jobs + 63) // 64), np.uint64)
    slots, ends = np.zeros(2 * capacity, np.int32), np.zeros(capacity, np.int32)
    return Store(records(capacity, LABEL), visited, slots, ends, np.zeros(capacity), records(1, TALLY))


def list_routes(
    day: Day,
    quest: Quest,
    store: Store,
    kind: int,
    crew: int,
    duals: Duals,
    limit: float,
    width: int,
    most: int | None,
) -> Listing:
    """`crew` stands for its kind. With `most`, only that many of the best routes are wanted."""
    jobs, labels, tally = len(day.jobs), store.labels, store.tally[0]
    reduced = day.crews["fixed_cost"][crew] - duals.kinds[kind]
    labels[0] = day.crews["leaves"][crew], reduced, -inf, NONE, NONE, jobs + crew, 0
    store.visited[0] = 0
    store.tally[0] = 1, kind, limit, inf, most is not None
    found, ends = _search(day, crew, quest, store, width), store.ends
    reduced = store.totals[:found]
    best = np.argsort(reduced, kind="stable")
    floor = min(tally.floor, tally.limit)
    if most is not None and found > most:
        best, floor = best[:most], min(floor, reduced[best[most]])
    last = ends[best]
    stops = np.full((len(last), _longest(labels, last)), jobs, np.int16)
    _trace(labels, last, stops)
    columns = Columns(stops, np.full(len(last), kind), reduced[best])
    costs = 2 * columns.costs - columns.reduced_costs(duals)  # adds the duals back
    return Listing(Columns(stops, columns.kinds, costs), float(floor))


@kernel
def _search(day: Day, crew: int, quest: Quest, store: Store, width: int) -> int:
    """Fills `store.ends` with the labels that are whole routes below the limit, and returns their number."""
    labels, tally = store.labels, store.tally[0]
    begin, end, found = 0, tally.labels, 0
    for _ in range(len(day.jobs)):
        slots = min(len(store.slots), 8 * (end - begin) + 64)
        for slot in range(slots):
            store.slots[slot] = NONE
        for parent in range(begin, end):
            if quest.alarm[0] or tally.labels + len(day.jobs) > len(labels):
                tally.floor = min(tally.floor, labels[parent].hope)
            elif labels[parent].hope < tally.limit:
                _extend(day, crew, quest, store, parent, slots)
        begin, end = end, _thin(store, end, width)
        for index in range(begin, end):
            label = labels[index]
            total = label.reduced + closing_cost(day, crew, label.node, label.time)
            if total < tally.limit and quest.legs[label.node, len(day.jobs)]:
                store.ends[found], store.totals[found] = index, total
                found += 1
                if tally.tightens:  # when pricing, a route far worse than the best one is of no use
                    tally.limit = min(tally.limit, total / 4)
        if begin == end:
            break
    return found


@inlined
def _extend(day: Day, crew: int, quest: Quest, store: Store, parent: int, slots: int) -> None:
    jobs, tally, label, memory = len(day.jobs), store.tally[0], store.labels[parent], quest.outlook.memory
    origin = label.node if label.node < jobs else jobs + 1 + tally.kind
    shift, here = day.crews[crew], locate(day, crew, quest.outlook, label.time)[0]
    for target in memory.by_drive[label.node]:
        job = int(target)
        drive = day.travel[label.node, job]
        reached, reduced = cell_after(quest.outlook, here, drive), label.reduced + shift.drive_cost * drive
        if reduced + quest.outlook.best_arriving[reached] >= tally.limit:
            break
        if reduced + quest.outlook.arriving[reached, job] >= tally.limit:
            continue
        if not quest.legs[origin, job] or _holds(store.visited[parent], job):
            continue
        finish = finish_time(shift, day.jobs[job], arrival_time(day, shift, label.time, drive))
        if day.ruled and forbidden(day, crew, job, finish):
            continue
        reduced += job_cost(day, day.jobs[job], finish) - quest.worth[job]
        bits = int(memory.onward[label.node, job, label.bits]) if label.node < jobs else 0
        cell, share = locate(day, crew, quest.outlook, finish)
        if reduced + bound_at(quest.outlook, cell, share, job, bits) >= tally.limit:
            continue
        index = tally.labels
        child, visited = store.labels[index], store.visited[index]
        for word in range(len(visited)):
            visited[word] = store.visited[parent, word] & quest.remembered[job, word]
        visited[job >> 6] |= np.uint64(1) << np.uint64(job & 63)
        for rank, other in enumerate(memory.nearest[job]):
            bits |= _holds(visited, other) << rank
        child.hope = reduced + bound_at(quest.outlook, cell, share, job, bits)
        child.time, child.reduced, child.parent, child.node, child.bits = finish, reduced, parent, job, bits
        if child.hope < tally.limit and _admit(day.crews[crew], store, index, slots):
            tally.labels += 1


@inlined
def _admit(crew: Records, store: Store, index: int, slots: int) -> bool:
    """Enters a label among its twins, unless one of them dominates it."""
    child, visited = store.labels[index], store.visited[index]
    code = np.uint64(child.node)
    for word in visited:
        code = scramble(scramble(code + np.uint64(1)) ^ word)
    slot = np.int64(code % np.uint64(slots))
    twin = store.slots[slot]
    while twin != NONE:
        other = store.labels[twin]
        if other.node == child.node and other.hope != DEAD and _same(visited, store.visited[twin]):
            if _dominates(crew, other, child):
                return False
            if _dominates(crew, child, other):
                other.hope = DEAD
        twin = other.twin
    child.twin, store.slots[slot] = store.slots[slot], index
    return True


@inlined
def _dominates(crew: Records, one: Records, other: Records) -> bool:
    """Being earlier is no help to a crew that still owes its break, against one whose wait absorbed most of it."""
    rested_sooner = (
        owes_break(crew, one.time) and crew.break_closes < other.time < crew.break_closes + crew.break_minutes
    )
    return bool(one.time <= other.time and one.reduced <= other.reduced and not rested_sooner)


@inlined
def _holds(visited: NDArray[np.uint64], job: int) -> int:
    return int(np.int64(visited[job >> 6] >> np.uint64(job & 63) & np.uint64(1)))


@inlined
def _same(one: NDArray[np.uint64], other: NDArray[np.uint64]) -> bool:
    differences = np.uint64(0)
    for word in range(len(one)):
        differences |= one[word] ^ other[word]
    return not differences


@helper
def _thin(store: Store, begin: int, width: int) -> int:
    """Closes up the newest layer, keeping at most `width` of its most hopeful labels. Returns its new end."""
    labels, tally = store.labels, store.tally[0]
    cutoff = _cutoff(labels, begin, tally.labels, width, tally.limit) if tally.labels - begin > width else tally.limit
    end = begin
    for index in range(begin, tally.labels):
        if labels[index].hope <= cutoff and end - begin < 2 * width:
            labels[end] = labels[index]
            for word in range(store.visited.shape[1]):
                store.visited[end, word] = store.visited[index, word]
            end += 1
        else:
            tally.floor = min(tally.floor, labels[index].hope)
    tally.labels = end
    return end


@inlined
def _cutoff(labels: Records, begin: int, end: int, width: int, high: float) -> float:
    """By bisection, a hope that about `width` of these labels reach."""
    low = high
    for index in range(begin, end):
        low = min(low, labels[index].hope)
    for _ in range(12):
        middle, reaching = (low + high) / 2, 0
        for index in range(begin, end):
            reaching += labels[index].hope <= middle
        low, high = (low, middle) if reaching >= width else (middle, high)
    return high


@kernel
def _longest(labels: Records, ends: NDArray[np.int32]) -> int:
    longest = 1
    for end in ends:
        longest = max(longest, _length(labels, end))
    return longest


@kernel
def _trace(labels: Records, ends: NDArray[np.int32], stops: NDArray[np.int16]) -> None:
    for row, end in enumerate(ends):
        index = end
        for position in range(_length(labels, end) - 1, -1, -1):
            stops[row, position] = labels[index].node
            index = labels[index].parent


@inlined
def _length(labels: Records, end: int) -> int:
    length = 0
    while labels[end].parent != NONE:
        length, end = length + 1, labels[end].parent
    return length
