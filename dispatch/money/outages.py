"""Faults as arrays, with what the contract says of each: the lanes that it stops, and when it is due."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Self

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from dispatch.models import Fault
from dispatch.models.fields import RepairKey
from dispatch.money.contract import Contract
from dispatch.money.deadlines import due_times
from dispatch.money.ticks import NEVER, TICK, Integers, Ticks, columns_of, ticks

FIELDS = ("id", "camera", "type", Ticks("reported_at"), Ticks("finished_at"), "lanes_down")


@dataclass(frozen=True)
class Outages:
    id: Integers
    camera: Integers  # ids
    type: Integers  # ids
    reported: Integers
    finished: Integers
    lanes_down: Integers  # which may be more than its camera has
    due: Integers

    @classmethod
    def of(cls, contract: Contract, faults: Sequence[Fault]) -> Self:
        ids = np.array([(fault.pk, fault.camera_id, fault.type_id) for fault in faults], np.int64).reshape(-1, 3).T
        times = ticks(fault.reported_at for fault in faults), ticks(fault.finished_at for fault in faults)
        return cls.from_columns(contract, np.array([*ids, *times, [fault.lanes_down for fault in faults]], np.float64))

    @classmethod
    def read(cls, contract: Contract, begin: datetime, end: datetime) -> Self:
        return cls.from_columns(contract, columns_of(counted_faults(contract, begin, end), *FIELDS))

    @classmethod
    def from_columns(cls, contract: Contract, columns: NDArray[np.float64]) -> Self:
        """In the order of `FIELDS`."""
        (pk, camera, kind, reported, finished), lanes = columns[:5].astype(np.int64), columns[5].copy()
        for each in np.unique(kind).tolist():
            usual = (kind == each) & np.isnan(lanes)
            lanes[usual] = contract.values(contract.type(each), "lanes_down", reported[usual])
        due = due_times(contract, camera, kind, reported)
        return cls(pk, camera, kind, reported, finished, lanes.astype(np.int64), due)


def counted_faults(contract: Contract, begin: datetime, end: datetime) -> QuerySet[Fault]:
    return contract.region.faults.open_between(begin, end).exclude(outcome=Fault.Outcome.CANCELLED)


class Effects:
    """The same of a few faults, to be asked one by one."""

    def __init__(self, contract: Contract, faults: Sequence[Fault]) -> None:
        outages = Outages.of(contract, faults)
        self._lanes = dict(zip(outages.id.tolist(), outages.lanes_down.tolist(), strict=True))
        self._allowed = dict(zip(outages.id.tolist(), (outages.due - outages.reported).tolist(), strict=True))

    def share(self, fault: Fault) -> float:
        """Of its camera's lanes, which it stops."""
        return float(min(1.0, self._lanes[fault.pk] / fault.camera.lanes))

    def due(self, fault: Fault) -> datetime | None:
        return None if self._allowed[fault.pk] > NEVER / 2 else fault.reported_at + self._allowed[fault.pk] * TICK

    def by_camera(self, faults: Iterable[Fault]) -> dict[int, float]:
        """The share of each camera that these stop together. Types add up, and the reports of one type do not."""
        by_repair: dict[RepairKey, float] = {}
        for fault in faults:
            by_repair[fault.repair] = max(by_repair.get(fault.repair, 0.0), self.share(fault))
        shares: dict[int, float] = {}
        for (camera, _kind), share in by_repair.items():
            shares[camera] = min(1.0, shares.get(camera, 0.0) + share)
        return shares
