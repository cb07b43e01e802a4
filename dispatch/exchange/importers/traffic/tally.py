"""From single counts to the mean of each hour. Each vehicle counts once, and time that was not counted not at all."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from statistics import mean
from typing import NamedTuple

BUSY = 20  # vehicles in an interval, from which a count of none at that time means that nobody was counting
INTERVALS = (2, 3, 4, 6, 12, 60)  # into which an hour is cut
FEWEST_HOURS = 6  # with no vehicle, for a day to be one on which the camera was down


class Slot(NamedTuple):
    camera: int
    kind: int
    hour: int


class Count(NamedTuple):
    row: int
    slot: Slot
    day: Hashable
    minute: int
    lane: tuple[str, ...]
    vehicles: float


Part = tuple[tuple[str, ...], int]  # of an hour: a lane and a minute


@dataclass
class Hour:
    """One slot, on each day that it was counted."""

    first_row: int
    days: dict[Hashable, dict[Part, float]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(float)))
    rows: dict[Hashable, int] = field(default_factory=dict)  # each day's first


class Tally:
    def __init__(self, counts: Iterable[Count], are_rates: bool) -> None:
        self.are_rates = are_rates  # each count is already in vehicles an hour
        self.hours: dict[Slot, Hour] = {}
        self.minutes: dict[int, set[int]] = defaultdict(set)  # by camera
        self.in_intervals: set[tuple[int, Hashable]] = set()  # cameras and days that were not counted by the hour
        self.gaps: list[int] = []  # the first row of each hour that has one
        by_day: dict[tuple[int, Hashable], dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for row, slot, day, minute, lane, vehicles in counts:
            hour = self.hours.get(slot) or self.hours.setdefault(slot, Hour(row))
            hour.days[day][lane, minute] += vehicles
            hour.rows.setdefault(day, row)
            self.minutes[slot.camera].add(minute)
            if minute:
                self.in_intervals.add((slot.camera, day))
            by_day[slot.camera, day][slot.hour] += vehicles
        working = {camera for (camera, _day), hours in by_day.items() if any(hours.values())}
        silent = (key for key, hours in by_day.items() if len(hours) >= FEWEST_HOURS and not any(hours.values()))
        self.down = {(camera, day) for camera, day in silent if camera in working}

    def means(self) -> Iterator[tuple[Slot, int, float]]:
        """Each slot that has a mean, with its first row."""
        for slot, hour in self.hours.items():
            days = {day: parts for day, parts in hour.days.items() if (slot.camera, day) not in self.down}
            totals = self._whole_days(days) or self._scaled(slot, days)
            self.gaps += [row for day, row in hour.rows.items() if totals.get(day) != _sum(hour.days[day])]
            if totals:
                marks = len({minute for parts in days.values() for _lane, minute in parts}) if self.are_rates else 1
                yield slot, hour.first_row, sum(totals.values()) / len(totals) / marks

    def _whole_days(self, days: dict[Hashable, dict[Part, float]]) -> dict[Hashable, float]:
        """If some days lack a part of the hour that is busy on others, the totals of the rest."""
        seen: dict[Part, list[float]] = defaultdict(list)
        for parts in days.values():
            for part, vehicles in parts.items():
                seen[part] += [vehicles] if vehicles else []
        busy = [part for part, counts in seen.items() if counts and sum(counts) >= BUSY * len(counts)]
        whole = {day: _sum(parts) for day, parts in days.items() if all(parts.get(part) for part in busy)}
        if len(whole) in (0, len(days)):
            return {}
        usual = mean(whole.values())
        return whole | {day: _sum(parts) for day, parts in days.items() if _sum(parts) >= usual}

    def _scaled(self, slot: Slot, days: dict[Hashable, dict[Part, float]]) -> dict[Hashable, float]:
        """Each day's total, made up to a whole hour where a busy one has only some of the camera's intervals."""
        intervals, totals = len(self.minutes[slot.camera]), {}
        for day, parts in days.items():
            counted = len({minute for _lane, minute in parts})
            is_short = intervals in INTERVALS and counted < intervals and _sum(parts) >= BUSY * counted
            is_scaled = is_short and not self.are_rates and (slot.camera, day) in self.in_intervals
            totals[day] = _sum(parts) * intervals / counted if is_scaled else _sum(parts)
        return totals


def _sum(parts: dict[Part, float]) -> float:
    return sum(parts.values())
