"""Finds routes worth adding to the master, and with them a true lower bound."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.day import Day
from optimizer.exact.branch import Branch
from optimizer.exact.columns import Columns, Duals, Vector
from optimizer.exact.fleet import Fleet
from optimizer.exact.labels import Listing, Quest, Store, list_routes, store_for
from optimizer.exact.memory import REMEMBERED, Neighbourhoods
from optimizer.exact.outlook import outlook_of

MOST_LABELS = 4_000_000  # about 250 MB
ROUTES_PER_ROUND, LEAST_ROUTES = 60, 25  # in all, and for each kind
GREED = 2  # times its share of the labels that one kind may list, so that a hopeless listing ends soon
TABLE_CELLS = 20_000_000


class Effort(NamedTuple):
    memory: int  # jobs that the outlook remembers at each job
    cells: int  # of time in the outlook
    width: int  # labels in a layer


PLAIN = (Effort(3, 16, 100), Effort(6, 32, 1000), Effort(7, 64, 30_000))
RULED = (Effort(4, 300, 40), Effort(5, 600, 200), Effort(7, 1000, 30_000))
SCOUTING = Effort(3, 150, 12)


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
        self.scouting = _affordable(SCOUTING, jobs)
        self.neighbourhoods = Neighbourhoods(day)
        self.all_legs = Branch(jobs, len(fleet.kinds)).open_legs()
        self.store = store_for(jobs, min(MOST_LABELS, 1000 * 4**jobs))

    def price(self, duals: Duals, legs: NDArray[np.bool_], effort: Effort, tolerance: float) -> Priced:
        found, crew_duals = [], duals.kinds.copy()
        most = max(LEAST_ROUTES, ROUTES_PER_ROUND // len(self.fleet.kinds))
        remembered = self.neighbourhoods.bitsets(REMEMBERED)
        for family in self.fleet.families:
            quest = self._quest(family, duals, legs, effort, remembered)
            for kind in family:
                listing = self._list(quest, self.store, kind, duals, -tolerance, effort.width, most)
                found.append(listing.columns)
                crew_duals[kind] += listing.columns.reduced_costs(duals).min(initial=listing.floor)
        bound = -np.inf if self.alarm[0] else duals.jobs.sum() + crew_duals @ self.fleet.sizes
        return Priced(Columns.joined(found, len(duals.jobs)), Duals(duals.jobs, crew_duals), float(bound))

    def scout(self, family: list[int], worth: Vector, most: int) -> Iterator[tuple[int, Columns]]:
        """Good routes for each kind of one family, the best first, at little cost and with no bound."""
        duals, effort = Duals(worth, np.zeros(len(self.fleet.kinds))), self.scouting
        quest = self._quest(family, duals, self.all_legs, effort, self.neighbourhoods.bitsets(effort.memory))
        for kind in family:
            yield kind, self._list(quest, self.store, kind, duals, 0.0, effort.width, most).columns

    def enumerate(self, duals: Duals, legs: NDArray[np.bool_], gap: float) -> Columns | None:
        """Every route with a reduced cost below `gap` that no other order of its jobs beats; None if too many."""
        found: list[Columns] = []
        everything = np.full_like(self.neighbourhoods.bitsets(0), np.iinfo(np.uint64).max)
        labels_left = len(self.store.labels)
        for family in self.fleet.families:
            quest = self._quest(family, duals, legs, self.efforts[-1], everything)
            for kind in family:
                most = max(1, min(labels_left, GREED * labels_left // (len(self.fleet.kinds) - len(found))))
                store = self.store._replace(labels=self.store.labels[:most])
                listing = self._list(quest, store, kind, duals, gap, most, None)
                if listing.floor < gap or self.alarm[0]:
                    return None
                found.append(listing.columns)
                labels_left -= int(store.tally.labels[0])
        return Columns.joined(found, len(duals.jobs))

    def _list(
        self, quest: Quest, store: Store, kind: int, duals: Duals, limit: float, width: int, most: int | None
    ) -> Listing:
        return list_routes(self.day, quest, store, kind, self.fleet.model(kind), duals, limit, width, most)

    def _quest(
        self, family: list[int], duals: Duals, legs: NDArray[np.bool_], effort: Effort, remembered: NDArray[np.uint64]
    ) -> Quest:
        crews, memory = [self.fleet.model(kind) for kind in family], self.neighbourhoods.memory(effort.memory)
        outlook = outlook_of(self.day, crews, duals.jobs, legs, memory, effort.cells, self.alarm)
        return Quest(duals.jobs, legs, remembered, outlook, self.alarm)


def _affordable(effort: Effort, jobs: int) -> Effort:
    while jobs * max(jobs, effort.cells) << effort.memory > TABLE_CELLS:
        effort = effort._replace(memory=effort.memory - 1)
    return effort
