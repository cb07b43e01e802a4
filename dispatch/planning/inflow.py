"""The work that new faults are expected to bring, by the weeks just past."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from django.db.models import Avg, F

from dispatch.models import Fault
from dispatch.money.calendar import DAY, MINUTE
from dispatch.planning.facts import Facts

FEWEST_WEEKS, MOST_WEEKS = 4, 12
USUAL_DRIVE = 15  # minutes to a stop, until some have been made


@dataclass(frozen=True)
class Inflow:
    by_weekday: list[float]  # repairs, Monday first
    minutes: float  # that each takes, with its drive
    weeks: int

    def between(self, after: date, until: date) -> float:
        """Each day's are taken to be seen to on the next working day."""
        return sum(self.by_weekday[(after + ahead * DAY).weekday()] for ahead in range((until - after).days))


def inflow(facts: Facts) -> Inflow | None:
    """None with under four weeks of history. Cameras that recovered by themselves took nobody's time."""
    region, today = facts.region, facts.region.today()
    faults = region.faults.breakdowns().filter(reported_at__lt=facts.calendar.at(today)).order_by("reported_at")
    ended = faults.exclude(finished_at=None).values_list("reported_at", flat=True).first()  # a backlog is no history
    weeks = min((today - region.date_at(ended)).days // 7, MOST_WEEKS) if ended else 0
    if weeks < FEWEST_WEEKS:
        return None
    first, types = today - 7 * weeks * DAY, region.fault_types.in_bulk()
    recent = faults.filter(reported_at__gte=facts.calendar.at(first)).exclude(outcome=Fault.Outcome.RECOVERED)
    repairs = {  # an alarm that came eighteen times is one repair
        (camera, kind, region.date_at(at)): facts.estimates.usual(types[kind]) if minutes is None else minutes
        for camera, kind, at, minutes in recent.values_list("camera", "type", "reported_at", "repair_minutes")
    }
    if not repairs:
        return None
    counts = np.bincount([day.weekday() for _camera, _kind, day in repairs], minlength=7) / weeks
    visits = region.visits.filter(date__gte=first, stop__routine=None)
    drive = visits.aggregate(mean=Avg(F("stop__arrival") - F("stop__departure")))["mean"]
    minutes = float(np.mean(list(repairs.values()))) + (drive / MINUTE if drive else USUAL_DRIVE)
    return Inflow(counts.tolist(), minutes, weeks)
