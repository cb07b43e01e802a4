"""Recording what technicians do. A tap may come late, twice or out of order, and none is lost."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Fault, HoldReason, Stop, Tap, Visit
from dispatch.models.fields import REPAIR_MINUTES
from dispatch.money.calendar import DAY, MINUTE, Calendar
from dispatch.work.estimates import Estimates


@dataclass(frozen=True)
class Press:
    key: UUID
    kind: str
    at: datetime | None = None
    reason: str = ""
    hold_until: date | None = None
    note: str = ""


@transaction.atomic
def record_tap(stop: Stop, press: Press, user: Any) -> Visit:
    """`stop` may be of a version that has been superseded since: the work was done all the same."""
    plan = stop.route.plan
    plan.region.lock()
    if earlier := Tap.objects.filter(key=press.key).first():
        if earlier.visit.technician_id != stop.route.technician_id or earlier.visit.camera_id != stop.camera_id:
            raise Refused(_("This tap's key has been used for another stop."))
        return earlier.visit
    if plan.published_at is None:
        raise Refused(_("This stop is in a plan that has not been published."))
    now = timezone.now()
    # A phone's clock can be anything. A time in the future, or long before the plan, gives way to the server's.
    at = press.at if press.at and plan.snapshot.origin - DAY <= press.at <= now else now
    visit = _visit_for(stop, at)
    was = visit.state
    tap = visit.taps.create(**vars(press) | {"at": at}, user=user)
    _replay(visit)
    _drop_earlier_drives(visit, at)
    if visit.state == Visit.State.FIXED:
        _close_faults(visit, newly=was != Visit.State.FIXED)
    elif tap.kind == Tap.Kind.FAILED and tap.reason in HoldReason.values:
        _hold_faults(visit, tap)
    return visit


def _visit_for(stop: Stop, at: datetime) -> Visit:
    """Visits that the stop's plan already knew of are other, earlier calls at the same camera."""
    plan = stop.route.plan
    call = {"region": plan.region, "date": plan.date, "technician": stop.route.technician, "camera": stop.camera}
    known = Visit.objects.filter(**call).exclude(pk__in=plan.snapshot.settled_visits).order_by("pk").first()
    return known or Visit.objects.create(**call, stop=stop, began_at=at)


def _replay(visit: Visit) -> None:
    """The state follows from all the taps by their own times, whatever order they arrived in."""
    taps = list(visit.taps.all())
    first = {tap.kind: tap.at for tap in reversed(taps)}
    visit.began_at = taps[0].at
    visit.departed_at = max((tap.at for tap in taps if tap.kind == Tap.Kind.ON_WAY), default=None)
    visit.started_at = first.get(Tap.Kind.STARTED)
    visit.finished_at = first.get(Tap.Kind.FIXED) or first.get(Tap.Kind.FAILED)
    furthest = (Tap.Kind.FIXED, Tap.Kind.FAILED, Tap.Kind.STARTED, Tap.Kind.ON_WAY)
    visit.state = next(kind.value for kind in furthest if kind in first)
    if visit.state == Visit.State.ON_WAY and visit.departed_at:
        visit.began_at = visit.departed_at  # an earlier drive was given up
    visit.save()


def _drop_earlier_drives(visit: Visit, at: datetime) -> None:
    """Nobody drives to two places: a drive is given up by any later tap elsewhere."""
    others = Visit.objects.filter(technician=visit.technician_id, date=visit.date).exclude(pk=visit.pk)
    others.filter(state=Visit.State.ON_WAY, began_at__lte=at).update(state=Visit.State.DROPPED)
    if visit.state == Visit.State.ON_WAY and others.filter(began_at__gt=visit.began_at).exists():
        visit.state = Visit.State.DROPPED
        visit.save()


def _faults(visit: Visit) -> list[Fault]:
    info = visit.stop.route.plan.snapshot.job_info[visit.stop.code]
    return list(Fault.objects.filter(pk__in=info.faults).select_for_update(of=("self",)).order_by("pk"))


def _close_faults(visit: Visit, newly: bool) -> None:
    """Closes the stop's faults, sharing the time on site among them by their estimates."""
    assert visit.finished_at is not None
    faults, usual = _faults(visit), Estimates(visit.region)
    estimates = [usual.minutes(fault) or 1 for fault in faults] if len(faults) > 1 else [1.0] * len(faults)
    on_site = (visit.finished_at - visit.started_at) / MINUTE if visit.started_at else 0
    for fault, estimate in zip(faults, estimates, strict=True):
        before = (fault.finished_at, fault.actual_minutes)
        if newly and fault.finished_at is None:
            fault.finished_at, fault.outcome = max(visit.finished_at, fault.reported_at), Fault.Outcome.FIXED
        # Started and Fixed pressed together, or a day apart, are no measure of the repair.
        if fault.finished_at and fault.actual_minutes is None and 1 <= on_site <= REPAIR_MINUTES.most:
            fault.actual_minutes = round(on_site * estimate / sum(estimates), 1)
        if (fault.finished_at, fault.actual_minutes) != before:
            fault.save()


def _hold_faults(visit: Visit, tap: Tap) -> None:
    soonest = Calendar(visit.region).next_working_day(visit.date)
    for fault in _faults(visit):
        if fault.finished_at is None:
            fault.hold_reason = tap.reason
            fault.hold_until = tap.hold_until if tap.hold_until and tap.hold_until > visit.date else soonest
            fault.save()
