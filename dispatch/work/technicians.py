"""Changes to technicians that have consequences."""

from datetime import date, time

from django.db import transaction
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Technician
from dispatch.money.calendar import DAY, HOUR, Calendar
from dispatch.work.faults import amend_fault

LONGEST_DAY = 16 * HOUR  # beyond which a changed end is taken for one that lies before the start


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
def set_hours(
    technician: Technician,
    day: date,
    start: time | None = None,
    end: time | None = None,
    overtime_minutes: int | None = None,
) -> None:
    """For one day. What is not given is as usual, but for whoever leaves early, who then works no overtime."""
    technician.region.lock()
    calendar = Calendar(technician.region)
    usual = calendar.shift(technician, day)
    hours = technician.as_on(day, technician.region)
    start, end = start or hours.shift_start, end or hours.shift_end
    starts_at = min(calendar.at(day, start), calendar.at(day + DAY, start), key=lambda at: abs(at - usual.start))
    if starts_at >= usual.end:
        starts_at = calendar.at(day, start)
    ends_at = next(at for at in (calendar.at(day + ahead * DAY, end) for ahead in range(3)) if at > starts_at)
    if ends_at - starts_at > max(LONGEST_DAY, usual.end - usual.start):
        raise Refused(_("The day of %s must end after it starts, and within 16 hours.") % technician.name)
    if overtime_minutes is None and ends_at < usual.end:
        overtime_minutes = 0
    changes = {
        "starts_at": None if starts_at == usual.start else starts_at,
        "ends_at": None if ends_at == usual.end else ends_at,
        "overtime_minutes": None if overtime_minutes == technician.overtime_minutes else overtime_minutes,
    }
    technician.shift_changes.filter(date=day).delete()
    if any(value is not None for value in changes.values()):
        technician.shift_changes.create(date=day, **changes)


@transaction.atomic
def set_day_off(technician: Technician, day: date, off: bool) -> None:
    """Bringing someone back for a day keeps the rest of a longer absence. Who is not off comes from their campaign."""
    technician.region.lock()
    covering = list(technician.absences.filter(first_day__lte=day, last_day__gte=day))
    if off and not covering:
        technician.absences.create(first_day=day, last_day=day)
    if not (off or covering):
        technician.bookings.filter(date=day).update(is_recalled=True)
    for absence in () if off else covering:
        absence.delete()
        for first, last in ((absence.first_day, day - DAY), (day + DAY, absence.last_day)):
            if first <= last:
                technician.absences.create(first_day=first, last_day=last)
