"""Remembers a routing service's answers by pair of positions, and asks it only for what is missing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import product
from typing import Protocol

import numpy as np
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from numpy.typing import NDArray

from dispatch.models import CachedPlace
from dispatch.models.fields import Position
from dispatch.travel.provider import FARTHEST_SNAP, Matrix, ProviderError, Table

MOST_PATTERNS = 32  # of missing cells, beyond which a free service is asked in fewer, coarser blocks
ASK_AGAIN = timedelta(minutes=10)  # for a road that was not found, since the map may have been mended
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Block:
    seconds: Matrix
    origin_snaps: Sequence[float]
    target_snaps: Sequence[float]


class Service(Protocol):
    name: str  # what its answers are stored under
    block_side: int
    billed: bool
    keeps: timedelta

    def block(self, origins: Sequence[Position], targets: Sequence[Position]) -> Block: ...


def key(position: Position) -> str:
    """To about 10 cm, which is OSRM's own precision."""
    return f"{position[0]:.6f},{position[1]:.6f}"


class Cached:
    def __init__(self, service: Service) -> None:
        self.service = service
        self.rows = CachedPlace.objects.filter(provider=service.name)
        self.fresh = Q(created_at__gt=timezone.now() - service.keeps)

    def table(self, positions: Sequence[Position], fetch: bool) -> Table:
        keys = [key(position) for position in positions]
        table, is_due = self._load(keys)
        if not fetch:
            return table
        missing, rechecked = np.isnan(table.seconds), np.zeros(len(keys), np.bool_)
        if (missing & ~np.eye(len(keys), dtype=np.bool_)).any():
            self._fill(table, positions)
        learned = missing & ~np.isnan(table.seconds)
        if not (table.failure or self.service.billed):
            learned |= self._ask_again(table, positions, is_due)
            rechecked = is_due
        if learned.any() and self.service.keeps:
            self._store(keys, table, learned, rechecked)
        return table

    def _fill(self, table: Table, positions: Sequence[Position]) -> None:
        try:
            for origins, targets in self._blocks(np.isnan(table.seconds)):
                self._ask(table, positions, origins, targets)
        except ProviderError as error:
            table.failure = str(error)  # and the service is left alone for the rest of this plan

    def _ask_again(self, table: Table, positions: Sequence[Position], is_due: Flags) -> Flags:
        """Gives the cells that it has renewed. If the service fails now, what it said before stands."""
        off_road = is_due & (table.snap_metres > FARTHEST_SNAP)
        doubted = (np.isinf(table.seconds) & is_due[:, np.newaxis]) | off_road | off_road[:, np.newaxis]
        anew = Table(np.where(doubted, np.nan, table.seconds), np.where(off_road, 0, table.snap_metres))
        self._fill(anew, positions)
        if anew.failure:
            return np.zeros_like(doubted)
        table.seconds, table.snap_metres = anew.seconds, anew.snap_metres
        return np.asarray(doubted)

    def _ask(self, table: Table, positions: Sequence[Position], origins: Indices, targets: Indices) -> None:
        block = self.service.block([positions[at] for at in origins], [positions[at] for at in targets])
        table.seconds[np.ix_(origins, targets)] = block.seconds
        np.maximum.at(table.snap_metres, origins, block.origin_snaps)
        np.maximum.at(table.snap_metres, targets, block.target_snaps)

    def _blocks(self, missing: Flags) -> Iterator[tuple[Indices, Indices]]:
        """Rectangles that cover the missing cells: origins that lack the same targets are asked for together."""
        side = self.service.block_side
        alike: dict[bytes, list[int]] = {}
        for origin in np.flatnonzero(missing.any(axis=1)):
            alike.setdefault(np.packbits(missing[origin]).tobytes(), []).append(int(origin))
        groups = [np.array(group) for _, group in sorted(alike.items())]
        if len(groups) > MOST_PATTERNS and not self.service.billed:
            groups = _chunks(np.concatenate(groups), side)
        for origins in groups:
            yield from product(_chunks(origins, side), _chunks(np.flatnonzero(missing[origins].any(axis=0)), side))

    def _load(self, keys: list[str]) -> tuple[Table, Flags]:
        """Also says for which positions it is time to ask again."""
        table, is_due = Table.unknown(len(keys)), np.zeros(len(keys), np.bool_)
        rows = {row.position: row for row in self.rows.filter(self.fresh, position__in=keys)}
        ids = np.array([rows[position].pk if position in rows else -1 for position in keys])
        for origin, position in enumerate(keys):
            if (row := rows.get(position)) and row.targets:
                targets, seconds = _cells(row)
                found = np.minimum(np.searchsorted(targets, ids), len(targets) - 1)
                table.seconds[origin] = np.where(targets[found] == ids, seconds[found], np.nan)
            if row:
                table.snap_metres[origin] = row.snap_metres
                is_due[origin] = (row.checked_at or row.created_at) < timezone.now() - ASK_AGAIN
        return table, is_due

    @transaction.atomic
    def _store(self, keys: list[str], table: Table, learned: Flags, rechecked: Flags) -> None:
        self.rows.exclude(self.fresh).delete()
        wanted = [CachedPlace(provider=self.service.name, position=position) for position in sorted(set(keys))]
        CachedPlace.objects.bulk_create(wanted, ignore_conflicts=True)
        rows = {row.position: row for row in self.rows.filter(position__in=keys).select_for_update().order_by("pk")}
        ids, alive = (
            np.array([rows[position].pk for position in keys]),
            np.array(self.rows.values_list("pk", flat=True)),
        )
        for origin in np.flatnonzero(learned.any(axis=1) | learned.any(axis=0)):
            row = rows[keys[origin]]
            targets, seconds = _cells(row)
            kept = np.isin(targets, alive)
            targets, first = np.unique(np.append(ids[learned[origin]], targets[kept]), return_index=True)
            seconds = np.append(table.seconds[origin, learned[origin]], seconds[kept])[first]
            row.targets, row.seconds = targets.astype("<i8").tobytes(), seconds.astype("<f8").tobytes()
            row.snap_metres = table.snap_metres[origin]
            row.checked_at = timezone.now() if rechecked[origin] else row.checked_at
            row.save(update_fields=("targets", "seconds", "snap_metres", "checked_at"))


def _cells(row: CachedPlace) -> tuple[NDArray[np.int64], Matrix]:
    return np.frombuffer(row.targets, "<i8"), np.frombuffer(row.seconds, "<f8")


def _chunks(indices: Indices, size: int) -> list[Indices]:
    return [indices[start : start + size] for start in range(0, len(indices), size)]
