"""The contract as it stood at any moment."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dispatch.models import Camera, EarlierValue, Excuse, FaultType, Region
from dispatch.models.contract import as_number
from dispatch.models.region import DEFAULT_TERMS, FINE_TERMS
from dispatch.money.calendar import DAY, Calendar
from dispatch.money.ticks import Integers, tick, ticks

Owner = Region | FaultType | Camera

PRICES = (*FINE_TERMS, "fee_per_lane_month", "penalty_per_hour", "late_penalty_per_hour")
DEADLINE = ("repair_deadline_hours", "deadline_in_working_hours")
WORKING = ("working_days", "working_hours_start", "working_hours_end")
DATED = {Region: (*PRICES, *DEADLINE, *WORKING), FaultType: ("lanes_down", *DEADLINE)}


@dataclass(frozen=True)
class Terms:
    """With placeholders for what has not been entered."""

    fines_per_vehicle: float
    fine_value: float
    company_share: float
    fee_per_lane_month: float
    penalty_per_hour: float
    late_penalty_per_hour: float


class Contract:
    def __init__(self, calendar: Calendar) -> None:
        self.calendar, self.region = calendar, calendar.region

    def on(self, day: date) -> Terms:
        return self.at(tick(self.calendar.at(day)))

    def at(self, moment: int) -> Terms:
        given = {name: float(self.values(self.region, name, moment)) for name in PRICES}
        if given["fee_per_lane_month"] and np.isnan([given[name] for name in FINE_TERMS]).all():
            given["company_share"] = 0.0  # paid by the fee alone
        return Terms(**{name: DEFAULT_TERMS[name] if np.isnan(value) else value for name, value in given.items()})

    def working_hours(self, day: date) -> tuple[int, int] | None:
        """When deadlines' clocks run. A region with no working days has them run every day."""
        at, midnight = self.calendar.at, self.calendar.at(day)
        days, start, end = (
            next(
                (each.term for each in self.earlier(self.region, name) if each.until > midnight),
                getattr(self.region, name),
            )
            for name in WORKING
        )
        if days and (str(day.isoweekday()) not in days or self.calendar.is_holiday(day)):
            return None
        return tick(at(day, start)), tick(at(day if end > start else day + DAY, end))

    def values(self, owner: Owner, name: str, moments: ArrayLike) -> NDArray[np.float64]:
        """What a field was at each moment, with NaN where it was empty."""
        earlier = self.earlier(owner, name)
        values = np.array([*(each.value for each in earlier), as_number(getattr(owner, name))], np.float64)
        return values[np.searchsorted(ticks(each.until for each in earlier), moments, "right")]

    def earlier(self, owner: Owner, name: str) -> list[EarlierValue]:
        camera, kind = owner.pk if type(owner) is Camera else None, owner.pk if type(owner) is FaultType else None
        return self._earlier.get((camera, kind, name), [])

    @cached_property
    def price_changes(self) -> Integers:
        return np.unique(ticks(each.until for name in PRICES for each in self.earlier(self.region, name)))

    def excuses(self, camera: int) -> Iterator[tuple[int, int]]:
        """When its downtime is excused: in order, and without overlaps."""
        reached = 0
        for begin, end in sorted((tick(each.begins_at), tick(each.ends_at)) for each in self.excuses_of(camera)):
            if end > reached:
                yield max(begin, reached), end
                reached = end

    def excuses_of(self, camera: int) -> list[Excuse]:
        return [*self.excuses_by_camera.get(None, ()), *self.excuses_by_camera.get(camera, ())]

    @cached_property
    def excuses_by_camera(self) -> dict[int | None, list[Excuse]]:
        """Those of the whole region are under None."""
        found = defaultdict(list)
        for excuse in self.region.excuses.all():
            found[excuse.camera_id].append(excuse)
        return dict(found)

    @cached_property
    def types(self) -> dict[int, FaultType]:
        return self.region.fault_types.in_bulk()

    def type(self, pk: int) -> FaultType:
        """A simulation's own types are not stored, and are as any new one would be."""
        return self.types.get(pk) or FaultType(pk=pk)

    @cached_property
    def _earlier(self) -> dict[tuple[int | None, int | None, str], list[EarlierValue]]:
        found = defaultdict(list)
        for each in self.region.earlier_values.all():
            found[each.camera_id, each.fault_type_id, each.name].append(each)
        return dict(found)
