"""A plan together with what has happened since: how each technician's stops stand, in order."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from dispatch.models import Camera, Plan, Region, Stop, Tap, Visit
from dispatch.models.fields import RepairKey
from dispatch.money.calendar import DAY
from dispatch.work.activity import Activity
from dispatch.work.visits import standing_taps


class StopState(models.TextChoices):
    PENDING = "pending", _("To do")
    ON_WAY = "on_way", _("On the way")
    STARTED = "started", _("Started")
    FIXED = "fixed", _("Fixed")
    FAILED = "failed", _("Could not fix")
    MOOT = "moot", _("Not needed")
    TAKEN = "taken", _("Someone else has it")
    OFF = "off", _("Off duty")


def label_of(state: str, stop: Stop) -> str:
    """Where a task has another word than a repair."""
    labels = {
        StopState.FIXED.value: _("Done"),
        StopState.FAILED.value: _("Could not do it"),
        StopState.MOOT.value: _("Put off or done"),
    }
    return str(labels.get(state, "")) if stop.routine_id else ""


@dataclass(frozen=True)
class StopProgress:
    stop: Stop  # what a tap is sent to
    visit: Visit | None
    planned: bool  # it is one of this plan's stops, and not work that was already under way
    state: StopState
    needed: set[RepairKey]  # those of its repairs that are still this technician's to do

    @property
    def label(self) -> str:
        if self.state == StopState.FAILED and self.taps and self.taps[-1].reason == Tap.Reason.TIME:
            return str(_("Done for today") if self.stop.minutes_left else _("Not finished today"))
        return label_of(self.state, self.stop) or str(self.state.label)

    @property
    def taps(self) -> list[Tap]:
        return standing_taps(self.visit) if self.visit else []

    @property
    def begun(self) -> bool:
        return self.state in (StopState.ON_WAY, StopState.STARTED, StopState.FIXED, StopState.FAILED)

    @property
    def is_in_hand(self) -> bool:
        """Its technician is on the way or on site, and no tap has shown them elsewhere since."""
        return self.begun and not self.over and self.visit is not None and not self.visit.left_at

    @property
    def is_needless(self) -> bool:
        """Its technician is on site, though its faults have been closed or put on hold."""
        return self.state == StopState.STARTED and not self.needed

    @property
    def over(self) -> bool:
        return self.state not in (StopState.PENDING, StopState.ON_WAY, StopState.STARTED)


STOP_FIELDS = [field.attname for field in Stop._meta.concrete_fields]
Progress = dict[int, list[StopProgress]]  # by technician's id


def published(region: Region, day: date) -> Plan | None:
    return region.plans.filter(date=day, state=Plan.State.PUBLISHED).first()


def progress_of(plan: Plan, activity: Activity) -> Progress:
    """For each technician, first the visits that the plan does not list, then its own stops.

    Where last night's plan and today's both have a repair, see `_kept_by_night`.
    """
    progress = _progress(plan, activity, last_nights(activity))
    following = published(plan.region, plan.date + DAY) if plan.date + DAY == plan.region.today() else None
    if following is None:
        return progress
    handed_on = _routed(following) - _kept_by_night(plan, progress, activity).keys()
    return {owner: [_without(entry, handed_on) for entry in own] for owner, own in progress.items()}


def last_nights(activity: Activity) -> dict[RepairKey, Stop]:
    """The repairs that technicians who are still out from the day before have yet to do, and have time for."""
    eve = activity.day - DAY
    since = max(activity.now, activity.roster.calendar.at(activity.day))
    still_out = {pk for pk, workday in activity.roster.workdays(eve).items() if workday.latest_end > since}
    if not still_out or (plan := published(activity.region, eve)) is None:
        return {}
    progress = {owner: own for owner, own in _progress(plan, activity, ()).items() if owner in still_out}
    return _kept_by_night(plan, progress, activity)


def _kept_by_night(night: Plan, progress: Progress, activity: Activity) -> dict[RepairKey, Stop]:
    """What it can still reach, unless the morning's plan has since been published with that in a route."""
    morning = published(night.region, night.date + DAY)
    is_later = morning and morning.published_at and night.published_at and morning.published_at > night.published_at
    given_away = _routed(morning) if morning and is_later else set()
    return {key: stop for key, stop in _within_reach(progress, activity, night.date).items() if key not in given_away}


def _routed(plan: Plan) -> set[RepairKey]:
    """With those that stay with whoever had set out for them when it was made."""
    kept = Visit.objects.filter(pk__in=plan.snapshot.settled_visits, finished_at=None, called_off_at=None)
    stops = Stop.objects.filter(route__plan=plan), Stop.objects.filter(pk__in=kept.values("stop"))
    return {key for some in stops for stop in some.only("camera", "types", "routine") for key in stop.work}


def _within_reach(progress: Progress, activity: Activity, day: date) -> dict[RepairKey, Stop]:
    reached: dict[RepairKey, Stop] = {}
    for technician, workday in activity.roster.workdays(day).items():
        own = progress.get(technician, [])
        busy = [activity.free_at(entry.visit) for entry in own if entry.visit and entry.begun]
        clock = max(activity.now, workday.start, *busy)
        for entry in (entry for entry in own if entry.state == StopState.PENDING):
            clock += entry.stop.finish - entry.stop.departure
            if clock <= workday.latest_end:
                reached |= dict.fromkeys(entry.needed, entry.stop)
    return reached


def _progress(plan: Plan, activity: Activity, elsewhere: Collection[RepairKey]) -> Progress:
    is_history = (plan.region.today() - plan.date).days > 1  # its stops are shown as they were left
    progress = defaultdict(list)
    for technician, stop, visit, planned in _stops_and_visits(plan, activity):
        if is_history:
            state = visit.state if visit and visit.state != Visit.State.DROPPED else StopState.PENDING
            progress[technician].append(StopProgress(stop, visit, planned, StopState(state), stop.work))
            continue
        needed = activity.needed(stop, plan.date)
        if visit and visit.unfinished and visit.stop_id == stop.pk:
            needed &= activity.needed_by(visit)
        own = {key for key in needed if activity.under_way.get(key, visit) == visit}
        entry = StopProgress(stop, visit, planned, _state(activity, plan.date, technician, visit, needed, own), own)
        progress[technician].append(_without(entry, elsewhere))
    return progress


def with_cameras(progress: Progress) -> Progress:
    """For pages that show each stop's camera as it is now."""
    stops = [entry.stop for own in progress.values() for entry in own]
    cameras = Camera.objects.in_bulk({stop.camera_id for stop in stops})  # prefetching 1,000 is too much for SQLite
    for stop in stops:
        stop.camera = cameras[stop.camera_id]
    return progress


def stops_of(plan: Plan) -> list[Stop]:
    routes = plan.unpack().routes.in_bulk()
    rows = _stop_rows(plan.snapshot_id, tuple(routes))
    stops = [Stop.from_db(plan._state.db, STOP_FIELDS, row) for row in rows]
    for stop in stops:
        stop.route = routes[stop.route_id]
    return stops


@lru_cache(maxsize=4)  # parsing their times takes long, and an edit replaces a route in place of changing it
def _stop_rows(_snapshot: object, routes: tuple[int, ...]) -> list[tuple[Any, ...]]:
    return list(Stop.objects.filter(route__in=routes).values_list(*STOP_FIELDS))


def as_planned(plan: Plan) -> Progress:
    """As though nothing had happened yet."""
    progress = defaultdict(list)
    for stop in stops_of(plan):
        progress[stop.route.technician_id].append(StopProgress(stop, None, True, StopState.PENDING, stop.work))
    return progress


def _stops_and_visits(plan: Plan, activity: Activity) -> Iterator[tuple[int, Stop, Visit | None, bool]]:
    stops = stops_of(plan)
    by_repair = {(stop.route.technician_id, key): stop for stop in stops for key in stop.work}
    in_problem = {key for info in plan.snapshot.job_info.values() for key in info.repairs}
    in_problem |= {info.key for info in plan.snapshot.task_info.values()}
    settled, made_to = set(plan.snapshot.settled_visits), dict[Stop, Visit]()
    for visit in (visit for visit in activity.visits if visit.date == plan.date):
        keys = ((visit.technician_id, key) for key in sorted(visit.stop.work))
        stop = None if visit.pk in settled else next(filter(None, map(by_repair.get, keys)), None)
        if stop and stop not in made_to:
            made_to[stop] = visit
            continue
        # A stop that was under way when the plan was made stays with its technician, though they turn elsewhere.
        kept = visit.pk in settled and not visit.called_off_at and in_problem.isdisjoint(visit.stop.work)
        if (
            visit.finished_at
            or kept
            or (activity.is_attended(visit) and visit.started_at)
            or activity.is_under_way(visit)
        ):
            visit.stop.camera = visit.camera
            yield visit.technician_id, visit.stop, visit, False
    for stop in stops:
        yield stop.route.technician_id, stop, made_to.get(stop), True


def _state(
    activity: Activity, day: date, technician: int, visit: Visit | None, needed: set[RepairKey], own: set[RepairKey]
) -> StopState:
    if visit and (visit.finished_at or activity.is_under_way(visit)):
        return StopState(visit.state)
    if not needed:  # a camera often comes back just before whoever repaired it says so
        on_site = visit and visit.started_at and not visit.left_at and activity.is_attended(visit)
        return StopState.STARTED if on_site else StopState.MOOT
    if not own:
        return StopState.TAKEN
    if technician not in activity.roster.workdays(day):
        return StopState.OFF
    return StopState.STARTED if visit and visit.started_at and not visit.called_off_at else StopState.PENDING


def _without(entry: StopProgress, taken: Collection[RepairKey]) -> StopProgress:
    if entry.state != StopState.PENDING or entry.needed.isdisjoint(taken):
        return entry
    needed = entry.needed.difference(taken)
    return replace(entry, needed=needed, state=StopState.PENDING if needed else StopState.TAKEN)
