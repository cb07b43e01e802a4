"""When each stop was done or is now expected, by the taps so far."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from dispatch.models import CrewInfo, Snapshot, Stop, Visit
from dispatch.planning.crews import crew_state
from dispatch.planning.review import Review
from dispatch.work.activity import Activity, planned_drive
from dispatch.work.progress import StopProgress, StopState
from optimizer.evaluate import Rule, TimedStop, schedule


@dataclass(frozen=True)
class Timing:
    departure: datetime
    arrival: datetime
    start: datetime
    finish: datetime
    rest: tuple[datetime, datetime] | None = None
    past_deadline: float | None = None  # minutes, if the stop was timed again


@dataclass(frozen=True)
class Expected:
    timings: list[Timing]  # one for each entry of the route's progress
    ends_at: datetime | None = None  # if it is no longer as planned


def so_far(own: Sequence[StopProgress], activity: Activity) -> Expected:
    """By the taps where there are any, and otherwise as planned."""

    def timing(entry: StopProgress) -> Timing:
        is_tapped = entry.begun or not entry.planned
        return _as_tapped(entry.visit, activity) if entry.visit and is_tapped else _as_planned(entry.stop)

    return Expected(list(map(timing, own)))


def from_now(snapshot: Snapshot, crew: CrewInfo, own: Sequence[StopProgress], review: Review) -> Expected:
    """The evaluator times the stops that remain again, from where the technician is."""
    activity = review.activity
    timings, workday = so_far(own, activity).timings, activity.roster.workdays(activity.day).get(crew.technician)
    to_do = [index for index, entry in enumerate(own) if entry.planned and entry.state == StopState.PENDING]
    if not (to_do and workday):
        return Expected(timings)
    state = crew_state(workday, max(snapshot.origin, activity.now - _unreported(own, own[to_do[0]].stop)), activity)
    added = {job: review.minutes_added(snapshot.info(job)) for job in (own[index].stop.job for index in to_do)}
    if len(to_do) == len(own) and abs(snapshot.minute(state.free_at) - crew.shift[0]) < 1 and not any(added.values()):
        return Expected(timings)
    visited = [
        (timing.finish, entry.stop.job)
        for entry, timing in zip(own, timings, strict=True)
        if entry.planned and entry.begun
    ]
    place = snapshot.info(max(visited)[1]).place if visited else crew.start
    jobs = [snapshot.problem_with_tasks.job_by_id[job] for job in added]
    jobs = [
        replace(job, service=max(0, job.service + more)) if more else job
        for job, more in zip(jobs, added.values(), strict=True)
    ]
    timed = schedule(snapshot.problem, state.as_crew(snapshot.origin, place, crew.end), jobs)
    for index, stop in zip(to_do, timed.stops, strict=True):
        timings[index] = _as_timed(snapshot, stop)
    return Expected(timings, snapshot.moment(timed.end))


def _unreported(own: Sequence[StopProgress], stop: Stop) -> timedelta:
    """How long they may have been at their next stop with no tap: its drive, and for some all of its repair."""
    tells_of_starting = any(entry.visit and entry.visit.started_at for entry in own)
    return planned_drive(stop) if tells_of_starting else stop.finish - stop.departure


def _as_planned(stop: Stop) -> Timing:
    rest = (stop.break_start, stop.break_end) if stop.break_start and stop.break_end else None
    return Timing(stop.departure, stop.arrival, stop.start, stop.finish, rest)


def _as_tapped(visit: Visit, activity: Activity) -> Timing:
    finish, stop = activity.free_at(visit), visit.stop
    start = visit.started_at or max(visit.began_at, finish - (stop.finish - stop.start))
    return Timing(min(visit.began_at, start), start, start, max(start, finish))


def _as_timed(snapshot: Snapshot, stop: TimedStop) -> Timing:
    at = snapshot.moment
    rest = (at(stop.rest[0]), at(stop.rest[1])) if stop.rest else None
    late = sum(broken.minutes for broken in stop.violations if broken.rule == Rule.DEADLINE)
    return Timing(at(stop.departure), at(stop.arrival), at(stop.start), at(stop.finish), rest, late)
