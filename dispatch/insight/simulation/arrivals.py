"""The faults of a simulation, and how long each will really take."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property

import numpy as np

from dispatch.insight.repair_times import RepairTimes
from dispatch.models import Camera, Fault, FaultType
from dispatch.money.calendar import DAY
from dispatch.planning.facts import Facts

HISTORY_DAYS, FEWEST_DAYS = 84, 14
FAULTS_PER_TECHNICIAN = 5  # a day, where there is no history and no rate is stated
SPREAD = 0.35  # of the logarithm of a repair's time, where too few have been timed


@dataclass(frozen=True)
class Arrival:
    fault: Fault  # never saved
    minutes: float


class Arrivals:
    """At a `rate` a day. Without one, days of the history are replayed, if there are enough."""

    def __init__(self, facts: Facts, rate: float | None) -> None:
        self.facts, self.times = facts, RepairTimes(facts)
        self.past = _past_days(facts) if rate is None else {}
        is_unknown = rate is None and not self.past
        self.rate = float(FAULTS_PER_TECHNICIAN * len(facts.roster.technicians)) if is_unknown else rate

    @property
    def a_day(self) -> float:
        return sum(map(len, self.past.values())) / len(self.past) if self.rate is None else self.rate

    def draw(self, begin: datetime, end: datetime, chance: np.random.Generator) -> list[Arrival]:
        """Oldest first."""
        facts, arrivals = self.facts, []
        first = facts.region.date_at(begin)
        dates = [first + DAY * offset for offset in range((facts.region.date_at(end) - first).days + 1)]
        faults = self._replayed(dates, chance) if self.rate is None else self._drawn(dates, self.rate, chance)
        for number, fault in enumerate(sorted(faults, key=lambda fault: fault.reported_at), 1):
            fault.pk = number
            arrivals.append(Arrival(fault, facts.estimates.minutes(fault) * self._ratio(fault, chance)))
        return [arrival for arrival in arrivals if arrival.fault.reported_at < end]

    def _ratio(self, fault: Fault, chance: np.random.Generator) -> float:
        if self.times.enough:
            return float(self.times.draw(fault.type.name, 1, chance)[0])
        return chance.lognormal(-(SPREAD**2) / 2, SPREAD)

    def _replayed(self, dates: list[date], chance: np.random.Generator) -> Iterator[Fault]:
        for day in dates:
            alike = [earlier for earlier in self.past if earlier.weekday() == day.weekday()]
            for fault in self.past[alike[chance.integers(len(alike))]]:
                moment = self.facts.calendar.at(day, fault.reported_at.astimezone(self.facts.region.zone).time())
                alike_in = {name: getattr(fault, name) for name in ("camera", "type", "repair_minutes", "lanes_down")}
                yield Fault(reported_at=moment, **alike_in)

    def _drawn(self, dates: list[date], rate: float, chance: np.random.Generator) -> Iterator[Fault]:
        (cameras, types), at = self._choices, self.facts.calendar.at
        for day in dates:
            for minute in chance.integers(24 * 60, size=chance.poisson(rate)).tolist():
                camera, kind = cameras[chance.integers(len(cameras))], types[chance.integers(len(types))]
                yield Fault(camera=camera, type=kind, reported_at=at(day, time(*divmod(minute, 60))))

    @cached_property
    def _choices(self) -> tuple[list[Camera], list[FaultType]]:
        region = self.facts.region
        types = list(region.fault_types.reportable()) or [FaultType(pk=0, name="?")]
        return list(region.cameras.filter(active=True)), types


def _past_days(facts: Facts) -> dict[date, list[Fault]]:
    """The latest weeks of history, quiet days included; empty if they are too few."""
    region = facts.region
    faults = region.faults.filter(camera__active=True, reported_at__lt=facts.calendar.at(region.today()))
    faults = faults.breakdowns().select_related("camera", "type").order_by("reported_at", "pk")
    if (latest := faults.last()) is None:
        return {}
    by_day = defaultdict(list)
    for fault in faults.filter(reported_at__gt=latest.reported_at - HISTORY_DAYS * DAY):
        by_day[region.date_at(fault.reported_at)].append(fault)
    days = [min(by_day) + DAY * offset for offset in range((max(by_day) - min(by_day)).days + 1)]
    return {day: by_day[day] for day in days} if len(days) >= FEWEST_DAYS else {}
