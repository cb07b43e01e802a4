"""The one evaluator: it times and prices any plan, whoever made it, and lists the rules that it breaks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from math import inf
from typing import NamedTuple

from optimizer.errors import ProblemError
from optimizer.parts import TOLERANCE, Break, Crew, Id, Job, Routes
from optimizer.problem import Problem
from optimizer.steps import Pace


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


class CrewCosts(NamedTuple):
    """What crews cost, apart from what their jobs lose."""

    drive: float = 0.0
    fixed: float = 0.0
    overtime: float = 0.0

    @classmethod
    def total(cls, parts: Iterable["CrewCosts"]) -> "CrewCosts":
        return cls(*map(sum, zip(*parts, strict=True)))


@dataclass(frozen=True)
class Schedule:
    crew: Id
    stops: tuple[TimedStop, ...]
    end: float  # when the crew is done, and back if it has to return
    crew_costs: CrewCosts = field(default_factory=CrewCosts)

    @property
    def visits(self) -> tuple[TimedStop, ...]:
        """The name that release 1.0.0 gave to `stops`."""
        return self.stops

    @property
    def jobs(self) -> list[Id]:
        return [stop.job for stop in self.stops]

    @property
    def cost(self) -> float:
        return sum(stop.cost for stop in self.stops) + sum(self.crew_costs)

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
    def crew_costs(self) -> CrewCosts:
        return CrewCosts.total(schedule.crew_costs for schedule in self.schedules)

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
    if not jobs:
        return Schedule(crew.id, (), crew.shift_start)
    now, place, owed = crew.shift_start, crew.start, crew.owed_break
    stops, driven = [], 0.0
    for job in jobs:
        drive = problem.travel.item(place, job.place)
        stops.append(stop := _timed(problem.pace, crew, job, now, drive, owed))
        now, place, owed = stop.finish, job.place, None if stop.rest else owed
        driven += _taken(drive)
    if crew.end is not None:
        drive = problem.travel.item(place, crew.end)
        now, driven = problem.pace.arrival(now, _taken(drive)), driven + _taken(drive)
        stops[-1] = _with_way_home(stops[-1], crew, drive, now)
    overtime = max(0.0, now - crew.shift_end)
    costs = CrewCosts(crew.drive_cost * driven, crew.fixed_cost, crew.overtime.cost * overtime)
    return Schedule(crew.id, tuple(stops), now, costs)


def _taken(drive: float) -> float:
    return 0.0 if drive == inf else drive


def _timed(pace: Pace, crew: Crew, job: Job, departure: float, drive: float, owed: Break | None) -> TimedStop:
    arrival = pace.arrival(departure, _taken(drive))
    start = max(arrival, job.release)
    finish, rest = start + job.service, None
    if owed and finish > owed.closes + TOLERANCE:
        if start < owed.opens:  # it interrupts the repair
            rests_at, finish = owed.closes, finish + owed.minutes
        else:  # on the way or on arrival, where a wait for the release can absorb it
            rests_at = min(max(arrival, owed.opens), owed.closes)
            ready = pace.arrival(rests_at + owed.minutes, pace.covered(rests_at, arrival))
            start = max(ready, job.release)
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
    if (over := finish - crew.latest_end) > TOLERANCE:
        found.append(Violation(Rule.SHIFT, f"finishes {over:g} minutes after {_limit(crew)}", over))
    return tuple(found)


def _with_way_home(last: TimedStop, crew: Crew, drive: float, back: float) -> TimedStop:
    if drive == inf:
        return replace(last, violations=(*last.violations, Violation(Rule.ROAD_HOME, "has no road to the crew's end")))
    if (over := back - crew.latest_end) > TOLERANCE:
        others = (violation for violation in last.violations if violation.rule != Rule.SHIFT)
        late = Violation(Rule.SHIFT, f"brings the crew back {over:g} minutes after {_limit(crew)}", over)
        return replace(last, violations=(*others, late))
    return last


def _limit(crew: Crew) -> str:
    return "the shift and its overtime" if crew.overtime.minutes else "the shift"
