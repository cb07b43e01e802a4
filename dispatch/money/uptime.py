"""How much of each day a camera was there to count."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from dispatch.models import Camera, DayKind
from dispatch.money.calendar import DAY
from dispatch.money.contract import Contract
from dispatch.money.downtime import Downtime
from dispatch.money.lost import issued
from dispatch.money.outages import FIELDS, Outages, counted_faults
from dispatch.money.ticks import columns_of
from dispatch.money.volumes import Volumes


class Working(NamedTuple):
    days: float  # the traffic that it saw, in average days
    share: float  # of that day's


def uptime(contract: Contract, cameras: Sequence[Camera], days: Collection[date]) -> Iterator[dict[date, Working]]:
    """For each of the cameras, which are in the order of their ids."""
    if not cameras:
        return
    calendar, first, volumes = contract.calendar, min(days), Volumes(contract.region)
    edges = [calendar.at(first + later * DAY) for later in range((max(days) - first).days + 2)]
    faults = columns_of(counted_faults(contract, edges[0], edges[-1]), *FIELDS)
    own = np.isin(faults[FIELDS.index("camera")], [camera.pk for camera in cameras])
    downtime = Downtime(contract, cameras, Outages.from_columns(contract, faults[:, own]), edges)
    volume, down = volumes.of(cameras), downtime.down
    shapes = volumes.shapes(volume.vehicles, volume.traffic_basis)
    missed: dict[tuple[int, int], float] = {}
    pieces = (down.camera, downtime.bucket(down), issued(downtime, shapes, down.camera) * down.share)
    for camera, day, amount in zip(*(each.tolist() for each in pieces), strict=True):
        missed[camera, day] = missed.get((camera, day), 0.0) + amount
    for at, by_kind in enumerate(shapes.reshape(-1, len(DayKind), 24).sum(axis=2).tolist()):
        whole = {day: by_kind[calendar.kind(day)] for day in days}
        seen = {day: max(0.0, whole[day] - missed.get((at, (day - first).days), 0.0)) for day in days}
        yield {day: Working(seen[day], seen[day] / whole[day] if whole[day] else 0.0) for day in days}
