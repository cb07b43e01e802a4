"""Reads from the database how a day stands: who is free, and what is still to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import QuerySet
from django.utils import timezone

from dispatch.models import Fault, Region, Visit
from dispatch.money.calendar import DAY, HOUR
from dispatch.planning.crews import CrewState, crew_state, fresh
from dispatch.planning.facts import Facts
from dispatch.planning.repairs import History, Repair, repairs_of
from dispatch.planning.shortlist import Candidate, shortlist
from dispatch.work.activity import Activity
from dispatch.work.progress import last_nights, published
from dispatch.work.remaining import begun_repairs
from dispatch.work.waits import waits

RETRY_AFTER = HOUR  # or whoever could not fix a camera would be sent straight back to it, being nearest
HANDOVER = 4 * HOUR  # before today's first shift, from which today's plan may matter more than last night's


@dataclass(frozen=True)
class Window:
    """The part of a day that can still be planned."""

    origin: datetime
    end: datetime
    live: bool  # the day is being worked now, and is not just a date on the calendar


@dataclass(frozen=True)
class Situation:
    """A day as it stands at one moment, `origin`."""

    day: date
    origin: datetime
    end: datetime  # of the last shift
    crews: Sequence[CrewState]  # of those who have time left
    repairs: Sequence[Repair]
    settled_visits: Sequence[int] = ()
    tasks: Sequence[Candidate] = ()


def window(facts: Facts, day: date) -> Window:
    now = timezone.now().replace(second=0, microsecond=0)
    workdays = facts.roster.workdays(day).values()
    start = min((workday.start for workday in workdays), default=facts.calendar.at(day))
    end = max((workday.end for workday in workdays), default=facts.calendar.at(day + DAY))
    is_out = start <= now < (facts.roster.latest_end(day) or end)
    live = day == facts.region.date_at(now) or is_out  # a night shift outlasts its date
    origin = max(start, now) if live else start
    return Window(origin, end if end > origin else origin + HOUR, live)


def situation(facts: Facts, day: date) -> Situation:
    span, activity = window(facts, day), Activity(facts.roster, day)
    crews = crews_of(facts, span, activity)
    visits = [visit.pk for own in activity.by_technician.values() for visit in own] if span.live else []
    repairs = waiting_repairs(facts, span, activity, list(open_faults(facts.region, span)))
    tasks = shortlist(facts, activity, crews, repairs) if span.live or day > facts.region.today() else []
    return Situation(day, span.origin, span.end, crews, repairs, sorted(visits), tasks)


def crews_of(facts: Facts, span: Window, activity: Activity) -> list[CrewState]:
    """Of those who have time left."""
    workdays = facts.roster.workdays(activity.day).values()
    states = (crew_state(each, span.origin, activity) if span.live else fresh(each) for each in workdays)
    return [state for state in states if state.has_time]


def waiting_repairs(
    facts: Facts, span: Window, activity: Activity, faults: Sequence[Fault], through: date | None = None
) -> list[Repair]:
    """Of the day's `faults`, those that are not on hold, given time to recover or in somebody's hands already.

    Looking ahead `through` a later day, a hold or a wait that ends by then only puts its repair off.
    """
    day, left_alone = activity.day, waits(faults, activity.now)
    faults = [fault for fault in faults if through or fault.repair not in left_alone]
    unheld = [fault for fault in faults if not fault.is_held(through or day)]
    held = [fault for fault in faults if fault.is_held(through or day)]
    if not span.live and day < facts.region.today():
        return repairs_of(facts, day, span.origin, unheld, History(staying=held))
    in_hand = {key: visit.stop for key, visit in activity.under_way.items()} | last_nights(activity)
    waiting = [fault for fault in unheld if fault.repair not in in_hand]
    only_begun = [fault for fault in unheld if fault.repair in in_hand and in_hand[fault.repair].minutes_left]
    retry_at = {
        key: visit.finished_at + RETRY_AFTER
        for visit in activity.visits
        if visit.state == Visit.State.FAILED and visit.finished_at
        if visit.finished_at + RETRY_AFTER > facts.calendar.at(day)
        for key in visit.stop.repairs
    }
    holds = [(fault.repair, fault.hold_until) for fault in unheld if fault.hold_until and fault.is_held(day)]
    retry_at |= left_alone | {key: facts.calendar.at(until) for key, until in sorted(holds)}
    history = History(begun_repairs(waiting), retry_at, [*held, *only_begun])
    return repairs_of(facts, day, span.origin, waiting, history)


def open_faults(region: Region, span: Window) -> QuerySet[Fault]:
    """The faults that the day has to deal with, held ones too. For a past day, those that were open then."""
    faults = region.faults.filter(camera__active=True).select_related("camera", "type").prefetch_related("pinned_to")
    if span.live:
        return faults.open().filter(reported_at__lt=span.end)
    return faults.open_between(span.origin, span.end).exclude(outcome=Fault.Outcome.CANCELLED)


def live_days(facts: Facts) -> list[date]:
    """Today, after yesterday if its night shift is still out."""
    today = facts.region.today()
    was_worked = facts.calendar.is_working_day(today - DAY) or published(facts.region, today - DAY)
    return [today - DAY, today] if was_worked and window(facts, today - DAY).live else [today]


def current_day(region: Region) -> date:
    """The day that is meant when none is named: last night's while it is out, until today's is about to begin."""
    facts = Facts(region)
    days, today = live_days(facts), region.today()
    if starts := [workday.start for workday in facts.roster.workdays(today).values()]:
        planned = max(facts.calendar.at(today, region.as_on(today).planning_time), min(starts) - HANDOVER)
        if timezone.now() >= min(planned, *starts):
            return today
    return days[0]
