"""Where the taps leave the dispatcher in doubt: a stop that was never closed, and a technician who has gone quiet."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import uuid4

from django.db.models import Min
from django.utils import timezone

from dispatch.models import Stop, Tap, Visit
from dispatch.money.calendar import MINUTE
from dispatch.work.activity import Activity, due_at
from dispatch.work.presses import Press
from dispatch.work.progress import Progress, StopProgress, StopState
from dispatch.work.roster import Workday
from dispatch.work.taps import record_tap

QUIET = 90 * MINUTE  # past the time by which a tap should have come


@dataclass(frozen=True)
class Silence:
    name: str  # the technician's
    since: datetime


def unconfirmed(activity: Activity) -> list[Visit]:
    """Visits that may well have ended in a repair, though no tap says so."""

    def is_in_doubt(visit: Visit) -> bool:
        if visit.state == Visit.State.STARTED:
            return bool(visit.left_at) or not activity.is_attended(visit)
        return visit.state == Visit.State.DROPPED and visit.left_at is not None and visit.left_at >= due_at(visit)

    latest = {key: visit for visit in activity.visits if visit.date <= activity.day for key in visit.stop.work}
    return [
        visit
        for visit in dict.fromkeys(latest.values())
        if is_in_doubt(visit) and not visit.stop.minutes_left and activity.needed_by(visit, activity.day)
    ]


def confirm(visit: Visit, fixed: bool, user: Any) -> None:
    """A dispatcher's answer. Nobody knows when it ended, so that is taken to be when it was due to."""
    at = min(due_at(visit), visit.left_at or timezone.now())
    press = Press(uuid4(), Tap.Kind.FIXED if fixed else Tap.Kind.FAILED, at, guessed=True)
    record_tap(visit.stop, press, user)


def silences(activity: Activity, progress: Progress) -> Iterator[Silence]:
    """Of technicians on their shift who have work, and should have tapped long ago. `progress` is the published one."""
    first_due = None
    for technician, workday in activity.roster.workdays(activity.day).items():
        visits = activity.by_technician[technician]
        breaks = activity.breaks.get(technician, ())
        since = max([*(visit.tapped_at for visit in visits), *(each.end for each in breaks)], default=workday.start)
        to_do = [entry for entry in progress.get(technician, ()) if not entry.over]
        if not to_do or not since + QUIET < activity.now < workday.latest_end:
            continue
        first_due = _first_due(activity) if first_due is None else first_due
        if _tap_due(activity, workday, to_do, since, first_due) + QUIET < activity.now:
            yield Silence(workday.name, since)


def _tap_due(
    activity: Activity,
    workday: Workday,
    to_do: list[StopProgress],
    since: datetime,
    first_due: dict[tuple[int, int], datetime],
) -> datetime:
    for entry in to_do:
        if entry.visit and entry.is_in_hand:
            return due_at(entry.visit) + workday.break_minutes * MINUTE
    pending = [entry.stop for entry in to_do if entry.state == StopState.PENDING]
    if not pending:
        return activity.now
    # A replan moves every stop later, and must not hide that nothing has been heard.
    tried = {visit.camera_id for visit in activity.by_technician[workday.technician] if visit.finished_at}
    planned = min(
        stop.finish if stop.camera_id in tried else first_due.get((workday.technician, stop.camera_id), stop.finish)
        for stop in pending
    )
    return max(planned, since + (pending[0].finish - pending[0].departure))


def _first_due(activity: Activity) -> dict[tuple[int, int], datetime]:
    """By technician and camera, the earliest finish that any published version gave."""
    plans = activity.region.plans.filter(date=activity.day, published_at__isnull=False)
    stops = Stop.objects.filter(route__plan__in=plans).order_by().values_list("route__technician", "camera")
    return {(technician, camera): finish for technician, camera, finish in stops.annotate(Min("finish"))}
