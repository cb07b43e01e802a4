"""What a camera loses per minute in each hour of each kind of day. `docs/cost.md` gives the sum."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Literal

import numpy as np
from django.db.models import Avg
from numpy.typing import NDArray

from dispatch.models import Camera, DayKind, Region, TrafficWeight
from dispatch.money.calendar import SLOTS

Basis = Literal["stated", "hourly", "daily", "median", "default"]


@dataclass(frozen=True)
class Loss:
    per_minute: NDArray[np.float64]  # money, by slot
    vehicles: NDArray[np.float64]  # per hour, by slot
    basis: Basis

    @property
    def guessed(self) -> bool:
        return self.basis in ("median", "default")


class Losses:
    """Works out each camera's loss once, in a number of queries that does not grow with the cameras."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self.per_vehicle = region.term("fines_per_vehicle") * region.term("fine_value") * region.term("company_share")
        self.known: dict[int, Loss] = {}

    def of(self, cameras: Sequence[Camera]) -> list[Loss]:
        if new := {camera.pk: camera for camera in cameras if camera.pk not in self.known}:
            counted = _hourly_counts(new)
            self.known |= {pk: self._loss(camera, counted.get(pk)) for pk, camera in new.items()}
        return [self.known[camera.pk] for camera in cameras]

    def per_minute(self, cameras: Sequence[Camera]) -> NDArray[np.float64]:
        """A row of slots for each camera."""
        return np.reshape([loss.per_minute for loss in self.of(cameras)], (-1, SLOTS))

    def _loss(self, camera: Camera, counted: NDArray[np.float64] | None) -> Loss:
        if camera.loss_per_hour is not None:
            return Loss(np.full(SLOTS, camera.loss_per_hour / 60), np.zeros(SLOTS), "stated")
        basis: Basis
        if counted is not None:
            vehicles, basis = _filled(counted, camera.daily_traffic), "hourly"
        else:
            daily, basis = (camera.daily_traffic, "daily") if camera.daily_traffic is not None else self._typical
            vehicles = np.full(SLOTS, daily / 24)
        return Loss((vehicles * self.per_vehicle + self.region.penalty_per_hour) / 60, vehicles, basis)

    @cached_property
    def _typical(self) -> tuple[float, Basis]:
        cameras = self.region.cameras.filter(active=True).order_by()
        daily = dict(cameras.filter(daily_traffic__isnull=False).values_list("pk", "daily_traffic"))
        counts = TrafficWeight.objects.filter(camera__in=cameras.filter(daily_traffic=None)).order_by()
        daily |= {camera: 24 * mean for camera, mean in counts.values_list("camera").annotate(Avg("vehicles"))}
        if known := [vehicles for vehicles in daily.values() if vehicles]:
            return median(known), "median"
        return self.region.term("default_daily_traffic"), "default"


def _hourly_counts(cameras: Iterable[int]) -> dict[int, NDArray[np.float64]]:
    counted: dict[int, NDArray[np.float64]] = {}
    rows = TrafficWeight.objects.filter(camera__in=cameras).order_by()
    for camera, kind, hour, vehicles in rows.values_list("camera", "day_kind", "hour", "vehicles"):
        if camera not in counted:
            counted[camera] = np.full((len(DayKind), 24), np.nan)
        counted[camera][kind, hour] = vehicles
    return counted


def _filled(counted: NDArray[np.float64], daily: float | None) -> NDArray[np.float64]:
    """An hour with no count takes that hour from another kind of day, else the daily mean, else the counts' mean."""
    vehicles = counted
    for other_kind in counted:
        vehicles = np.where(np.isnan(vehicles), other_kind, vehicles)
    return np.nan_to_num(vehicles, nan=float(np.nanmean(counted)) if daily is None else daily / 24).ravel()
