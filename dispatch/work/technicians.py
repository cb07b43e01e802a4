"""Changes to technicians that have consequences."""

from datetime import date

from django.db import transaction

from dispatch.models import Technician
from dispatch.money.calendar import DAY
from dispatch.work.faults import amend_fault


@transaction.atomic
def save_technician(technician: Technician) -> None:
    """No fault waits for someone who has left."""
    technician.region.lock()
    technician.save()
    for fault in () if technician.active else technician.pinned_faults.open():
        amend_fault(fault, pinned_to=None)


@transaction.atomic
def remove_technician(technician: Technician) -> None:
    """Someone who has been in a plan is kept as no longer employed."""
    technician.active, technician.user = False, None
    save_technician(technician)
    if not technician.routes.exists():
        technician.delete()


@transaction.atomic
def set_day_off(technician: Technician, day: date, off: bool) -> None:
    """Bringing someone back for a day keeps the rest of a longer absence."""
    technician.region.lock()
    covering = list(technician.absences.filter(first_day__lte=day, last_day__gte=day))
    if off and not covering:
        technician.absences.create(first_day=day, last_day=day)
    for absence in () if off else covering:
        absence.delete()
        for first, last in ((absence.first_day, day - DAY), (day + DAY, absence.last_day)):
            if first <= last:
                technician.absences.create(first_day=first, last_day=last)
