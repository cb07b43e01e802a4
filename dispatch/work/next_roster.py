"""New hours for the technicians, from a date on. They wait in `Region.next_roster`, where later days read them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Self

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Conflict, Refused
from dispatch.models import Region, Technician
from dispatch.models.fields import validate_year
from dispatch.money.calendar import MINUTE
from dispatch.work.roster import Roster

DAY_MINUTES = 24 * 60
LEADS, USUAL_LEAD = range(15, 181), 30  # minutes from the planning time to the first shift


def minutes_of(clock: time) -> int:
    return 60 * clock.hour + clock.minute


def clock_at(minutes: int) -> time:
    return time(*divmod(minutes % DAY_MINUTES, 60))


@dataclass(frozen=True)
class Hours:
    """When one technician works."""

    start: int  # minutes after midnight
    length: int
    days: str  # as digits, Monday being 1

    @classmethod
    def of(cls, person: Technician, region: Region) -> Self:
        start, planned = minutes_of(person.shift_start), region.planned_days or "1234567"
        days = "".join(day for day in planned if day in (person.working_days or planned))
        return cls(start, (minutes_of(person.shift_end) - start) % DAY_MINUTES, days)

    @property
    def clocks(self) -> tuple[time, time]:
        return clock_at(self.start), clock_at(self.start + self.length)


def in_force(region: Region) -> dict[int, Hours]:
    return {person.pk: Hours.of(person, region) for person in region.technicians.filter(active=True)}


def is_for(people: Mapping[int, Hours], roster: Mapping[int, Hours]) -> bool:
    """Whether a roster gives just these people as many hours and days as they have."""
    had, given = ({pk: (each.length, len(each.days)) for pk, each in hours.items()} for hours in (people, roster))
    return had == given


def never_planned(roster: Roster) -> list[str]:
    """The names of those who work only on days that get no plan."""
    return [person.name for person in roster.technicians if not Hours.of(person, roster.region).days]


def planning_minute(region: Region, before: Mapping[int, Hours], after: Mapping[int, Hours]) -> int:
    """It keeps its lead on the earliest shift, if that was a sensible one."""
    lead = min(each.start for each in before.values()) - minutes_of(region.planning_time)
    return max(0, min(each.start for each in after.values()) - (lead if lead in LEADS else USUAL_LEAD))


@transaction.atomic
def set_next_roster(region: Region, hours: Mapping[int, Hours], since: date) -> None:
    """`hours` is by technician's id. Breaks move with their shifts. It takes the place of any that was waiting."""
    region.lock()
    start_next_roster(region)
    validate_year(since)
    if since < region.today() or (since == region.today() and region.plans.filter(date=since).exists()):
        raise Refused(_("A roster cannot begin in the past, nor today once today has a plan."))
    people = region.technicians.filter(active=True).in_bulk()
    if not is_for(before := in_force(region), hours):
        raise Conflict(_("The technicians or their hours have changed since this was worked out. Search again."))
    has_new_days = any(hours[pk].days != before[pk].days for pk in people)
    worked = "".join(sorted({day for each in hours.values() for day in each.days}.difference(region.working_days)))
    extra_days = worked if has_new_days and region.planned_days else region.extra_days
    region.next_roster = {
        "since": since.isoformat(),
        "region": {
            "planning_time": clock_at(planning_minute(region, before, hours)).isoformat(),
            "extra_days": extra_days,
        },
        "technicians": {str(pk): _moved(person, hours[pk], has_new_days) for pk, person in people.items()},
        "before": {str(pk): person.timetable for pk, person in people.items()},
    }
    region.save(update_fields=["next_roster"])
    start_next_roster(region)


@transaction.atomic
def drop_next_roster(region: Region) -> None:
    region.lock()
    start_next_roster(region)
    region.next_roster = None
    region.save(update_fields=["next_roster"])


def start_next_roster(region: Region) -> None:
    """Writes it into the rows, once its day has come and last night's shifts are over."""
    if not region.next_roster or (since := date.fromisoformat(region.next_roster["since"])) > region.today():
        return
    with transaction.atomic():
        region.lock()
        region.refresh_from_db()
        people = list(region.technicians.all())
        if not region.next_roster or any(_is_out_from_before(person, region, since) for person in people):
            return
        for person in people:
            person.as_on(since, region).save()
        vars(region).update(vars(region.as_on(since)), next_roster=None)
        region.save()


def _is_out_from_before(person: Technician, region: Region, since: date) -> bool:
    ends = datetime.combine(since, person.shift_end, region.zone) + person.overtime_minutes * MINUTE
    return person.active and person.shift_end < person.shift_start and timezone.now() < ends


def _moved(person: Technician, hours: Hours, with_days: bool) -> dict[str, str]:
    later = hours.start - minutes_of(person.shift_start)
    clocks = ("shift_start", "shift_end", "break_earliest", "break_latest")
    values = {name: clock_at(minutes_of(getattr(person, name)) + later).isoformat() for name in clocks}
    return values | ({"working_days": hours.days} if with_days and hours.days else {})
