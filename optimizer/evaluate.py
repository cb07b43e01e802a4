"""The one evaluator: it times and prices any plan, whoever made it, and lists the rules that it breaks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import inf

from optimizer.errors import ProblemError
from optimizer.parts import TOLERANCE, Break, Crew, Id, Job, Routes
from optimizer.problem import Problem


class Rule(StrEnum):
    PIN = "pin"
    SKILL = "skill"
    ROAD = "road"
    DEADLINE = "deadline"
    SHIFT = "shift"
    ROAD_HOME = "road_home"


@dataclass(frozen=True)
class Violation:
    rule: Rule
    message: str
    minutes: float = 0.0  # by how much a time limit is passed


@dataclass(frozen=True)
class TimedStop:
    """One stop. `arrival` is the end of the drive, had the crew not rested on the way."""

    job: Id
    departure: float
    arrival: float
    start: float
    finish: float
    cost: float
    rest: tuple[float, float] | None  # the break, if it falls between departure and finish
    violations: tuple[Violation, ...]


@dataclass(frozen=True)
class Schedule:
    crew: Id
    stops: tuple[TimedStop, ...]
    end: float  # when the crew is done, and back if it has to return

    @property
    def visits(self) -> tuple[TimedStop, ...]:
        """The name that release 1.0.0 gave to `stops`."""
        return self.stops

    @property
    def jobs(self) -> list[Id]:
        return [stop.job for stop in self.stops]

    @property
    def cost(self) -> float:
        return sum(stop.cost for stop in self.stops)

    @property
    def feasible(self) -> bool:
        return not any(stop.violations for stop in self.stops)


@dataclass(frozen=True)
class Evaluation:
    schedules: tuple[Schedule, ...]  # one for each crew of the problem, idle ones too
    left_out: tuple[Id, ...]
    deferred_cost: float
    missed: int  # jobs left out that have no defer_cost

    @property
    def cost(self) -> float:
        return sum(schedule.cost for schedule in self.schedules) + self.deferred_cost

    @property
    def rank(self) -> tuple[int, float]:
        """Of two feasible plans, the one with the lower rank is better."""
        return self.missed, self.cost

    @property
    def feasible(self) -> bool:
        return all(schedule.feasible for schedule in self.schedules)

    @property
    def routes(self) -> dict[Id, list[Id]]:
        return {schedule.crew: schedule.jobs for schedule in self.schedules}


def evaluate(problem: Problem, routes: Routes) -> Evaluation:
    """Prices `routes`, a mapping from crew id to job ids. A leg with no road is flagged and takes no time."""
    if unknown := [crew for crew in routes if crew not in problem.crew_by_id]:
        raise ProblemError(f"routes: there is no crew {unknown[0]!r}")
    left = dict(problem.job_by_id)

    def take(job: Id) -> Job:
        if job not in left:
            complaint = "is in the plan twice" if job in problem.job_by_id else "is not in the problem"
            raise ProblemError(f"routes: job {job!r} {complaint}")
        return left.pop(job)

    schedules = tuple(schedule(problem, crew, [take(job) for job in routes.get(crew.id, ())]) for crew in problem.crews)
    costs = [job.defer_cost for job in left.values() if job.defer_cost is not None]
    return Evaluation(schedules, tuple(left), sum(costs), missed=len(left) - len(costs))


def schedule(problem: Problem, crew: Crew, jobs: Sequence[Job]) -> Schedule:
    now, place, owed = crew.shift_start, crew.start, crew.owed_break
    stops = []
    for job in jobs:
        stop = _timed(crew, job, now, problem.travel.item(place, job.place), owed)
        stops.append(stop)
        now, place, owed = stop.finish, job.place, None if stop.rest else owed
    if stops and crew.end is not None:
        drive = problem.travel.item(place, crew.end)
        now += 0 if drive == inf else drive
        stops[-1] = _with_way_home(stops[-1], crew, drive)
    return Schedule(crew.id, tuple(stops), now)


def _timed(crew: Crew, job: Job, departure: float, drive: float, owed: Break | None) -> TimedStop:
    arrival = departure + (0 if drive == inf else drive)
    start = max(arrival, job.release)
    finish, rest = start + job.service, None
    if owed and finish > owed.closes + TOLERANCE:
        if start < owed.opens:  # it interrupts the repair
            rests_at, finish = owed.closes, finish + owed.minutes
        else:  # on the way or on arrival, where a wait for the release can absorb it
            rests_at = min(max(arrival, owed.opens), owed.closes)
            start = max(max(arrival, owed.opens) + owed.minutes, job.release)
            finish = start + job.service
        rest = (rests_at, rests_at + owed.minutes)
    broken = _violations(crew, job, drive, finish)
    return TimedStop(job.id, departure, arrival, start, finish, job.cost(finish), rest, broken)


def _violations(crew: Crew, job: Job, drive: float, finish: float) -> tuple[Violation, ...]:
    found = []
    if job.crew not in (None, crew.id):
        found.append(Violation(Rule.PIN, f"is pinned to {job.crew}"))
    if job.skills and (lacking := crew.lacks(job)):
        found.append(Violation(Rule.SKILL, f"needs more skill in {', '.join(lacking)}"))
    if drive == inf:
        found.append(Violation(Rule.ROAD, "has no road from the stop before"))
    if (over := finish - job.deadline) > TOLERANCE:
        found.append(Violation(Rule.DEADLINE, f"finishes {over:g} minutes after its deadline", over))
    if (over := finish - crew.shift_end) > TOLERANCE:
        found.append(Violation(Rule.SHIFT, f"finishes {over:g} minutes after the shift", over))
    return tuple(found)


def _with_way_home(last: TimedStop, crew: Crew, drive: float) -> TimedStop:
    if drive == inf:
        return replace(last, violations=(*last.violations, Violation(Rule.ROAD_HOME, "has no road to the crew's end")))
    if (over := last.finish + drive - crew.shift_end) > TOLERANCE:
        others = (violation for violation in last.violations if violation.rule != Rule.SHIFT)
        late = Violation(Rule.SHIFT, f"brings the crew back {over:g} minutes after the shift", over)
        return replace(last, violations=(*others, late))
    return last
