"""The good routes that the search has come across, each set of jobs in its cheapest order."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.chance import scramble
from optimizer.compiled.day import Day
from optimizer.compiled.jit import Records, helper, layout, records
from optimizer.compiled.pointer import by_pointer
from optimizer.search.plan import Plan

SIZE, PROBES = 1 << 14, 6
LONGEST = 24  # stops of a route that is kept
ENTRY = layout(code=np.uint64, cost=float, crew=np.int32, length=np.int32)  # free while its length is 0


@by_pointer
class Archive(NamedTuple):
    """A hash table. Once it is crowded, a newcomer takes the place of an older route."""

    entries: Records
    jobs: NDArray[np.int16]  # [entry, stop]


def empty_archive(in_use: bool) -> Archive:
    size = SIZE if in_use else 0
    return Archive(records(size, ENTRY), np.zeros((size, LONGEST), np.int16))


@helper
def keep_changed_routes(day: Day, plan: Plan, archive: Archive) -> None:
    for route, summary in enumerate(plan.routes):
        if not (summary.changed_from and 1 < summary.end <= LONGEST + 1 and summary.back <= day.crews[route].limit):
            continue
        code = scramble(np.uint64(len(day.jobs) + 1 + route))
        for position in range(1, summary.end):
            code += scramble(np.uint64(plan.stops[route, position].node) + np.uint64(1))
        index = np.int64(code % np.uint64(len(archive.entries) - PROBES))
        for _ in range(PROBES):
            if archive.entries[index].length and archive.entries[index].code != code:
                index += 1
        entry = archive.entries[index]
        if entry.code != code or summary.cost < entry.cost:
            entry.code, entry.cost, entry.crew, entry.length = code, summary.cost, route, summary.end - 1
            for position in range(1, summary.end):
                archive.jobs[index, position - 1] = plan.stops[route, position].node
