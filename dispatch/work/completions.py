"""Recording that a task was done or put off, by a technician's taps or a dispatcher's word."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.errors import Refused
from dispatch.models import Camera, Completion, Fault, HoldReason, Postponement, Routine, Tap, Visit
from dispatch.money.calendar import Calendar
from dispatch.money.duties import Task, tasks_of
from dispatch.work.faults import close_fault, fault_type, new_fault
from dispatch.work.visits import standing_taps


def follow_taps(visit: Visit) -> None:
    """Brings the record of a task's visit into line with its taps, whatever was undone or came late."""
    latest = {tap.kind: tap for tap in standing_taps(visit)}
    done, failed = latest.get(Tap.Kind.FIXED), latest.get(Tap.Kind.FAILED)
    whose = {"routine": visit.stop.routine, "camera": visit.camera, "visit": visit}
    known = Completion.objects.filter(visit=visit).first()
    if known and not (done and done.failed_items == known.failed_items):
        _erase(known)
        known = None
    if done and not known:
        details = {"date": visit.region.date_at(done.at), "due": visit.stop.due, "failed_items": done.failed_items}
        completion = Completion.objects.create(**whose, **details, user=done.user)
        completion.faults.set(_faults_found(completion, done.at))
    Postponement.objects.filter(visit=visit).delete()
    if failed and not done:
        asked = failed.hold_until if failed.reason in HoldReason.values else None
        until = max(Calendar(visit.region).next_working_day(visit.date), asked or date.min)
        Postponement.objects.create(**whose, until=until, user=failed.user)


@transaction.atomic
def complete(routine: Routine, camera: Camera, day: date | None, user: Any) -> Completion:
    """For work that no phone recorded. Saying it twice changes nothing."""
    routine.region.lock()
    task, day = _task(routine, camera), day or routine.region.today()
    if day > routine.region.today():
        raise Refused(_("A task cannot be done on a day that is still to come."))
    if same := routine.completions.filter(camera=camera, date=day).first():
        return same
    if task.last_done and task.last_done > day:
        names = {"task": f"{camera.code} · {routine}", "day": display.day(task.last_done)}
        raise Refused(_("%(task)s has been done since, on %(day)s.") % names)
    return routine.completions.create(camera=camera, date=day, due=task.due, user=user)


@transaction.atomic
def withdraw_completion(completion: Completion) -> None:
    completion.routine.region.lock()
    if completion.visit_id:
        raise Refused(_("%s was recorded by a tap. Take that back on the board of its day.") % completion)
    _erase(completion)


@transaction.atomic
def put_off(routine: Routine, camera: Camera, until: date | None, user: Any) -> None:
    """It keeps its due date. With no day, it may be planned again at once."""
    routine.region.lock()
    if until and until <= routine.region.today():
        raise Refused(_("Choose a day after today."))
    _task(routine, camera)
    routine.postponements.filter(camera=camera).delete()
    if until:
        routine.postponements.create(camera=camera, until=until, user=user)


def _task(routine: Routine, camera: Camera) -> Task:
    if not routine.active or not (task := next(tasks_of(routine, [camera.pk]), None)):
        raise Refused(_("“%(routine)s” is not done at %(camera)s.") % {"routine": routine, "camera": camera.code})
    return task


def _faults_found(completion: Completion, at: datetime) -> Iterator[Fault]:
    routine = completion.routine
    types = routine.region.fault_types.in_bulk()
    named = routine.earlier_items | dict(routine.checklist.values_list("text", "fault_type"))
    for text in completion.failed_items:
        kind = types.get(named.get(text)) or fault_type(routine.region, routine.name, lanes_down=0)
        fault = new_fault(completion.camera, kind, reported_at=at, description=f"{routine}: ✕ {text}")
        fault.save()
        yield fault


def _erase(completion: Completion) -> None:
    for fault in completion.faults.all():
        close_fault(fault, Fault.Outcome.CANCELLED)
    completion.delete()
