"""Cuts faults into pieces in which nothing changes, so that overlapping ones never stop more than the whole camera."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from dispatch.models import Camera
from dispatch.money.calendar import next_month
from dispatch.money.contract import Contract
from dispatch.money.outages import Outages
from dispatch.money.service import Spells
from dispatch.money.ticks import Integers, tick, ticks

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Pieces:
    fault: Integers  # into the outages
    camera: Integers  # into the cameras
    begin: Integers
    end: Integers
    lanes_down: Integers
    lanes: Integers
    excused: Flags

    @property
    def length(self) -> Integers:
        return self.end - self.begin

    @property
    def share(self) -> NDArray[np.float64]:
        return self.lanes_down / self.lanes


class Downtime:
    """Of a period, whose `edges` are its beginning, the moments between its buckets, and its end.

    No piece crosses an edge, a month's end, or a change of terms. `cameras` are in the order of their ids.
    """

    def __init__(
        self, contract: Contract, cameras: Sequence[Camera], outages: Outages, edges: Sequence[datetime]
    ) -> None:
        self.contract, self.cameras, self.outages = contract, cameras, outages
        self.begin, self.end, self.edges = edges[0], edges[-1], ticks(edges)
        self.spells = Spells.of(contract, cameras)
        self.camera = np.searchsorted([camera.pk for camera in cameras], outages.camera)  # each fault's
        self.eras = _eras(contract, self.begin, self.end)  # stretches with one set of terms, within one month
        self._cut()
        self.down = self._pieces(list(self._stopped()))
        overdue = self._oldest(np.arange(len(outages.id)), outages.due)
        self.late = self._pieces([(np.where(self._excused, -1, overdue), np.zeros_like(overdue))])

    def bucket(self, pieces: Pieces) -> Integers:
        return np.searchsorted(self.edges, pieces.begin, "right") - 1

    def missed(self, due: Integers) -> Flags:
        """Whether each fault was still open at such a time, within the period and its camera's service."""
        spell = _covering(*self._spell_keys, self._key(self.camera, due))
        was_open = (self.edges[0] <= due) & (due < np.minimum(self.outages.finished, self.edges[-1]))
        return np.asarray(was_open & (spell >= 0))

    def _key(self, camera: Integers, moments: Integers) -> Integers:
        """Lifting each camera onto its own stretch of the number line lets one sorted array serve them all."""
        first, last = self.edges[0], self.edges[-1]
        return np.asarray(camera * (last - first + 1) + np.clip(moments, first, last) - first)

    def _cut(self) -> None:
        faults, spells, cuts = self.outages, self.spells, np.union1d(self.edges, self.eras)
        first, last = (np.searchsorted(cuts, times) for times in (faults.reported, faults.finished))
        crossing = np.repeat(np.arange(len(first)), last - first)
        crossed = cuts[first[crossing] + np.arange(len(crossing)) - np.searchsorted(crossing, crossing)]
        excuses = self._excuses()
        marks = [
            (self.camera, times)
            for times in (faults.reported, faults.finished, np.minimum(faults.due, faults.finished))
        ]
        marks += [(self.camera[crossing], crossed), (spells.camera, spells.begin), (spells.camera, spells.end)]
        marks += [(excuses[0], excuses[1]), (excuses[0], excuses[2])]
        keys = np.sort(np.concatenate([self._key(*each) for each in marks]))
        self._keys = keys[np.diff(keys, prepend=-1) > 0]
        self._spell_keys = self._key(spells.camera, spells.begin), self._key(spells.camera, spells.end)
        self._lanes = np.append(spells.lanes, 0)[_covering(*self._spell_keys, self._keys)]
        self._excused = _covering(self._key(excuses[0], excuses[1]), self._key(excuses[0], excuses[2]), self._keys) >= 0

    def _excuses(self) -> Integers:
        """Rows of cameras, beginnings and ends."""
        broken = np.unique(self.camera).tolist() if self.contract.excuses_by_camera else []
        rows = [(at, *span) for at in broken for span in self.contract.excuses(self.cameras[at].pk)]
        return np.array(rows, np.int64).reshape(-1, 3).T

    def _oldest(self, faults: Integers, since: Integers) -> Integers:
        """For each piece, the one of these faults that has counted longest, or -1."""
        faults = faults[since[faults] < self.outages.finished[faults]]
        faults = faults[np.lexsort((self.outages.id[faults], since[faults], self.camera[faults]))]
        begins, ends = (self._key(self.camera[faults], times[faults]) for times in (since, self.outages.finished))
        return np.append(faults, -1)[_covering(begins, ends, self._keys)]

    def _stopped(self) -> Iterator[tuple[Integers, Integers]]:
        """Layers of faults and the lanes that they stop. Types add up, and the reports of one type do not."""
        faults, working = self.outages, self._lanes.copy()
        most = np.zeros(len(self.cameras), np.int64)
        np.maximum.at(most, self.spells.camera, self.spells.lanes)
        is_whole = faults.lanes_down >= np.maximum(most[self.camera], 1)
        layers = [(is_whole, int(most.max(initial=0)))]
        for kind in np.unique(faults.type[~is_whole]):
            own = ~is_whole & (faults.type == kind)
            levels = np.union1d(faults.lanes_down[own], [0]).tolist()
            layers += [(own & (faults.lanes_down >= level), level - below) for below, level in pairwise(levels)]
        for chosen, lanes in layers:
            oldest = self._oldest(np.flatnonzero(chosen), faults.reported)
            stopped = np.where(oldest < 0, 0, np.minimum(lanes, working))
            working -= stopped
            yield np.where(stopped > 0, oldest, -1), stopped

    def _pieces(self, layers: list[tuple[Integers, Integers]]) -> Pieces:
        chosen = [np.flatnonzero((fault >= 0) & (self._lanes > 0)) for fault, _lanes in layers]
        fault, stopped = (
            np.concatenate([layer[part][at] for layer, at in zip(layers, chosen, strict=True)]) for part in (0, 1)
        )
        at, camera = np.concatenate(chosen), self.camera[fault]
        lift = self._key(camera, self.edges[:1]) - self.edges[0]
        return Pieces(
            fault, camera, self._keys[at] - lift, self._keys[at + 1] - lift, stopped, self._lanes[at], self._excused[at]
        )


def _covering(begins: Integers, ends: Integers, keys: Integers) -> Integers:
    """For each key, the first span that covers it, or -1. The spans are sorted by their beginnings."""
    first = np.searchsorted(np.maximum.accumulate(ends), keys, "right")
    return np.where(np.append(begins, np.iinfo(np.int64).max)[first] <= keys, first, -1)


def _eras(contract: Contract, begin: datetime, end: datetime) -> Integers:
    """When each begins."""
    month, starts = contract.region.date_at(begin), [tick(begin), *contract.price_changes]
    while (start := contract.calendar.at(month := next_month(month))) < end:
        starts.append(tick(start))
    return np.unique([start for start in starts if tick(begin) <= start < max(tick(end), tick(begin) + 1)])
