"""Reporting, closing, reopening, pinning and holding faults."""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Conflict, Refused
from dispatch.models import Camera, Fault, FaultType, Region, Technician
from dispatch.money.calendar import Calendar
from dispatch.work.roster import Roster
from dispatch.work.verification import follow_verifications

OF_THE_REPAIR = ("hold_until", "hold_reason", "pinned_to", "lanes_down")
OF_THE_CLOSING = ("finished_at", "outcome", "actual_minutes")
UNDOABLE = (*OF_THE_REPAIR, *OF_THE_CLOSING, "type", "priority", "repair_minutes", "deadline", "description")


@transaction.atomic
def report_fault(camera: Camera, type_name: str, **details: Any) -> tuple[Fault, bool]:
    """Returns the fault and whether it is new: a repeated `external_id` gives back the fault that has it."""
    region = camera.region
    region.lock()
    if details.get("external_id") and (known := region.faults.filter(external_id=details["external_id"]).first()):
        return known, False
    fault = new_fault(camera, fault_type(region, type_name), **details)
    fault.full_clean()
    fault.save()
    return fault, True


def new_fault(camera: Camera, kind: FaultType, **details: Any) -> Fault:
    """Neither checked nor saved. The caller holds the region's lock."""
    region = camera.region
    fault = Fault(region=region, camera=camera, type=kind, **details)
    if not camera.active:  # it is not expected to work, so it is not down
        fault.finished_at, fault.outcome = fault.reported_at, Fault.Outcome.REMOVED
    elif not fault.hold_until and (held := same_repair(fault).filter(hold_until__gt=region.today()).first()):
        fault.hold_until, fault.hold_reason = held.hold_until, held.hold_reason  # one more alarm brings no parts
    return fault


def fault_type(region: Region, name: str, **if_new: Any) -> FaultType:
    """The type of this name in any letter case, made if it is new: an unknown word must not lose a report."""
    known = {kind.name.casefold(): kind for kind in region.fault_types.all()}
    return known.get(name.casefold()) or region.fault_types.create(name=name, **if_new)


@transaction.atomic
def close_fault(fault: Fault, outcome: str, at: datetime | None = None) -> Fault:
    """Closing a closed fault changes nothing."""
    fault = _locked(fault)
    if fault.finished_at is None:
        if fault.type.unverified and outcome in (Fault.Outcome.FIXED, Fault.Outcome.RECOVERED):
            raise Refused(_("%s ends with a certificate. Enter that, or cancel it.") % fault)
        if at and at < fault.reported_at:
            raise Refused(_("A fault cannot be finished before it was reported."))
        fault.finished_at, fault.outcome = at or max(timezone.now(), fault.reported_at), outcome
        fault.save()
        follow_verifications(fault.region, fault.camera)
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
        follow_verifications(fault.region, fault.camera)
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
    follow_verifications(fault.region, fault.camera)
    return fault


def share_with_repair(fault: Fault, changed: Collection[str]) -> None:
    """What a repair stops, what it waits for and who must do it hold for all of its faults."""
    shared = {name: getattr(fault, name) for name in OF_THE_REPAIR if name in changed}
    for twin in same_repair(fault).exclude(pk=fault.pk) if shared and not fault.finished_at else ():
        if any(getattr(twin, name) != value for name, value in shared.items()):
            for name, value in shared.items():
                setattr(twin, name, value)
            twin.save()


@transaction.atomic
def pin_fault(fault: Fault, technician: Technician | None) -> None:
    """A camera is best repaired in one stop, so the pin also goes on its other faults that the technician can do."""
    _spread_pin(_locked(fault), technician)


def _spread_pin(fault: Fault, technician: Technician | None) -> None:
    """`fault` is as it was before."""
    roster = Roster(Calendar(fault.region))
    for other in fault.camera.faults.open():
        if technician:
            follows = roster.has_skills(technician, roster.skills_needed[other.type_id])
        else:
            follows = other.pinned_to_id == fault.pinned_to_id
        if (follows or other.repair == fault.repair) and other.pinned_to != technician:
            amend_fault(other, pinned_to=technician)


@transaction.atomic
def revise_fault(fault: Fault, **changes: Any) -> Fault:
    """All that a dispatcher has changed, as one entry in the history. A pin spreads as it does in `pin_fault`."""
    before = _locked(fault)
    if "hold_until" in changes and not changes["hold_until"]:
        changes["hold_reason"] = ""
    fault = amend_fault(fault, **changes)
    if fault.pinned_to_id != before.pinned_to_id:
        _spread_pin(before, fault.pinned_to)
    return fault


def undoable(fault: Fault) -> tuple[int, dict[str, Any]]:
    """The id of the latest entry in its history, and the values that this replaced."""
    latest, before = [*fault.history.order_by("-history_id")[:2], None, None][:2]
    if latest is None or before is None or before.camera_id != fault.camera_id:
        return 0, {}
    changed = set(latest.diff_against(before, included_fields=UNDOABLE).changed_fields)
    return latest.history_id, {name: getattr(before, name, None) for name in UNDOABLE if name in changed}


@transaction.atomic
def undo_change(fault: Fault, entry: int) -> Fault:
    """`entry` is the one that the user saw as the latest."""
    fault = _locked(fault)
    latest, values = undoable(fault)
    if latest != entry or not values:
        raise Conflict(_("%s has been changed again since then, so nothing was undone.") % fault)
    if fault.finished_at and values.get("finished_at", fault.finished_at) is None:
        return reopen_fault(fault)
    return revise_fault(fault, **values)


def hold_fault(fault: Fault, until: date | None, reason: str = "") -> None:
    amend_fault(fault, hold_until=until, hold_reason=reason if until else "")


def same_repair(fault: Fault) -> QuerySet[Fault]:
    return fault.camera.faults.open().filter(type=fault.type_id)


def _locked(fault: Fault) -> Fault:
    fault.region.lock()
    return Fault.objects.select_for_update().get(pk=fault.pk)
