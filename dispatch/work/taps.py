"""Recording what technicians do. A tap may come late, twice, out of order or by mistake, and none is lost."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Fault, HoldReason, Photo, Stop, Tap, Technician, Visit
from dispatch.models.fault import FaultQuerySet
from dispatch.money.calendar import DAY, Calendar
from dispatch.work.activity import GRACE, covers_until
from dispatch.work.completions import follow_taps
from dispatch.work.estimates import Estimates
from dispatch.work.photos import MOST_PHOTOS, Picture
from dispatch.work.presses import Press
from dispatch.work.remaining import begun_repairs
from dispatch.work.verification import follow_verifications
from dispatch.work.visits import FURTHEST_FIRST, TappedDay, standing_taps


@transaction.atomic
def record_tap(stop: Stop, press: Press, user: Any, picture: Picture | None = None) -> Visit:
    """`stop` may be of a version that has been superseded since: the work was done all the same."""
    plan, technician = stop.route.plan, stop.route.technician
    plan.region.lock()
    if repeated := _known(press.key, stop):
        return repeated.visit
    if plan.published_at is None:
        raise Refused(_("This stop is in a plan that has not been published."))
    if (press.kind == Tap.Kind.PHOTO) != bool(picture):
        raise Refused(_("A photo comes in a tap of its own, of the kind “photo”."))
    now = timezone.now()
    # A phone's clock can be anything. A time in the future, or long before the plan, gives way to the server's.
    at = press.at if press.at and plan.snapshot.origin - DAY <= press.at <= now else now
    undone = _to_undo(stop, press) if press.kind == Tap.Kind.UNDO else None
    undoes = (undone.key if undone else press.undoes) if press.kind == Tap.Kind.UNDO else None
    visit = undone.visit if undone else _visit_for(stop, at, is_at_work=press.kind in FURTHEST_FIRST)
    stood = undone in standing_taps(visit)
    was_measured = TappedDay(technician, plan.date).measured(visit.pk) is not None
    left = press.minutes_left if press.kind == Tap.Kind.FAILED else None
    items = list(dict.fromkeys(press.failed_items)) if press.kind == Tap.Kind.FIXED and stop.routine_id else []
    details = replace(press, at=at, undoes=undoes, minutes_left=left, failed_items=items)
    tap = visit.taps.create(**vars(details), user=user)
    if picture:
        _keep(picture, tap)
    elif undone:
        Photo.objects.filter(tap=undone).delete()

    day = TappedDay(technician, plan.date)
    day.replay()
    visit = day.visits[visit.pk]
    if stop.routine_id:
        follow_taps(visit)
        return visit
    if undone and stood:
        _take_back(undone, visit)
    elif tap in day.taps:
        _carry_out(tap, visit)
    _time_repairs(visit, day.measured(visit.pk), was_measured)
    follow_verifications(plan.region, visit.camera)
    return visit


@contextmanager
def retiming(technician: Technician, days: Iterable[date]) -> Iterator[None]:
    """Around a change to a technician's breaks, which do not count as time on a repair."""
    tapped = {day: TappedDay(technician, day) for day in days}
    before = {pk: day.measured(pk) for day in tapped.values() for pk in day.visits}
    yield
    for day in (TappedDay(technician, day) for day in tapped):
        for pk, visit in day.visits.items():
            if (minutes := day.measured(pk)) != before[pk]:
                _time_repairs(visit, minutes, before[pk] is not None)


def visits_to(stop: Stop) -> list[Visit]:
    """Those that the stop's plan already knew of are other, earlier visits to the same camera."""
    plan = stop.route.plan
    visits = stop.route.technician.visits.filter(date=plan.date, camera=stop.camera_id).select_related("stop")
    own = visits.exclude(pk__in=plan.snapshot.settled_visits).order_by("pk")
    return [visit for visit in own if visit.stop.work & stop.work]


def _known(key: UUID, stop: Stop) -> Tap | None:
    tap = Tap.objects.filter(key=key).first()
    if tap and (tap.visit.technician_id != stop.route.technician_id or tap.visit.camera_id != stop.camera_id):
        raise Refused(_("This tap's key has been used for another stop."))
    return tap


def _to_undo(stop: Stop, press: Press) -> Tap | None:
    """None if the tap that it names has not arrived yet. That one will then have no effect."""
    if press.undoes:
        return _known(press.undoes, stop)
    if taps := [tap for visit in visits_to(stop) for tap in standing_taps(visit)]:
        return max(taps, key=lambda tap: tap.pk)
    raise Refused(_("There is no tap to undo at %s.") % stop.code)


def _keep(picture: Picture, tap: Tap) -> None:
    if tap.visit.taps.filter(undoes=tap.key).exists():
        return
    if Photo.objects.filter(tap__visit=tap.visit).count() >= MOST_PHOTOS:
        raise Refused(_("A stop can have up to %(most)s photos.") % {"most": MOST_PHOTOS})
    Photo.objects.create(tap=tap, **picture._asdict())


def _visit_for(stop: Stop, at: datetime, is_at_work: bool) -> Visit:
    plan = stop.route.plan
    for visit in visits_to(stop):
        if visit.stop.route.plan.version < plan.version:  # the newer version knows more of the camera
            visit.stop = stop
        if is_at_work and visit.called_off_at and visit.called_off_at <= at:  # they went on with it after all
            visit.called_off_at = None
        visit.save()
        return visit
    return stop.route.technician.visits.create(
        region=plan.region, date=plan.date, camera_id=stop.camera_id, stop=stop, began_at=at
    )


def _faults(visit: Visit, at: datetime) -> FaultQuerySet:
    """The stop's own, and any more reports of the same outage that had come by then."""
    own = visit.camera.faults.filter(pk__in=visit.stop.faults)
    ended = max((fault.finished_at or at for fault in own), default=at)
    until = min(at, max(ended, covers_until(visit)))
    same = Q(pk__in=visit.stop.faults) | Q(type__in=visit.stop.types, reported_at__lte=until)
    return visit.camera.faults.filter(same).select_for_update(of=("self",)).order_by("reported_at", "pk")


def _carry_out(tap: Tap, visit: Visit) -> None:
    faults = [fault for fault in _faults(visit, tap.at).open() if not fault.reopened_at or fault.reopened_at <= tap.at]
    if tap.kind == Tap.Kind.FIXED:
        # One that was put on hold meanwhile was not part of the work, unless nothing else was.
        for fault in [fault for fault in faults if not fault.is_held(visit.date)] or faults:
            fault.finished_at, fault.outcome = max(tap.at, fault.reported_at), Fault.Outcome.FIXED
            fault.save()
    elif until := _hold_until(tap, visit):
        for fault in faults:
            fault.hold_until, fault.hold_reason = until, tap.reason
            fault.save()


def _take_back(tap: Tap, visit: Visit) -> None:
    """Undoes only what the tap did, and only where nobody has changed that since."""
    if tap.kind == Tap.Kind.FIXED:
        for fault in _faults(visit, tap.at).filter(outcome=Fault.Outcome.FIXED):
            if fault.finished_at == max(tap.at, fault.reported_at) and fault.camera.active:
                fault.finished_at, fault.outcome, fault.actual_minutes = None, "", None
                fault.save()
        # Someone may have said it twice, or a colleague may have said it too.
        for other in visit.camera.visits.filter(state=Visit.State.FIXED, date__gte=visit.date):
            for fixed in (each for each in standing_taps(other) if each.kind == Tap.Kind.FIXED):
                _carry_out(fixed, other)
    elif until := _hold_until(tap, visit):
        for fault in _faults(visit, timezone.now()).open().filter(hold_until=until, hold_reason=tap.reason):
            fault.hold_until, fault.hold_reason = None, ""
            fault.save()


def _hold_until(tap: Tap, visit: Visit) -> date | None:
    if tap.kind != Tap.Kind.FAILED or tap.reason not in HoldReason.values or visit.state == Visit.State.FIXED:
        return None
    if tap.hold_until and tap.hold_until > visit.date:
        return tap.hold_until
    return Calendar(visit.region).next_working_day(visit.date)


def _time_repairs(visit: Visit, minutes: float | None, was_measured: bool) -> None:
    """Shares the time on site among the stop's repairs by their estimates. Each repair's oldest fault keeps it."""
    if minutes is None and not was_measured:
        return
    own = visit.camera.faults.filter(pk__in=visit.stop.faults).select_related("type")
    oldest = list({fault.type_id: fault for fault in own.order_by("-reported_at", "-pk")}.values())
    if begun_repairs(oldest):  # this was only the last part
        minutes = None
    if all(fault.finished_at and fault.finished_at + GRACE < visit.tapped_at for fault in oldest):
        minutes = None  # the camera was back long before anyone said so
    usual = Estimates(visit.region)
    estimates = [usual.minutes(fault) or 1 for fault in oldest] if len(oldest) > 1 else [1.0] * len(oldest)
    for fault, estimate in zip(oldest, estimates, strict=True):
        actual = minutes and round(minutes * estimate / sum(estimates), 1)
        if fault.finished_at and fault.actual_minutes != actual and (was_measured or fault.actual_minutes is None):
            fault.actual_minutes = actual
            fault.save()
