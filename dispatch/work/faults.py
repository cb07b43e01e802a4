"""Reporting, closing, reopening, pinning and holding faults."""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Camera, Fault, FaultType, Region, Technician
from dispatch.money.calendar import Calendar
from dispatch.work.roster import Roster

OF_THE_REPAIR = ("hold_until", "hold_reason", "pinned_to", "lanes_down")


@transaction.atomic
def report_fault(camera: Camera, type_name: str, **details: Any) -> tuple[Fault, bool]:
    """Returns the fault and whether it is new: a repeated `external_id` gives back the fault that has it."""
    region = camera.region
    region.lock()
    if details.get("external_id") and (known := region.faults.filter(external_id=details["external_id"]).first()):
        return known, False
    fault = Fault(region=region, camera=camera, type=fault_type(region, type_name), **details)
    if not camera.active:  # it is not expected to work, so it is not down
        fault.finished_at, fault.outcome = fault.reported_at, Fault.Outcome.REMOVED
    elif not fault.hold_until and (held := _same_repair(fault).filter(hold_until__gt=region.today()).first()):
        fault.hold_until, fault.hold_reason = held.hold_until, held.hold_reason  # one more alarm brings no parts
    fault.full_clean()
    fault.save()
    return fault, True


def fault_type(region: Region, name: str) -> FaultType:
    """The type of this name in any letter case, made if it is new: an unknown word must not lose a report."""
    known = {kind.name.casefold(): kind for kind in region.fault_types.all()}
    return known.get(name.casefold()) or region.fault_types.create(name=name)


@transaction.atomic
def close_fault(fault: Fault, outcome: str, at: datetime | None = None) -> Fault:
    """Closing a closed fault changes nothing."""
    fault = _locked(fault)
    if fault.finished_at is None:
        if at and at < fault.reported_at:
            raise Refused(_("A fault cannot be finished before it was reported."))
        fault.finished_at, fault.outcome = at or max(timezone.now(), fault.reported_at), outcome
        fault.save()
    return fault


@transaction.atomic
def reopen_fault(fault: Fault) -> Fault:
    """For a fault that was closed by mistake: its camera has been down all along. An open one stays as it is."""
    fault = _locked(fault)
    if fault.finished_at is not None:
        if not fault.camera.active:
            raise Refused(_("Camera %s is out of service. Put it back in service first.") % fault.camera.code)
        fault.finished_at, fault.outcome, fault.actual_minutes, fault.reopened_at = None, "", None, timezone.now()
        fault.save()
    return fault


@transaction.atomic
def amend_fault(fault: Fault, **changes: Any) -> Fault:
    """Changes only the given fields, so that a tap that has just closed the fault is not undone."""
    fault = _locked(fault)
    for name, value in changes.items():
        setattr(fault, name, value)
    fault.full_clean()
    fault.save()
    share_with_repair(fault, changes)
    return fault


def share_with_repair(fault: Fault, changed: Collection[str]) -> None:
    """What a repair stops, what it waits for and who must do it hold for all of its faults."""
    shared = {name: getattr(fault, name) for name in OF_THE_REPAIR if name in changed}
    for twin in _same_repair(fault).exclude(pk=fault.pk) if shared and not fault.finished_at else ():
        if any(getattr(twin, name) != value for name, value in shared.items()):
            for name, value in shared.items():
                setattr(twin, name, value)
            twin.save()


@transaction.atomic
def pin_fault(fault: Fault, technician: Technician | None) -> None:
    """A camera is best repaired in one stop, so the pin also goes on its other faults that the technician can do."""
    fault, roster = _locked(fault), Roster(Calendar(fault.region))
    for other in fault.camera.faults.open():
        if technician:
            follows = roster.has_skills(technician, roster.skills_needed[other.type_id])
        else:
            follows = other.pinned_to_id == fault.pinned_to_id
        if follows or other.repair == fault.repair:
            amend_fault(other, pinned_to=technician)


def hold_fault(fault: Fault, until: date | None, reason: str = "") -> None:
    amend_fault(fault, hold_until=until, hold_reason=reason if until else "")


def _same_repair(fault: Fault) -> QuerySet[Fault]:
    return fault.camera.faults.open().filter(type=fault.type_id)


def _locked(fault: Fault) -> Fault:
    fault.region.lock()
    return Fault.objects.select_for_update().get(pk=fault.pk)
