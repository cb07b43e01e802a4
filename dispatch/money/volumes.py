"""How many vehicles each camera sees, and how many fines it issues, in each hour of each kind of day."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum
from statistics import median
from typing import Literal

import numpy as np
from django.db.models import Avg, Exists, OuterRef, QuerySet
from numpy.typing import NDArray

from dispatch.models import Camera, DayKind, Region, TrafficWeight
from dispatch.money.calendar import SLOTS
from dispatch.money.ticks import columns_of

Matrix = NDArray[np.float64]  # a row of slots for each camera
TrafficBasis = Literal["hourly", "daily", "median", "default"]
FinesBasis = Literal["own", "few", "none", "assumed"]  # "assumed" if no camera has any

WEEK = np.repeat([5 / 7, 1 / 7, 1 / 7], 24)  # how much of an average day each slot is
ENOUGH_FINES = 30  # in all, for a camera's count to stand alone
PRIOR_FINES = 3  # that the region's rate counts as, beside a count of none
FULL_COUNT = 30  # days; a shorter count has less say in the region's rate
SHAPE_SAMPLE = 100  # cameras
MOST_LISTED = 500  # cameras in one query; for more, it is quicker to read the whole region's counts


@dataclass(frozen=True)
class Volume:
    """Of some cameras, per hour."""

    vehicles: Matrix
    fines: Matrix | None  # None if no camera of the region has fines of its own
    traffic_basis: list[TrafficBasis]
    fines_basis: list[FinesBasis]


class Volumes:
    def __init__(self, region: Region) -> None:
        self.region, self.active = region, region.cameras.filter(active=True).order_by()

    def of(self, cameras: Sequence[Camera]) -> Volume:
        counted, daily = self._counts(cameras), np.array([camera.daily_traffic for camera in cameras], np.float64)
        is_hourly, is_daily = ~np.isnan(counted).all(axis=(1, 2)), ~np.isnan(daily)
        typical, assumed = (0.0, "default") if (is_hourly | is_daily).all() else self._typical
        vehicles = np.repeat(np.where(is_daily, daily, typical)[:, None] / 24, SLOTS, axis=1)
        vehicles[is_hourly] = _filled(counted[is_hourly], daily[is_hourly])
        basis: list[TrafficBasis] = np.where(is_hourly, "hourly", np.where(is_daily, "daily", assumed)).tolist()
        if self.fines_per_vehicle is None:
            return Volume(vehicles, None, basis, ["assumed"] * len(cameras))
        traffic = _a_day(vehicles)
        if any(is_blind := (traffic == 0) & np.array([camera.daily_fines == 0 for camera in cameras], np.bool_)):
            traffic[is_blind] = self._typical[0]  # it counted nothing at all, which says nothing of its road
        fines = list(map(fines_a_day, cameras, (traffic * self.fines_per_vehicle).tolist()))
        spread = self.shapes(vehicles, basis) * np.array([a_day for a_day, _basis in fines])[:, None]
        return Volume(vehicles, spread, basis, [each for _a_day, each in fines])

    def shapes(self, vehicles: Matrix, basis: Sequence[TrafficBasis]) -> Matrix:
        """Each slot's share of an average day: by a camera's own hourly counts, or else as is usual."""
        a_day = _a_day(vehicles)
        has_shape = (np.array(basis) == "hourly") & (a_day > 0)
        shapes = np.empty_like(vehicles)
        shapes[has_shape] = vehicles[has_shape] / a_day[has_shape, None]
        if not has_shape.all():
            shapes[~has_shape] = self.usual_shape
        return shapes

    @cached_property
    def fines_per_vehicle(self) -> float | None:
        """Learned from the cameras that have fines: from those that have traffic too, if any do."""
        fined = self.active.exclude(daily_fines=None)
        ids, fines, days, traffic = columns_of(fined, "pk", "daily_fines", "fines_days", "daily_traffic")
        if np.isnan(traffic).any():
            counted = _counted_a_day(fined.filter(daily_traffic=None))
            traffic = np.where(np.isnan(traffic), [counted.get(pk, 0) for pk in ids.tolist()], traffic)
        if not len(ids):
            return None
        if not traffic.any():
            traffic[:] = self._typical[0] or 1
        days = np.clip(np.nan_to_num(days, nan=FULL_COUNT), 1, FULL_COUNT) * (traffic > 0)
        return fsum(fines * days) / fsum(traffic * days)

    @cached_property
    def usual_shape(self) -> NDArray[np.float64]:
        """Each slot's share of an average day's traffic, over the cameras that have counts. Even if none has."""
        has_counts = Exists(TrafficWeight.objects.filter(camera=OuterRef("pk")))
        sample = list(self.active.filter(has_counts).order_by("pk")[:SHAPE_SAMPLE])
        daily = np.array([camera.daily_traffic for camera in sample], np.float64)
        total = _filled(self._counts(sample), daily).sum(axis=0)
        return np.asarray(total / fsum(total * WEEK)) if total.any() else np.full(SLOTS, 1 / 24)

    @cached_property
    def _typical(self) -> tuple[float, TrafficBasis]:
        daily = dict(self.active.filter(daily_traffic__isnull=False).values_list("pk", "daily_traffic"))
        if known := list(filter(None, (daily | _counted_a_day(self.active.filter(daily_traffic=None))).values())):
            return median(known), "median"
        return self.region.term("default_daily_traffic"), "default"

    def _counts(self, cameras: Sequence[Camera]) -> NDArray[np.float64]:
        """By camera, kind of day and hour, with NaN for an hour that was not counted."""
        ids = np.array([camera.pk for camera in cameras], np.int64)
        counted = np.full((len(ids), len(DayKind), 24), np.nan)
        if not len(ids):
            return counted
        chosen = {"camera__in": ids.tolist()} if len(ids) <= MOST_LISTED else {"camera__region": self.region}
        fields = ("camera", "day_kind", "hour", "vehicles")
        camera, kind, hour, vehicles = columns_of(TrafficWeight.objects.filter(**chosen), *fields)
        order, wanted = np.argsort(ids), np.isin(camera, ids)
        rows = order[np.searchsorted(ids, camera[wanted], sorter=order)]
        counted[rows, kind[wanted].astype(int), hour[wanted].astype(int)] = vehicles[wanted]
        return counted


def fines_a_day(camera: Camera, expected: float) -> tuple[float, FinesBasis]:
    """A short count is joined by a few fines at the `expected` daily rate, and by the days that those would take."""
    if camera.daily_fines is None:
        return expected, "none"
    counted = camera.daily_fines * (camera.fines_days or 0)
    if not camera.fines_days or counted >= ENOUGH_FINES or not expected:
        return camera.daily_fines, "own"
    prior = PRIOR_FINES * (1 - counted / ENOUGH_FINES)
    return (counted + prior) / (camera.fines_days + prior / expected), "few"


def _a_day(vehicles: Matrix) -> NDArray[np.float64]:
    """Not by a matrix product, whose last bit depends on the other rows. A plan would take that for a change."""
    return np.asarray((vehicles * WEEK).sum(axis=1))


def _counted_a_day(cameras: QuerySet[Camera]) -> dict[int, float]:
    counts = TrafficWeight.objects.filter(camera__in=cameras).order_by().values_list("camera")
    return {camera: round(24 * mean, 6) for camera, mean in counts.annotate(Avg("vehicles"))}


def _filled(counted: NDArray[np.float64], daily: NDArray[np.float64]) -> Matrix:
    """An hour with no count takes that hour from another kind of day, else the daily mean, else the counts' mean."""
    vehicles = counted
    for kind in DayKind.values:
        vehicles = np.where(np.isnan(vehicles), counted[:, [kind]], vehicles)
    usual = np.where(np.isnan(daily), np.nanmean(counted, axis=(1, 2)), daily / 24)
    return np.where(np.isnan(vehicles), usual[:, None, None], vehicles).reshape(-1, SLOTS)
