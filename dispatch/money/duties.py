"""When planned work and verifications fall due, and how much of them a period saw done."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from django.db.models import F, Max, Q
from django.utils.translation import gettext as _

from dispatch.models import Certificate, Postponement, Region, Routine
from dispatch.models.fields import RepairKey, task_key
from dispatch.money.calendar import DAY, Calendar


class Task(NamedTuple):
    """The next time that a routine is to be done at one camera."""

    routine: Routine
    camera: int
    due: date
    last_done: date | None

    @property
    def key(self) -> RepairKey:
        return task_key(self.camera, self.routine.pk)

    @property
    def is_of_first_round(self) -> bool:
        return self.last_done is None and self.due == self.routine.first_due


@dataclass(frozen=True)
class Duty:
    """One routine in one period. A closed month keeps these."""

    routine: str  # its name; empty for the verifications
    due: int
    done: int
    late: int  # of those due: done after their day, or not done and past it

    @property
    def name(self) -> str:
        return self.routine or _("Legal verification")


def open_tasks(region: Region, among: Any = None) -> list[Task]:
    """`among` has the ids of the only cameras of interest."""
    return [task for routine in region.routines.filter(active=True) for task in tasks_of(routine, among)]


def put_off_until(region: Region, day: date) -> dict[RepairKey, date]:
    """The tasks that may not be planned on this day."""
    waiting = Postponement.objects.filter(routine__region=region, until__gt=day).order_by("until")
    return {task_key(*ids): until for until, *ids in waiting.values_list("until", "camera", "routine")}


def tasks_of(routine: Routine, among: Any = None) -> Iterator[Task]:
    """A camera that enters service after the first round has a whole interval."""
    cameras = (routine.region.cameras if routine.everywhere else routine.cameras).filter(active=True).order_by("pk")
    completions = routine.completions.order_by()
    if among is not None:
        cameras, completions = cameras.filter(pk__in=among), completions.filter(camera__in=among)
    latest, due_after = dict(completions.values_list("camera").annotate(Max("date"))), cache(routine.due_after)
    for pk, since in cameras.values_list("pk", "in_service_from"):
        began = latest.get(pk) or (since if since and since > routine.first_due else None)
        yield Task(routine, pk, due_after(began) if began else routine.first_due, latest.get(pk))


def duties(region: Region, first: date, last: date) -> list[Duty]:
    """Those of which anything was due or done, up to today."""
    last = min(last, region.today())
    found = [*(_of_routine(routine, first, last) for routine in region.routines.all()), _verifying(region, first, last)]
    return [duty for duty in found if duty.due or duty.done]


class _Entry(NamedTuple):
    due: date | None
    done: date | None


def _of_routine(routine: Routine, first: date, last: date) -> Duty:
    completions = routine.completions.filter(Q(due__range=(first, last)) | Q(date__range=(first, last)))
    # Newest first, so that of two who did the same task the earlier stays.
    done = {(camera, due): _Entry(due, day) for camera, due, day in completions.values_list("camera", "due", "date")}
    waiting = [_Entry(task.due, None) for task in tasks_of(routine) if task.due < (routine.ended_on or date.max)]
    return _tally(routine.name, [*done.values(), *waiting], first, last, routine.region.today())


def _verifying(region: Region, first: date, last: date) -> Duty:
    calendar = Calendar(region)
    is_within = Q(verified_at__gte=calendar.at(first), verified_at__lt=calendar.at(last + DAY))
    certificates = Certificate.objects.filter(is_within | Q(replaces__range=(first, last)), camera__region=region)
    rows = certificates.exclude(replaces=F("valid_until")).values_list("replaces", "verified_at")  # not said again
    entries = [_Entry(due, region.date_at(at)) for due, at in rows]
    lapsing = region.cameras.filter(active=True, verified_until__range=(first, last))
    entries += [_Entry(due, None) for due in lapsing.values_list("verified_until", flat=True)]
    return _tally("", entries, first, last, region.today())


def _tally(name: str, entries: list[_Entry], first: date, last: date, today: date) -> Duty:
    lateness = [(done or today) > due for due, done in entries if due and first <= due <= last]
    return Duty(name, len(lateness), sum(first <= done <= last for _due, done in entries if done), sum(lateness))
