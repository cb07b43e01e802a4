"""Reporting, closing, pinning and holding faults."""

from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Camera, Fault, FaultType, Region, Technician


@transaction.atomic
def report_fault(camera: Camera, type_name: str, **details: Any) -> tuple[Fault, bool]:
    """Returns the fault and whether it is new: a repeated `external_id` gives back the fault that has it."""
    region = camera.region
    region.lock()
    if details.get("external_id") and (known := region.faults.filter(external_id=details["external_id"]).first()):
        return known, False
    fault = Fault(region=region, camera=camera, type=fault_type(region, type_name), **details)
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
def amend_fault(fault: Fault, **changes: Any) -> Fault:
    """Changes only the given fields, so that a tap that has just closed the fault is not undone."""
    fault = _locked(fault)
    for name, value in changes.items():
        setattr(fault, name, value)
    fault.full_clean()
    fault.save()
    return fault


@transaction.atomic
def pin_fault(fault: Fault, technician: Technician | None) -> None:
    """One call repairs a whole camera, so the pin goes on all of its open faults."""
    for sibling in fault.camera.faults.open():
        amend_fault(sibling, pinned_to=technician)


def hold_fault(fault: Fault, until: date | None, reason: str = "") -> Fault:
    return amend_fault(fault, hold_until=until, hold_reason=reason if until else "")


def _locked(fault: Fault) -> Fault:
    fault.region.lock()
    return Fault.objects.select_for_update().get(pk=fault.pk)
