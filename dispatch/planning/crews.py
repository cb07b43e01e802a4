"""Where and when each technician is free for new work, given what they have done so far."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from dispatch.models import Technician, Visit
from dispatch.models.fields import Position
from dispatch.money.calendar import MINUTE, Shift

NEARLY_DONE = timedelta(minutes=5)  # what is assumed to be left of a repair that has overrun its estimate
BREAK_EVIDENCE = 0.75  # an unexplained pause of this share of the break's length counts as the break


@dataclass(frozen=True)
class CrewState:
    technician: Technician
    position: Position
    free_at: datetime
    until: datetime
    break_window: tuple[datetime, datetime] | None  # if the break is still to come


def crew_state(technician: Technician, shift: Shift, now: datetime, visits: Sequence[Visit] = ()) -> CrewState:
    """`visits` are the technician's own for the day, oldest first."""
    last = max(visits, key=lambda visit: expected_finish(visit, now), default=None)
    free_at = max(shift.start, now, expected_finish(last, now) if last else now)
    window = shift.break_window
    if window and _has_rested(technician.break_minutes * MINUTE, window, visits, now):
        window = None
    return continuing(technician, last.camera.position if last else technician.position, free_at, shift.end, window)


def continuing(
    technician: Technician,
    position: Position,
    free_at: datetime,
    until: datetime,
    owed: tuple[datetime, datetime] | None,
) -> CrewState:
    """Someone whose break is overdue takes it before anything else."""
    if owed and free_at > owed[1]:
        return CrewState(technician, position, free_at + technician.break_minutes * MINUTE, until, None)
    return CrewState(technician, position, free_at, until, owed)


def expected_finish(visit: Visit, now: datetime) -> datetime:
    if visit.finished_at:
        return visit.finished_at
    repair = visit.stop.repair_minutes * MINUTE
    if visit.started_at:
        return max(visit.started_at + repair, now + NEARLY_DONE)
    return max(visit.began_at + _drive(visit), now) + repair


def _has_rested(length: timedelta, window: tuple[datetime, datetime], visits: Sequence[Visit], now: datetime) -> bool:
    """Nobody taps for lunch, so a break is read from the gaps between taps, and from repairs that ran long."""
    opens, closes = window
    idle_since = opens
    for visit in visits:
        if visit.finished_at:
            work, done = _drive(visit) + visit.stop.repair_minutes * MINUTE, visit.finished_at
            if (
                visit.started_at and not visit.stop.break_start
            ):  # a long repair is lunch only if lunch was planned there
                work = _drive(visit) + (done - visit.started_at)
        else:
            work, done = (_drive(visit), visit.started_at) if visit.started_at else (timedelta(), visit.began_at)
        if done - idle_since - work >= BREAK_EVIDENCE * length:
            return True
        if visit.under_way:
            return False
        idle_since = max(opens, done)
    return now > closes and now - idle_since >= length


def _drive(visit: Visit) -> timedelta:
    return visit.stop.arrival - visit.stop.departure
