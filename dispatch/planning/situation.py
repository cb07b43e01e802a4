"""Reads from the database how a day stands: who is free, and what is still to do."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import QuerySet
from django.utils import timezone

from dispatch.models import Fault, Plan, Region, Visit
from dispatch.money.calendar import DAY, HOUR
from dispatch.planning.compose import Situation
from dispatch.planning.crews import crew_state
from dispatch.planning.facts import Facts

RETRY_AFTER = HOUR  # or whoever could not fix a camera would be sent straight back to it, being nearest


@dataclass(frozen=True)
class Window:
    """The part of a day that can still be planned."""

    origin: datetime
    end: datetime
    live: bool  # the day is being worked now, and is not just a date on the calendar


def window(facts: Facts, day: date) -> Window:
    now = timezone.now().replace(second=0, microsecond=0)
    shifts = [facts.calendar.shift(technician, day) for technician in facts.on_duty(day)]
    start = min((shift.start for shift in shifts), default=facts.calendar.at(day))
    end = max((shift.end for shift in shifts), default=facts.calendar.at(day + DAY))
    live = day == facts.region.date_at(now) or start <= now < end  # a night shift outlasts its date
    origin = max(start, now) if live else start
    return Window(origin, end if end > origin else origin + HOUR, live)


def situation(facts: Facts, day: date) -> Situation:
    span = window(facts, day)
    # Visits are read first: a repair finished between the two reads is then left out, not planned again.
    visits = list(visits_on(facts.region, day)) if span.live else []
    under_way = {visit.camera_id for visit in visits if visit.under_way}
    crews = [
        crew_state(
            person, facts.calendar.shift(person, day), span.origin, [v for v in visits if v.technician_id == person.pk]
        )
        for person in facts.on_duty(day)
    ]
    return Situation(
        day,
        span.origin,
        span.end,
        [free for free in crews if free.free_at < free.until],
        [f for f in open_faults(facts.region, span) if not f.is_held(day) and f.camera_id not in under_way],
        replanning=bool(visits)
        or (span.live and span.origin <= timezone.now() and published(facts.region, day) is not None),
        settled_visits=[visit.pk for visit in visits],
        not_before={
            visit.camera_id: visit.finished_at + RETRY_AFTER
            for visit in visits
            if visit.state == Visit.State.FAILED and visit.finished_at
        },
    )


def open_faults(region: Region, span: Window) -> QuerySet[Fault]:
    """The faults that the day has to deal with, held ones too. For a past day, those that were open then."""
    faults = region.faults.filter(camera__active=True).select_related("camera", "type", "pinned_to")
    if span.live:
        return faults.open().filter(reported_at__lt=span.end)
    return faults.open_between(span.origin, span.end).exclude(outcome=Fault.Outcome.CANCELLED)


def visits_on(region: Region, day: date) -> QuerySet[Visit]:
    return region.visits.filter(date=day).exclude(state=Visit.State.DROPPED).select_related("stop", "camera")


def published(region: Region, day: date) -> Plan | None:
    return region.plans.filter(date=day, state=Plan.State.PUBLISHED).first()


def current_day(facts: Facts) -> date:
    """Today, unless last night's shift is still out and today's has not begun."""
    today = facts.region.today()
    if facts.calendar.is_working_day(today - DAY) or published(facts.region, today - DAY):
        now = timezone.now()
        begun = any(facts.calendar.shift(person, today).start <= now for person in facts.rostered(today))
        if not begun and window(facts, today - DAY).live:
            return today - DAY
    return today
