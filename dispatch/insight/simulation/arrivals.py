"""The faults of a simulation, and how long each will really take."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time

import numpy as np

from dispatch.insight.repair_times import RepairTimes
from dispatch.models import Fault, FaultType
from dispatch.money.calendar import DAY
from dispatch.planning.facts import Facts

HISTORY_DAYS, FEWEST_DAYS = 84, 14
FAULTS_PER_TECHNICIAN = 5  # a day, where there is no history and no rate is stated
SPREAD = 0.35  # of the logarithm of a repair's time, where too few have been timed


@dataclass(frozen=True)
class Arrival:
    fault: Fault  # never saved
    minutes: float


def draw_arrivals(
    facts: Facts, begin: datetime, end: datetime, rate: float | None, chance: np.random.Generator
) -> tuple[list[Arrival], float | None]:
    """Returns them oldest first, with the rate that they were drawn at, or None if they were replayed."""
    first = facts.region.date_at(begin)
    dates = [first + DAY * offset for offset in range((facts.region.date_at(end) - first).days + 1)]
    past = _past_days(facts) if rate is None else {}
    if not past and rate is None:
        rate = float(FAULTS_PER_TECHNICIAN * len(facts.roster.technicians))
    faults = _replayed(facts, dates, past, chance) if rate is None else _drawn(facts, dates, rate, chance)
    history, arrivals = RepairTimes(facts), []
    for number, fault in enumerate(sorted(faults, key=lambda fault: fault.reported_at), 1):
        fault.pk = number
        ratio = (
            history.draw(fault.type.name, 1, chance)[0]
            if history.enough
            else chance.lognormal(-(SPREAD**2) / 2, SPREAD)
        )
        arrivals.append(Arrival(fault, facts.estimates.minutes(fault) * float(ratio)))
    return [arrival for arrival in arrivals if arrival.fault.reported_at < end], rate


def _past_days(facts: Facts) -> dict[date, list[Fault]]:
    """The latest weeks of history, quiet days included; empty if they are too few."""
    region = facts.region
    faults = region.faults.filter(camera__active=True, reported_at__lt=facts.calendar.at(region.today()))
    faults = (
        faults.exclude(outcome=Fault.Outcome.CANCELLED).select_related("camera", "type").order_by("reported_at", "pk")
    )
    if (latest := faults.last()) is None:
        return {}
    by_day = defaultdict(list)
    for fault in faults.filter(reported_at__gt=latest.reported_at - HISTORY_DAYS * DAY):
        by_day[region.date_at(fault.reported_at)].append(fault)
    days = [min(by_day) + DAY * offset for offset in range((max(by_day) - min(by_day)).days + 1)]
    return {day: by_day[day] for day in days} if len(days) >= FEWEST_DAYS else {}


def _replayed(
    facts: Facts, dates: list[date], past: dict[date, list[Fault]], chance: np.random.Generator
) -> Iterator[Fault]:
    for day in dates:
        alike = [earlier for earlier in past if earlier.weekday() == day.weekday()]
        for fault in past[alike[chance.integers(len(alike))]]:
            moment = facts.calendar.at(day, fault.reported_at.astimezone(facts.region.zone).time())
            alike_in = {name: getattr(fault, name) for name in ("camera", "type", "repair_minutes", "lanes_down")}
            yield Fault(reported_at=moment, **alike_in)


def _drawn(facts: Facts, dates: list[date], rate: float, chance: np.random.Generator) -> Iterator[Fault]:
    cameras = list(facts.region.cameras.filter(active=True))
    types = list(facts.region.fault_types.all()) or [FaultType(pk=0, name="?")]
    for day in dates:
        for minute in chance.integers(24 * 60, size=chance.poisson(rate)).tolist():
            camera, kind = cameras[chance.integers(len(cameras))], types[chance.integers(len(types))]
            yield Fault(camera=camera, type=kind, reported_at=facts.calendar.at(day, time(*divmod(minute, 60))))
