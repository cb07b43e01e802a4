"""The rules of time and cost, as kernels. They mirror the evaluator, and tests hold the two together."""

from math import inf

from optimizer.compiled.curves import minute_after, total_at
from optimizer.compiled.day import Day
from optimizer.compiled.jit import Records, inlined


@inlined
def owes_break(crew: Records, now: float) -> bool:
    """A break always ends its job after the window has closed, so the clock alone tells whether it was taken."""
    return bool(now <= crew.break_closes)


@inlined
def arrival_time(day: Day, crew: Records, now: float, drive: float) -> float:
    """With the break, if its window closes on the way."""
    arrival = _driven(day, crew, now, drive)
    if owes_break(crew, now) and not owes_break(crew, arrival):
        return _driven(day, crew, now, drive + crew.break_road)
    return arrival


@inlined
def finish_time(crew: Records, job: Records, arrival: float) -> float:
    start = max(arrival, job.release)
    if owes_break(crew, arrival) and not owes_break(crew, start + job.service):
        if start < crew.break_opens:
            start += crew.break_minutes
        else:
            start = max(max(arrival, crew.break_opens) + crew.break_minutes, job.release)
    return float(start + job.service)


@inlined
def forbidden(day: Day, crew: int, job: int, finish: float) -> bool:
    return bool(finish > min(day.jobs[job].deadline, day.crews[crew].until) or day.home[crew, job] == inf)


@inlined
def job_cost(day: Day, job: Records, finish: float) -> float:
    loss = total_at(day.pieces, job, finish) if job.later_pieces else job.weight * finish
    return float(loss + job.late_weight * max(0.0, finish - job.due))


@inlined
def home_time(day: Day, crew: int, last: int, finish: float) -> float:
    return _driven(day, day.crews[crew], finish, day.home[crew, last])


@inlined
def overtime_cost(crew: Records, back: float) -> float:
    """Of ending the day at `back`: infinite if that is too late."""
    if back > crew.until:
        return inf
    return float(crew.overtime_cost * max(0.0, back - crew.shift_end) + crew.fine * max(0.0, back - crew.limit))


@inlined
def closing_cost(day: Day, crew: int, last: int, finish: float) -> float:
    """What it adds to end a route at the job `last`."""
    if day.home[crew, last] == inf:
        return inf
    driving = day.crews[crew].drive_cost * day.home[crew, last]
    return float(driving + overtime_cost(day.crews[crew], home_time(day, crew, last, finish)))


@inlined
def _driven(day: Day, crew: Records, now: float, drive: float) -> float:
    return minute_after(day.pieces, crew, now, drive) if crew.later_pieces else now + drive
