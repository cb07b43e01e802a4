"""What planning needs to know of a region, each part read once and only if it is needed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dispatch.models import Absence, Fault, Priority, Region, RequiredSkill, Technician, TechnicianSkill
from dispatch.models.fields import Position
from dispatch.money.calendar import HOUR, MINUTE, SLOTS, Calendar, Exposure
from dispatch.money.loss import Losses
from dispatch.travel import Times, travel_times
from dispatch.work.estimates import Estimates

Skills = dict[int, dict[str, int]]


class Facts:
    def __init__(self, region: Region) -> None:
        self.region = region
        self.calendar = Calendar(region)
        self.losses = Losses(region)
        self.estimates = Estimates(region)

    @cached_property
    def technicians(self) -> list[Technician]:
        return list(self.region.technicians.filter(active=True))

    def rostered(self, day: date) -> list[Technician]:
        """Those who work on this day of the week, absent or not."""
        return [person for person in self.technicians if str(day.isoweekday()) in (person.working_days or "1234567")]

    def on_duty(self, day: date) -> list[Technician]:
        absences = Absence.objects.filter(technician__region=self.region, first_day__lte=day, last_day__gte=day)
        absent = set(absences.values_list("technician", flat=True))
        return [technician for technician in self.rostered(day) if technician.pk not in absent]

    @cached_property
    def skills_held(self) -> Skills:
        rows = TechnicianSkill.objects.filter(technician__region=self.region)
        return _by_owner(rows.values_list("technician", "skill__name", "level"))

    @cached_property
    def skills_needed(self) -> Skills:
        rows = RequiredSkill.objects.filter(fault_type__region=self.region)
        return _by_owner(rows.values_list("fault_type", "skill__name", "level"))

    def priority(self, fault: Fault, moment: datetime) -> int:
        step = self.region.priority_ages_hours
        raised = int(max(0, (moment - fault.reported_at) / HOUR) // step) if step else 0
        return min(fault.priority + raised, int(Priority.URGENT))

    @cached_property
    def congestion(self) -> NDArray[np.float64]:
        """The factor on free-flow times, by slot."""
        factors = np.ones(SLOTS)
        for kind, hour, factor in self.region.congestion.values_list("day_kind", "hour", "factor"):
            factors[kind * 24 + hour] = factor
        return factors

    def congestion_over(self, begin: datetime, end: datetime) -> float:
        minutes = (end - begin) / MINUTE
        return float(Exposure(self.calendar, begin, end).between(0, minutes)[0] @ self.congestion / minutes)

    def times(self, positions: Sequence[Position]) -> Times:
        return travel_times(self.region, positions)


def _by_owner(rows: Iterable[tuple[int, str, int]]) -> Skills:
    skills: Skills = defaultdict(dict)
    for owner, name, level in rows:
        skills[owner][name] = level
    return skills
