"""A region's days and hours. Every moment that leaves here is in UTC, where sums survive daylight saving."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dispatch.models import DayKind, Region, Technician

DAY, HOUR, MINUTE = timedelta(days=1), timedelta(hours=1), timedelta(minutes=1)
SLOTS = len(DayKind) * 24  # a slot is one hour of one kind of day


@dataclass(frozen=True)
class Shift:
    start: datetime
    end: datetime
    break_window: tuple[datetime, datetime] | None


class Calendar:
    def __init__(self, region: Region) -> None:
        self.region = region
        self.kind = cache(self._kind)

    def at(self, day: date, clock: time = time()) -> datetime:
        return datetime.combine(day, clock, self.region.zone).astimezone(UTC)

    def is_working_day(self, day: date) -> bool:
        return str(day.isoweekday()) in self.region.as_on(day).planned_days and not self.is_holiday(day)

    def is_holiday(self, day: date) -> bool:
        region = self.region
        is_own = not self._own_holidays.isdisjoint([(day.month, day.day, None), (day.month, day.day, day.year)])
        return is_own or day in _holidays(region.country, region.subdivision, region.optional_holidays)

    def next_working_day(self, day: date) -> date:
        later = (day + DAY * ahead for ahead in range(1, 60))
        return next(filter(self.is_working_day, later), day + DAY)

    def slot(self, moment: datetime) -> int:
        local = moment.astimezone(self.region.zone)
        return self.kind(local.date()) * 24 + local.hour

    def month(self, day: date) -> tuple[datetime, datetime]:
        """When the month of this day begins and ends."""
        return self.at(day.replace(day=1)), self.at(next_month(day))

    def shift(self, technician: Technician, day: date) -> Shift:
        """The shift that starts on `day`. A clock time before its start falls on the day after."""
        technician = technician.as_on(day, self.region)

        def within(clock: time) -> datetime:
            return self.at(day if clock >= technician.shift_start else day + DAY, clock)

        opens, closes = sorted([within(technician.break_earliest), within(technician.break_latest)])
        window = (opens, closes) if technician.break_minutes else None
        return Shift(within(technician.shift_start), within(technician.shift_end), window)

    def _kind(self, day: date) -> int:
        weekend = {6: DayKind.SATURDAY, 7: DayKind.SUNDAY}
        return int(DayKind.SUNDAY if self.is_holiday(day) else weekend.get(day.isoweekday(), DayKind.WEEKDAY))

    @cached_property
    def _own_holidays(self) -> set[tuple[int, int, int | None]]:
        rows = self.region.holidays.values_list("date", "yearly")
        return {(day.month, day.day, None if yearly else day.year) for day, yearly in rows}


class Exposure:
    """How many minutes of any span within a period fall in each slot: what hourly rates are multiplied by."""

    def __init__(self, calendar: Calendar, begin: datetime, end: datetime) -> None:
        local = begin.astimezone(calendar.region.zone)
        first = local.replace(minute=0, second=0, microsecond=0).astimezone(UTC)
        self.lead = (begin - first) / MINUTE
        self.slots = np.array([calendar.slot(first + HOUR * hour) for hour in range((end - first) // HOUR + 1)])
        self.before = np.zeros((len(self.slots), SLOTS))  # minutes in each slot before each hour starts
        self.before[np.arange(1, len(self.slots)), self.slots[:-1]] = 60
        self.before.cumsum(axis=0, out=self.before)

    def between(self, begins: ArrayLike, ends: ArrayLike) -> NDArray[np.float64]:
        """A row of slots for each span. Spans are given in minutes from the period's beginning."""
        return self._until(ends) - self._until(begins)

    def steps(self, by_slot: NDArray[np.float64]) -> tuple[tuple[float, float], ...]:
        """The minutes at which a figure changes during the period, from minute 0, each with its new value."""
        values = by_slot[self.slots].tolist()
        changes = (hour for hour, value in enumerate(values) if not hour or value != values[hour - 1])
        return tuple((max(0.0, 60 * hour - self.lead), values[hour]) for hour in changes)

    def _until(self, minutes: ArrayLike) -> NDArray[np.float64]:
        elapsed = np.atleast_1d(minutes) + self.lead
        hours = np.clip(elapsed // 60, 0, len(self.slots) - 1).astype(int)
        totals = self.before[hours]
        totals[np.arange(len(hours)), self.slots[hours]] += elapsed - 60 * hours
        return np.asarray(totals)


def next_month(day: date) -> date:
    """Its first day."""
    return (day.replace(day=1) + 31 * DAY).replace(day=1)


@cache
def _holidays(country: str, subdivision: str, optional: bool) -> Any:
    if not country:
        return {}
    import holidays

    known = holidays.country_holidays(country).supported_categories
    categories = (holidays.PUBLIC, holidays.OPTIONAL) if optional and holidays.OPTIONAL in known else None
    return holidays.country_holidays(country, subdiv=subdivision or None, categories=categories)
