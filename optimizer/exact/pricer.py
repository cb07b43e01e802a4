"""Finds routes worth adding to the master, and with them a true lower bound."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.day import Day
from optimizer.exact.columns import Columns, Duals
from optimizer.exact.fleet import Fleet
from optimizer.exact.labels import Quest, list_routes, store_for
from optimizer.exact.outlook import memory_of, neighbourhoods, outlook_of

MOST_LABELS = 4_000_000  # about 250 MB
REMEMBERED = 12  # neighbours, in the routes that pricing gives
ROUTES_PER_ROUND = 60
TABLE_CELLS = 20_000_000


class Effort(NamedTuple):
    memory: int  # jobs that the outlook remembers at each job
    cells: int  # of time in the outlook
    width: int  # labels in a layer


PLAIN = (Effort(3, 16, 100), Effort(6, 32, 1000), Effort(7, 64, 30_000))
RULED = (Effort(2, 50, 40), Effort(4, 150, 500), Effort(6, 600, 30_000))


@dataclass(frozen=True)
class Priced:
    columns: Columns
    duals: Duals  # as given, but with the crews' lowered until no route has a negative reduced cost
    bound: float


class Pricer:
    def __init__(self, day: Day, fleet: Fleet, alarm: NDArray[np.bool_]) -> None:
        jobs = len(day.jobs)
        self.day, self.fleet, self.alarm = day, fleet, alarm
        self.efforts = [_affordable(effort, jobs) for effort in (RULED if day.ruled else PLAIN)]
        self.memories = {effort.memory: memory_of(day, effort.memory) for effort in self.efforts}
        self.recent = _bitsets(neighbourhoods(day, REMEMBERED))
        self.store = store_for(jobs, min(MOST_LABELS, 1000 * 4**jobs))

    def price(self, duals: Duals, legs: NDArray[np.bool_], effort: Effort, tolerance: float) -> Priced:
        found, crew_duals = [], duals.kinds.copy()
        for family in self.fleet.families:
            quest = self._quest(family, duals, legs, effort, self.recent)
            starts, most = (
                {kind: self.fleet.model(kind) for kind in family},
                max(10, ROUTES_PER_ROUND // len(self.fleet.families)),
            )
            listing = list_routes(self.day, quest, self.store, starts, duals, -tolerance, effort.width, most)
            found.append(listing.columns)
            crew_duals[family] += listing.columns.reduced_costs(duals).min(initial=listing.floor)
        bound = -np.inf if self.alarm[0] else duals.jobs.sum() + crew_duals @ self.fleet.sizes
        return Priced(Columns.joined(found, len(duals.jobs)), Duals(duals.jobs, crew_duals), float(bound))

    def enumerate(self, duals: Duals, legs: NDArray[np.bool_], gap: float) -> Columns | None:
        """Every route with a reduced cost below `gap` that no other order of its jobs beats; None if too many."""
        found, everything = [], np.full_like(self.recent, np.iinfo(np.uint64).max)
        most_labels = len(self.store.labels)
        for family in self.fleet.families:
            quest = self._quest(family, duals, legs, self.efforts[-1], everything)
            for kind in family:
                store = self.store._replace(labels=self.store.labels[: max(most_labels, 1)])
                listing = list_routes(
                    self.day, quest, store, {kind: self.fleet.model(kind)}, duals, gap, most_labels, None
                )
                if listing.floor < gap or self.alarm[0]:
                    return None
                found.append(listing.columns)
                most_labels -= int(store.tally.labels[0])
        return Columns.joined(found, len(duals.jobs))

    def _quest(
        self, family: list[int], duals: Duals, legs: NDArray[np.bool_], effort: Effort, remembered: NDArray[np.uint64]
    ) -> Quest:
        crews, memory = [self.fleet.model(kind) for kind in family], self.memories[effort.memory]
        outlook = outlook_of(self.day, crews, duals.jobs, legs, memory, effort.cells, self.alarm)
        return Quest(duals.jobs, legs, remembered, outlook, self.alarm)


def _affordable(effort: Effort, jobs: int) -> Effort:
    while jobs * max(jobs, effort.cells) << effort.memory > TABLE_CELLS:
        effort = effort._replace(memory=effort.memory - 1)
    return effort


def _bitsets(members: NDArray[np.int64]) -> NDArray[np.uint64]:
    jobs = len(members)
    flags = np.zeros((jobs, (jobs + 63) // 64 * 64), np.bool_)
    np.put_along_axis(flags, members, True, axis=1)
    return np.packbits(flags, axis=1, bitorder="little").view("<u8")
