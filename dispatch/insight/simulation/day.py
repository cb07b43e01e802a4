"""One working day under one policy. Plans come from the product's own code, and times from the evaluator."""

from dataclasses import dataclass, field
from datetime import date, datetime
from math import inf
from random import Random
from typing import NamedTuple

from dispatch.insight.forecast import Forecast
from dispatch.insight.simulation import santiago
from dispatch.insight.simulation.arrivals import Arrival
from dispatch.insight.simulation.intervals import Intervals
from dispatch.insight.simulation.world import World
from dispatch.models import JobInfo, Snapshot
from dispatch.models.fields import Position, RepairKey
from dispatch.money.calendar import MINUTE
from dispatch.planning.compose import compose
from dispatch.planning.crews import CrewState, continuing
from dispatch.planning.drift import STEP, is_off_pace
from dispatch.planning.pricing import Orders, as_jobs_of
from dispatch.planning.repairs import History, repairs_of
from dispatch.planning.rules import Rule, plan_by_rule
from dispatch.planning.search import best_routes
from dispatch.planning.situation import Situation
from dispatch.planning.steering import Restraints, steer
from dispatch.work.activity import NEARLY_DONE, OVERTIME
from dispatch.work.remaining import Begun
from dispatch.work.roster import Workday
from optimizer import Job, Problem
from optimizer.evaluate import CrewCosts, Schedule, schedule

OPTIMIZED, MORNING_ONLY, WAITING = "optimized", "morning-only", "optimized-waiting"
INTERVALS, SANTIAGO = "growing-intervals", "santiago"
POLICIES = (OPTIMIZED, MORNING_ONLY, *Rule.values, INTERVALS, SANTIAGO, WAITING)
ROUNDS_PER_JOB = 30  # of the search: a count and not a time, so that a seed gives the same figures
MOST_ROUNDS = 3000


@dataclass
class Record:
    """What one policy has got done, over all the days."""

    finished: dict[int, datetime] = field(default_factory=dict)  # by fault
    worked: dict[RepairKey, float] = field(default_factory=dict)  # minutes of long repairs that are not done yet
    busy_until: dict[RepairKey, datetime] = field(default_factory=dict)
    crew_costs: list[CrewCosts] = field(default_factory=list)  # of each day of each van that went out


class Errand(NamedTuple):
    info: JobInfo
    estimate: float  # minutes
    finish: datetime  # as planned


@dataclass
class Van:
    workday: Workday
    position: Position  # where it is, or is driving to
    free_at: datetime
    expected_free: datetime  # as the dispatcher believes, who knows only the estimates
    rested: bool = False
    queue: list[Errand] = field(default_factory=list)
    planned_free: datetime | None = None  # by the latest plan
    waiting: bool = False  # it has gone to a waiting place
    sent: bool = False
    driven: float = 0.0  # minutes of free road


class SimulatedDay:
    def __init__(
        self,
        world: World,
        day: date,
        policy: str,
        arrivals: list[Arrival],
        record: Record,
        forecast: Forecast | None,
        seed: int,
    ) -> None:
        """`record` gains this day's work."""
        self.world, self.day, self.policy, self.record = world, day, policy, record
        self.forecast, self.seed = forecast, seed
        self.redirected_at: dict[str, datetime] = {}
        self.vans = [Van(each, each.base, each.start, each.start) for each in world.roster.workdays(day).values()]
        self.now = self.start = min((van.workday.start for van in self.vans), default=world.calendar.at(day))
        self.end = max((van.workday.latest_end for van in self.vans), default=self.start)
        self.intervals = Intervals(self.start, Random(f"{seed} {day}").random())
        self.arrivals = [
            each for each in arrivals if each.fault.reported_at < self.end and each.fault.pk not in record.finished
        ]

    def play(self) -> None:
        if not self.vans:
            return
        self._survey()
        seen = None
        while self.now < self.end:
            known = sum(each.fault.reported_at <= self.now for each in self.arrivals)
            if seen is None or self._replans(has_news=known != seen):
                self._plan(first=seen is None)
            seen = known
            for van in self.vans:
                self._advance(van)
            coming = [*(van.free_at for van in self.vans), *(each.fault.reported_at for each in self.arrivals)]
            coming += [van.planned_free + STEP * MINUTE for van in self.vans if van.planned_free and van.queue]
            coming += [self.intervals.next_at] if self.intervals.next_at else []
            self.now = min((moment for moment in coming if moment > self.now), default=self.end)
        self.record.crew_costs += [self._costs(van) for van in self.vans if van.sent]

    def _survey(self) -> None:
        positions = [each.fault.camera.position for each in self.arrivals]
        positions += [at for van in self.vans for at in (van.position, van.workday.end_position) if at]
        positions += [zone.centre.position for zone in self.forecast.zones] if self.forecast else []
        self.roads = self.world.survey(positions).minutes
        self.pace = self.world.pace(self.start, self.end + OVERTIME)

    def _open(self) -> list[Arrival]:
        finished = self.record.finished
        return [each for each in self.arrivals if each.fault.reported_at <= self.now and each.fault.pk not in finished]

    def _replans(self, has_news: bool) -> bool:
        if self.policy == INTERVALS:
            return self.intervals.is_due(self.now)
        return self.policy in Rule.values or (self.policy != MORNING_ONLY and (has_news or self._is_off_pace()))

    def _is_off_pace(self) -> bool:
        """As far as anyone can know: a repair that is still going on is thought to be nearly done."""
        work_waits = bool(self._open())
        return any(
            is_off_pace((self._expected_free(van) - van.planned_free) / MINUTE, bool(van.queue), work_waits)
            for van in self.vans
            if van.planned_free
        )

    def _expected_free(self, van: Van) -> datetime:
        is_unsure = van.free_at > self.now and van.free_at != van.expected_free
        return max(van.expected_free, self.now + NEARLY_DONE) if is_unsure else van.free_at

    def _plan(self, first: bool) -> None:
        crews = [state for state in map(self._state, self.vans) if state.has_time]
        begun = {key: Begun(worked=minutes) for key, minutes in self.record.worked.items()}
        history = History(begun, self.record.busy_until)
        repairs = repairs_of(self.world, self.day, self.now, (each.fault for each in self._open()), history)
        shifts_end = max(van.workday.end for van in self.vans)
        end = shifts_end if shifts_end > self.now else self.end
        snapshot = compose(self.world, Situation(self.day, self.now, end, crews, repairs))
        limits = {"iterations": min(ROUNDS_PER_JOB * len(snapshot.jobs), MOST_ROUNDS), "seed": self.seed, "threads": 1}
        if self.policy in Rule.values:
            orders = plan_by_rule(snapshot, self.policy)
        elif self.policy == INTERVALS:
            orders = self.intervals.plan(snapshot, self.now, **limits)
        elif self.policy == SANTIAGO:
            orders = santiago.plan(snapshot, snapshot.minute(self.now))
        elif first:
            orders = best_routes(snapshot, None, **limits)
        else:
            queues = {van.workday.name: [errand.info for errand in van.queue] for van in self.vans}
            kept = as_jobs_of(snapshot, {name: queues[name] for name in snapshot.crew_info})
            restraints = Restraints(self.now, self.world.region.replan_min_gain, self.redirected_at)
            orders, redirected = steer(snapshot.problem, kept, restraints, **limits)
            self.redirected_at |= dict.fromkeys(redirected, self.now)
        for van in self.vans:
            van.queue = _errands(snapshot, van.workday.name, orders)
            van.planned_free = self._expected_free(van) if van.free_at > self.now else None

    def _state(self, van: Van) -> CrewState:
        window, length = van.workday.break_window, van.workday.break_minutes * MINUTE
        van.rested |= bool(window and self.now - max(van.free_at, window[0]) >= length)  # while idle
        free_at = max(self._expected_free(van), self.now)
        return continuing(van.workday, van.position, free_at, van.rested, van.sent)

    def _repair(self, van: Van, errand: Errand) -> None:
        """A repair takes as long as its oldest fault was drawn to. A part of one ends when it was planned to."""
        info, estimate, van.planned_free = errand
        work, record = [each for each in self._open() if each.fault.repair in info.repairs], self.record
        drawn = {each.fault.repair: each.minutes for each in reversed(work)}
        needed = sum(max(0.0, minutes - record.worked.get(key, 0)) for key, minutes in drawn.items())
        minutes = min(needed, estimate) if info.minutes_left else needed
        if not self._go(van, work[0].fault.camera.position, estimate, minutes):
            return
        van.waiting = False
        for key in drawn:
            if (done := record.worked.pop(key, 0) + minutes) and minutes < needed:
                record.worked[key], record.busy_until[key] = done, van.free_at
        if minutes == needed:
            record.finished |= {each.fault.pk: van.free_at for each in work}

    def _advance(self, van: Van) -> None:
        while van.queue and van.free_at <= self.now:
            self._repair(van, van.queue.pop(0))
        if self.policy == INTERVALS and van.free_at <= self.now and van.position != van.workday.base:
            self._go(van, van.workday.base, 0, 0)
        is_at_work = self.now < van.workday.end and (van.sent or not van.workday.call_out_cost)
        if self.policy == WAITING and self.forecast and is_at_work and van.free_at <= self.now and not van.waiting:
            others = [other.position for other in self.vans if other.waiting]
            self._go(van, self.forecast.waiting_place(self.day, others).position, 0, 0)
            van.waiting = True

    def _go(self, van: Van, position: Position, estimate: float, minutes: float) -> bool:
        """Drives there and works, unless by the estimate that would overrun the shift and its overtime."""
        state = self._state(van)
        if not (expected := self._timed(state, position, estimate)).feasible:
            return False
        visit = self._timed(state, position, minutes).stops[0]
        van.sent, van.driven = True, van.driven + self._drive(van.position, position)
        van.position, van.rested = position, state.break_window is None or visit.rest is not None
        van.expected_free, van.free_at = (self.start + MINUTE * each.finish for each in (expected.stops[0], visit))
        return True

    def _timed(self, state: CrewState, position: Position, service: float) -> Schedule:
        places, end = self.world.places, state.workday.end_position
        used = [places[state.position], places[position], places[end or position]]
        problem = Problem(self.roads[used][:, used], (), (), self.pace.congestion)
        return schedule(problem, state.as_crew(self.start, 0, 2), [Job(0, place=1, service=service)])

    def _drive(self, origin: Position, target: Position) -> float:
        minutes = float(self.roads[self.world.places[origin], self.world.places[target]])
        return minutes if minutes < inf else 0.0

    def _costs(self, van: Van) -> CrewCosts:
        """Overtime is what the day took, which a repair that ran long can make more than was allowed."""
        workday, way_home = van.workday, self._drive(van.position, van.workday.end_position or van.position)
        back = self.pace.arrival((van.free_at - self.start) / MINUTE, way_home)
        overtime = max(0.0, back - (workday.end - self.start) / MINUTE)
        return CrewCosts(
            workday.drive_cost * (van.driven + way_home), workday.call_out_cost, workday.overtime_cost * overtime
        )


def _errands(snapshot: Snapshot, name: str, orders: Orders) -> list[Errand]:
    problem = snapshot.problem
    if not (jobs := [problem.job_by_id[job] for job in orders.get(name, ())]):
        return []
    timed = zip(jobs, schedule(problem, problem.crew_by_id[name], jobs).stops, strict=True)
    return [Errand(snapshot.job_info[job.id], job.service, snapshot.moment(stop.finish)) for job, stop in timed]
