"""What is under way now. Taps say where someone set out for; whether that still holds depends on much else."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from functools import cached_property

from django.db.models import Max
from django.utils import timezone

from dispatch.models import Fault, RoadTap, Stop, Visit
from dispatch.models.fields import RepairKey
from dispatch.models.technician import OVERTIME_MINUTES
from dispatch.money.calendar import DAY, MINUTE
from dispatch.money.duties import Task, open_tasks, put_off_until
from dispatch.work.breaks import TappedBreak, breaks_of, length_of
from dispatch.work.roster import Roster
from dispatch.work.visits import standing_taps

NEARLY_DONE = 5 * MINUTE  # what is assumed to be left of a repair that has overrun its estimate
GRACE = 30 * MINUTE  # after its estimate, for which a repair that outlasts the shift is still believed
OVERTIME = OVERTIME_MINUTES.most * MINUTE  # after the shift, at the most
EARLY = 120 * MINUTE  # before the shift, from which a tap is of that shift


class Activity:
    """The visits that bear on one day: its own, and those of the nights on either side."""

    def __init__(self, roster: Roster, day: date) -> None:
        self.roster, self.region, self.day, self.now = roster, roster.region, day, timezone.now()
        visits = self.region.visits.filter(date__range=(day - DAY, day + DAY))
        # Visits are read before faults: a repair finished between the two reads is left out, not planned again.
        self.visits = list(visits.select_related("stop", "camera", "technician").prefetch_related("taps"))
        faults = self.region.faults.open().filter(camera__active=True).order_by("-reported_at")
        self._open = list(faults.values_list("pk", "camera", "type", "hold_until", "reported_at"))
        self._repair_of = {pk: (camera, kind) for pk, camera, kind, _until, _at in self._open}
        self._broken_since = {(camera, kind): at for _pk, camera, kind, _until, at in self._open}  # the oldest is last
        self._wanted: dict[date, set[RepairKey]] = {}

    @cached_property
    def by_technician(self) -> dict[int, list[Visit]]:
        """The day's own, oldest first, without drives that were given up."""
        visits = defaultdict(list)
        for visit in self.visits:
            if visit.date == self.day and visit.state != Visit.State.DROPPED:
                visits[visit.technician_id].append(visit)
        return visits

    @cached_property
    def breaks(self) -> dict[int, list[TappedBreak]]:
        """By technician, those that they tapped for in or just before the day's shift."""
        around = [self.roster.calendar.at(day) for day in (self.day - DAY, self.day + 3 * DAY)]
        on_road = RoadTap.objects.filter(technician__region=self.region, at__range=around)
        taps, breaks = defaultdict(list), {}
        for tap in on_road.select_related("technician"):
            taps[tap.technician_id].append(tap)
        for technician, workday in self.roster.workdays(self.day).items() if taps else ():
            at_stops = (tap for visit in self.by_technician[technician] for tap in standing_taps(visit))
            own = breaks_of(taps[technician], at_stops)
            breaks[technician] = [each for each in own if workday.start - EARLY <= each.start < workday.end + OVERTIME]
        return breaks

    def needed(self, stop: Stop, day: date) -> set[RepairKey]:
        """Those of a stop's repairs that are still open and not on hold, also if a fault's type was corrected.

        For a task's stop, that task, unless it has been done or put off.
        """
        if stop.routine_id:
            return {key for key in stop.work if self._is_wanted(key, stop.due, day)}
        if day not in self._wanted:
            self._wanted[day] = {
                (camera, kind) for _pk, camera, kind, until, _at in self._open if (until or day) <= day
            }
        now_known_as = (self._repair_of[pk] for pk in stop.faults if pk in self._repair_of)
        return self._wanted[day] & (stop.repairs | {key for key in now_known_as if key[0] == stop.camera_id})

    def needed_by(self, visit: Visit, day: date | None = None) -> set[RepairKey]:
        """Without those that broke again long after it: a visit that was never closed knows nothing of them."""
        own = {self._repair_of.get(pk) for pk in visit.stop.faults}
        needed = self.needed(visit.stop, day or visit.date)
        if visit.stop.routine_id:
            return needed
        return {key for key in needed if key in own or self._broken_since[key] <= covers_until(visit)}

    @cached_property
    def under_way(self) -> dict[RepairKey, Visit]:
        """Who has each repair in hand. Of two, it is the one who is on site, and then the one who was first."""
        holders: dict[RepairKey, Visit] = {}
        attended = filter(self.is_attended, self.visits)
        for visit in sorted(attended, key=lambda visit: (bool(visit.left_at), visit.state != Visit.State.STARTED)):
            for key in self.needed_by(visit):
                holders.setdefault(key, visit)
        return holders

    def is_under_way(self, visit: Visit) -> bool:
        return any(self.under_way.get(key) == visit for key in self.needed_by(visit))

    def is_attended(self, visit: Visit) -> bool:
        """Whether its technician is on duty and can be believed to be at it still, needed or not."""
        if not visit.unfinished or visit.called_off_at:
            return False
        if (workday := self.roster.workdays(visit.date).get(visit.technician_id)) is None:
            return False
        until = max(workday.latest_end, min(due_at(visit) + GRACE, workday.end + OVERTIME))
        return until > max(self.now, self.roster.calendar.at(self.day))

    def ended_at(self, visit: Visit) -> datetime | None:
        """When the visit stopped taking up its technician's time, if it has."""
        if ended := min(filter(None, (visit.finished_at, visit.left_at, visit.called_off_at)), default=None):
            return ended
        if self.is_under_way(visit):
            return None
        faults = Fault.objects.filter(pk__in=visit.stop.faults)
        closed = None if self.needed_by(visit) else faults.aggregate(at=Max("finished_at"))["at"]
        return min(max(closed or self.now, visit.tapped_at), self.now)

    def free_at(self, visit: Visit) -> datetime:
        """When it ended, or is expected to."""
        if ended := self.ended_at(visit):
            return ended
        repair = visit.stop.repair_minutes * MINUTE
        since = visit.started_at or visit.began_at
        breaks = [each for each in self.breaks.get(visit.technician_id, ()) if each.start >= since]
        back_at = max([self.now, *(each.end for each in breaks)])
        return max(due_at(visit) + length_of(breaks), back_at + (NEARLY_DONE if visit.started_at else repair))

    def _is_wanted(self, key: RepairKey, due: date | None, day: date) -> bool:
        task = self._tasks.get(key)
        is_open = task is not None and (task.last_done is None or task.due <= (due or date.max))
        return is_open and self._put_off.get(key, day) <= day

    @cached_property
    def _tasks(self) -> dict[RepairKey, Task]:
        plans = self.region.plans.filter(date__range=(self.day - DAY, self.day + DAY))
        cameras = Stop.objects.filter(route__plan__in=plans, routine__isnull=False).order_by()
        return {task.key: task for task in open_tasks(self.region, set(cameras.values_list("camera", flat=True)))}

    @cached_property
    def _put_off(self) -> dict[RepairKey, date]:
        return put_off_until(self.region, self.day - DAY)

    def call_off_the_rest(self) -> None:
        """As a plan is published: what is not under way now must not come back to life beside it."""
        for visit in self.visits:
            lapsed = visit.unfinished and not visit.called_off_at and not self.is_under_way(visit)
            if lapsed and visit.date == self.day and not (visit.started_at and self.is_attended(visit)):
                Visit.objects.filter(pk=visit.pk).update(called_off_at=self.ended_at(visit))


def planned_drive(stop: Stop) -> timedelta:
    return stop.arrival - stop.departure


def due_at(visit: Visit) -> datetime:
    """When it would be done, by its latest tap and the plan's estimates."""
    return (visit.started_at or visit.began_at + planned_drive(visit.stop)) + visit.stop.repair_minutes * MINUTE


def covers_until(visit: Visit) -> datetime:
    """The last moment at which a new outage of its camera can still be put down to this visit."""
    return min(due_at(visit) + GRACE, visit.stop.finish + DAY / 2)
