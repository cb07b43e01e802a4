"""Who works when, and what they can do."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property

from dispatch.models import Absence, Booking, Campaign, RequiredSkill, ShiftChange, Technician, TechnicianSkill
from dispatch.models.fields import Position
from dispatch.money.calendar import MINUTE, Calendar, Shift

Skills = Mapping[str, int]


@dataclass(frozen=True)
class Workday:
    """One technician's day as it is rostered: all that a plan may know of them."""

    technician: int = field(compare=False)
    name: str
    base: Position
    end_position: Position | None
    start: datetime
    end: datetime
    break_window: tuple[datetime, datetime] | None
    break_minutes: int
    skills: Skills
    drive_cost: float = 0.0  # a minute, like the next
    overtime_cost: float = 0.0
    overtime_minutes: int = 0
    call_out_cost: float = 0.0

    @property
    def latest_end(self) -> datetime:
        return self.end + self.overtime_minutes * MINUTE


class Roster:
    """Each part is read once, and only if it is needed."""

    def __init__(self, calendar: Calendar) -> None:
        self.calendar, self.region = calendar, calendar.region
        self._absences_from = date.max
        self._absences: list[tuple[int, date, date]] = []
        self._bookings_from = date.max
        self._bookings: dict[date, list[Booking]] = {}
        self._changes_from = date.max
        self._changes: dict[tuple[int, date], ShiftChange] = {}
        self._workdays: dict[date, dict[int, Workday]] = {}

    @cached_property
    def technicians(self) -> list[Technician]:
        return list(self.region.technicians.filter(active=True))

    def rostered(self, day: date) -> list[Technician]:
        """Those who work on this day of the week, absent or not."""
        days = ((person, person.as_on(day, self.region).working_days or "1234567") for person in self.technicians)
        return [person for person, own in days if str(day.isoweekday()) in own]

    def absent(self, day: date) -> set[int]:
        """From repairs."""
        return self.off(day).union(self.booked(day))

    def booked(self, day: date) -> Mapping[int, Campaign]:
        """By technician's id."""
        return {each.technician_id: each.campaign for each in self.bookings(day) if not each.is_recalled}

    def bookings(self, day: date) -> list[Booking]:
        if day < self._bookings_from:
            self._bookings_from, self._bookings = day, {}
            for each in Booking.objects.filter(campaign__region=self.region, date__gte=day).select_related("campaign"):
                self._bookings.setdefault(each.date, []).append(each)
        return self._bookings.get(day, [])

    def off(self, day: date) -> set[int]:
        if day < self._absences_from:
            absences = Absence.objects.filter(technician__region=self.region, last_day__gte=day)
            self._absences_from, self._absences = day, list(absences.values_list("technician", "first_day", "last_day"))
        return {technician for technician, first, last in self._absences if first <= day <= last}

    def change(self, person: Technician, day: date) -> ShiftChange | None:
        if day < self._changes_from:
            changes = ShiftChange.objects.filter(technician__region=self.region, date__gte=day)
            self._changes_from, self._changes = day, {(each.technician_id, each.date): each for each in changes}
        return self._changes.get((person.pk, day))

    def shift(self, person: Technician, day: date) -> Shift:
        """With the day's own hours. Whoever comes after the break's window, or leaves within it, takes no break."""
        usual = self.calendar.shift(person, day)
        if (change := self.change(person, day)) is None:
            return usual
        start, window = change.starts_at or usual.start, usual.break_window
        end = max(start, change.ends_at or usual.end)
        return Shift(start, end, (max(start, window[0]), window[1]) if window and start <= window[1] < end else None)

    def on_duty(self, day: date) -> list[Technician]:
        absent = self.absent(day)
        return [technician for technician in self.rostered(day) if technician.pk not in absent]

    def workdays(self, day: date) -> dict[int, Workday]:
        """Of those on duty, by technician's id."""
        if day not in self._workdays:
            self._workdays[day] = {person.pk: self._workday(person, day) for person in self.on_duty(day)}
        return self._workdays[day]

    def latest_end(self, day: date) -> datetime | None:
        """When the last of those on duty must stop, if anyone is."""
        return max((workday.latest_end for workday in self.workdays(day).values()), default=None)

    def has_skills(self, technician: Technician, needed: Skills) -> bool:
        return all(self.skills_held[technician.pk].get(name, 0) >= level for name, level in needed.items())

    @cached_property
    def skills_held(self) -> Mapping[int, Skills]:
        rows = TechnicianSkill.objects.filter(technician__region=self.region)
        return _by_owner(rows.values_list("technician", "skill__name", "level"))

    @cached_property
    def skills_needed(self) -> Mapping[int, Skills]:
        """By fault type."""
        rows = RequiredSkill.objects.filter(fault_type__region=self.region)
        return _by_owner(rows.values_list("fault_type", "skill__name", "level"))

    def _workday(self, person: Technician, day: date) -> Workday:
        shift, change = self.shift(person, day), self.change(person, day)
        overtime = change.overtime_minutes if change else None
        return Workday(
            technician=person.pk,
            name=person.name,
            base=person.position,
            end_position=person.end_position,
            start=shift.start,
            end=shift.end,
            break_window=shift.break_window,
            break_minutes=person.break_minutes,
            skills=self.skills_held[person.pk],
            drive_cost=person.drive_cost_per_hour / 60,
            overtime_cost=person.overtime_cost_per_hour / 60,
            overtime_minutes=person.overtime_minutes if overtime is None else overtime,
            call_out_cost=person.call_out_cost,
        )


def _by_owner(rows: Iterable[tuple[int, str, int]]) -> Mapping[int, Skills]:
    skills: dict[int, dict[str, int]] = defaultdict(dict)
    for owner, name, level in sorted(rows):
        skills[owner][name] = level
    return skills
