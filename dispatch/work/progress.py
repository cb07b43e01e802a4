"""A plan together with what has happened since: each technician's progress, in order."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Q

from dispatch.models import Fault, JobInfo, Plan, Snapshot, Stop, Visit


@dataclass(frozen=True)
class StopProgress:
    stop: Stop  # what a tap is sent to
    info: JobInfo
    position: list[float]
    visit: Visit | None
    planned: bool  # it is one of this plan's stops, and not work that was already under way
    needed: bool  # some fault of it is still open and not on hold

    @property
    def state(self) -> str:
        if self.visit and self.visit.state != Visit.State.DROPPED:
            return self.visit.state
        return "pending" if self.needed else "moot"

    @property
    def begun(self) -> bool:
        return self.state not in ("pending", "moot")

    @property
    def over(self) -> bool:
        return self.state in (Visit.State.FIXED, Visit.State.FAILED, "moot")


def progress_of(plan: Plan, technician: int | None = None) -> dict[int, list[StopProgress]]:
    """By technician's id: first the visits that the plan does not list, then its own stops."""
    stops = Stop.objects.filter(route__plan=plan).select_related("route")
    visits = plan.region.visits.filter(date=plan.date).select_related("stop__route__plan")
    if technician is not None:
        stops, visits = stops.filter(route__technician=technician), visits.filter(technician=technician)
    planned = {(stop.route.technician_id, stop.camera_id): stop for stop in stops}
    settled = set(plan.snapshot.settled_visits)
    at_stop, earlier = {}, []
    for visit in visits:
        if visit.pk not in settled and (visit.technician_id, visit.camera_id) in planned:
            at_stop[visit.technician_id, visit.camera_id] = visit
        elif visit.state != Visit.State.DROPPED or (
            visit.pk in settled and (visit.technician_id, visit.camera_id) not in planned
        ):
            earlier.append(visit)
    snapshots = Snapshot.objects.in_bulk({visit.stop.route.plan.snapshot_id for visit in earlier})
    entries: list[tuple[Stop, Snapshot, Visit | None, bool]]
    entries = [(visit.stop, snapshots[visit.stop.route.plan.snapshot_id], visit, False) for visit in earlier]
    entries += [(stop, plan.snapshot, at_stop.get(entry), True) for entry, stop in planned.items()]

    live = _needed_faults(plan)
    progress = defaultdict(list)
    for stop, snapshot, made, is_planned in entries:
        info = snapshot.job_info[stop.code]
        needed = live is None or not live.isdisjoint(info.faults)
        progress[stop.route.technician_id].append(
            StopProgress(stop, info, snapshot.places[info.place], made, is_planned, needed)
        )
    return progress


def _needed_faults(plan: Plan) -> set[int] | None:
    """None for a day that is over, whose stops are shown as they were planned."""
    if (plan.region.today() - plan.date).days > 1:
        return None
    unheld = Q(hold_until=None) | Q(hold_until__lte=plan.date)
    return set(Fault.objects.open().filter(unheld, region=plan.region).values_list("pk", flat=True))
