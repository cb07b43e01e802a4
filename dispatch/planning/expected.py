"""When each stop was done or is now expected, by the taps so far."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from dispatch.models import CrewInfo, Snapshot, Stop, Visit
from dispatch.planning.crews import crew_state
from dispatch.work.activity import Activity, planned_drive
from dispatch.work.progress import StopProgress, StopState
from optimizer.evaluate import TimedStop, schedule


@dataclass(frozen=True)
class Timing:
    departure: datetime
    arrival: datetime
    start: datetime
    finish: datetime
    rest: tuple[datetime, datetime] | None = None


@dataclass(frozen=True)
class Expected:
    timings: list[Timing]  # one for each entry of the route's progress
    ends_at: datetime | None  # if it is no longer as planned


def as_planned(stop: Stop) -> Timing:
    rest = (stop.break_start, stop.break_end) if stop.break_start and stop.break_end else None
    return Timing(stop.departure, stop.arrival, stop.start, stop.finish, rest)


def expected(
    snapshot: Snapshot, crew: CrewInfo, own: Sequence[StopProgress], activity: Activity, live: bool
) -> Expected:
    """Only on a `live` day are the stops that remain timed again, by the evaluator, from where the technician is."""
    timings = [
        _as_tapped(entry.visit, activity)
        if entry.visit and (entry.begun or not entry.planned)
        else as_planned(entry.stop)
        for entry in own
    ]
    to_do = [index for index, entry in enumerate(own) if entry.planned and entry.state == StopState.PENDING]
    workday = activity.roster.workdays(activity.day).get(crew.technician)
    if not (live and to_do and workday):
        return Expected(timings, None)
    # Not everyone taps as they set out. They are taken to be on their way, but not to be there before now.
    state = crew_state(workday, max(snapshot.origin, activity.now - planned_drive(own[to_do[0]].stop)), activity)
    visited = [
        (timings[index].finish, entry.stop.job) for index, entry in enumerate(own) if entry.planned and entry.begun
    ]
    place = snapshot.job_info[max(visited)[1]].place if visited else crew.start
    is_untouched = len(to_do) == len(own) and abs(snapshot.minute(state.free_at) - crew.shift[0]) < 1
    if is_untouched:
        return Expected(timings, None)
    problem = snapshot.problem
    jobs = [problem.job_by_id[own[index].stop.job] for index in to_do]
    timed = schedule(problem, replace(state.as_crew(snapshot.origin, place, crew.end), id=crew.name), jobs)
    for index, stop in zip(to_do, timed.stops, strict=True):
        timings[index] = _as_timed(snapshot, stop)
    return Expected(timings, snapshot.moment(timed.end))


def _as_tapped(visit: Visit, activity: Activity) -> Timing:
    finish, stop = activity.free_at(visit), visit.stop
    start = visit.started_at or finish - (stop.finish - stop.start)
    return Timing(min(visit.began_at, start), start, start, max(start, finish))


def _as_timed(snapshot: Snapshot, stop: TimedStop) -> Timing:
    at = snapshot.moment
    rest = (at(stop.rest[0]), at(stop.rest[1])) if stop.rest else None
    return Timing(at(stop.departure), at(stop.arrival), at(stop.start), at(stop.finish), rest)
