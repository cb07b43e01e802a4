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

from dispatch.models import CachedPlace, CachedShape
from dispatch.models.fields import Position
from dispatch.travel.provider import Matrix, ProviderError, Table

MOST_PATTERNS = 32  # of missing cells, beyond which a free service is asked in fewer, coarser blocks
Indices = NDArray[np.intp]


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


def forget(positions: Sequence[Position]) -> None:
    """Drops what is cached for these positions. Other rows name them by id, so those cells die with them."""
    for start in range(0, len(positions), 500):
        keys = [key(position) for position in positions[start : start + 500]]
        CachedPlace.objects.filter(position__in=keys).delete()
        CachedShape.objects.filter(Q(origin__in=keys) | Q(target__in=keys)).delete()


class Cached:
    def __init__(self, service: Service) -> None:
        self.service = service
        self.rows = CachedPlace.objects.filter(provider=service.name)
        self.fresh = Q(created_at__gt=timezone.now() - service.keeps)

    def table(self, positions: Sequence[Position], fetch: bool) -> Table:
        keys = [key(position) for position in positions]
        table = self._load(keys)
        missing = np.isnan(table.seconds)
        if fetch and (missing & ~np.eye(len(keys), dtype=np.bool_)).any():
            try:
                for origins, targets in self._blocks(missing):
                    self._ask(table, positions, origins, targets)
            except ProviderError as error:
                table.failure = str(error)  # and the service is left alone for the rest of this plan
            if (learned := missing & ~np.isnan(table.seconds)).any():
                self._store(keys, table, learned)
        return table

    def _ask(self, table: Table, positions: Sequence[Position], origins: Indices, targets: Indices) -> None:
        block = self.service.block([positions[at] for at in origins], [positions[at] for at in targets])
        table.seconds[np.ix_(origins, targets)] = block.seconds
        np.maximum.at(table.snap_metres, origins, block.origin_snaps)
        np.maximum.at(table.snap_metres, targets, block.target_snaps)

    def _blocks(self, missing: NDArray[np.bool_]) -> Iterator[tuple[Indices, Indices]]:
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

    def _load(self, keys: list[str]) -> Table:
        table = Table.unknown(len(keys))
        rows = {row.position: row for row in self.rows.filter(self.fresh, position__in=keys)}
        ids = np.array([rows[position].pk if position in rows else -1 for position in keys])
        for origin, position in enumerate(keys):
            if (row := rows.get(position)) and row.targets:
                targets, seconds = _cells(row)
                found = np.minimum(np.searchsorted(targets, ids), len(targets) - 1)
                table.seconds[origin] = np.where(targets[found] == ids, seconds[found], np.nan)
            if row:
                table.snap_metres[origin] = row.snap_metres
        return table

    @transaction.atomic
    def _store(self, keys: list[str], table: Table, learned: NDArray[np.bool_]) -> None:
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
            row.save(update_fields=("targets", "seconds", "snap_metres"))


def _cells(row: CachedPlace) -> tuple[NDArray[np.int64], Matrix]:
    return np.frombuffer(row.targets, "<i8"), np.frombuffer(row.seconds, "<f8")


def _chunks(indices: Indices, size: int) -> list[Indices]:
    return [indices[start : start + size] for start in range(0, len(indices), size)]
