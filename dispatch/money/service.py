"""When cameras were in service, and with how many lanes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from django.db.models import Max
from django.db.models.functions import Coalesce

from dispatch.models import Camera
from dispatch.money.contract import Contract
from dispatch.money.ticks import NEVER, Integers, tick


@dataclass(frozen=True)
class Spells:
    """Stretches of service that do not overlap, by camera and then by time."""

    camera: Integers  # indices
    begin: Integers
    end: Integers
    lanes: Integers

    @classmethod
    def of(cls, contract: Contract, cameras: Sequence[Camera]) -> Self:
        last_faults = _last_faults(contract) if any(not (c.active or c.out_of_service_at) for c in cameras) else {}
        rows = [
            (index, *spell)
            for index, camera in enumerate(cameras)
            for spell in _spells(contract, camera, last_faults.get(camera.pk, 0))
        ]
        return cls(*np.array(rows, np.int64).reshape(-1, 4).T)

    def within(self, begin: int, end: int) -> Integers:
        """How long each lasts in this period."""
        return np.asarray(np.maximum(0, np.minimum(self.end, end) - np.maximum(self.begin, begin)))


def _spells(contract: Contract, camera: Camera, last_fault: int) -> Iterator[tuple[int, int, int]]:
    begin = tick(contract.calendar.at(camera.in_service_from)) if camera.in_service_from else 0
    end = NEVER if camera.active else tick(camera.out_of_service_at) if camera.out_of_service_at else last_fault
    steps = [(tick(each.until), int(each.value or 0)) for each in contract.earlier(camera, "lanes")]
    for until, lanes in (*steps, (NEVER, camera.lanes)):
        if lanes and begin < min(until, end):
            yield begin, min(until, end), lanes
        begin = max(begin, until)


def _last_faults(contract: Contract) -> dict[int, int]:
    """Of a camera that was imported as out of service, all that is known is that it served until its last fault."""
    faults = contract.region.faults.filter(camera__active=False, camera__out_of_service_at=None)
    counted = faults.exclude(outcome__in=("cancelled", "removed")).order_by().values_list("camera")
    return {camera: tick(last) for camera, last in counted.annotate(last=Max(Coalesce("finished_at", "reported_at")))}
