"""One working day under one policy. Plans come from the product's own code, and times from the evaluator."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime

from dispatch.insight.forecast import Forecast
from dispatch.insight.simulation.arrivals import Arrival
from dispatch.insight.simulation.world import World
from dispatch.models import Technician
from dispatch.models.fields import Position
from dispatch.money.calendar import MINUTE, Shift
from dispatch.planning.compose import Situation, compose
from dispatch.planning.crews import NEARLY_DONE, CrewState, continuing
from dispatch.planning.rules import Rule, plan_by_rule
from dispatch.planning.search import best_routes, steady_routes
from optimizer import Break, Crew, Job, Problem
from optimizer.evaluate import Schedule, schedule

OPTIMIZED, MORNING_ONLY, WAITING = "optimized", "morning-only", "optimized-waiting"
POLICIES = (OPTIMIZED, MORNING_ONLY, *Rule.values, WAITING)
ROUNDS_PER_JOB = 30  # of the search: a count and not a time, so that a seed gives the same figures
MOST_ROUNDS = 3000


@dataclass
class Van:
    technician: Technician
    shift: Shift
    position: Position  # where it is, or is driving to
    free_at: datetime
    expected_free: datetime  # as the dispatcher believes, who knows only the estimates
    rested: bool = False
    queue: list[str] = field(default_factory=list)
    waiting: bool = False  # it has gone to a waiting place


class SimulatedDay:
    def __init__(
        self,
        world: World,
        day: date,
        policy: str,
        arrivals: list[Arrival],
        finished: dict[int, datetime],
        forecast: Forecast | None,
        seed: int,
    ) -> None:
        """`finished` holds when each fault was repaired, and gains this day's repairs."""
        self.world, self.day, self.policy, self.finished, self.forecast, self.seed = (
            world,
            day,
            policy,
            finished,
            forecast,
            seed,
        )
        shifts = [(person, world.calendar.shift(person, day)) for person in world.rostered(day)]
        self.vans = [Van(person, shift, person.position, shift.start, shift.start) for person, shift in shifts]
        self.now = self.start = min((van.shift.start for van in self.vans), default=world.calendar.at(day))
        self.end = max((van.shift.end for van in self.vans), default=self.start)
        self.arrivals = [
            each for each in arrivals if each.fault.reported_at < self.end and each.fault.pk not in finished
        ]
        self.planned: dict[str, list[int]] = {}  # the faults of each camera in the latest plan

    def play(self) -> None:
        if not self.vans:
            return
        self._survey()
        seen = None
        while self.now < self.end:
            known = sum(each.fault.reported_at <= self.now for each in self.arrivals)
            if seen is None or self.policy in Rule.values or (known != seen and self.policy != MORNING_ONLY):
                self._plan(first=seen is None)
            seen = known
            for van in self.vans:
                self._advance(van)
            coming = [*(van.free_at for van in self.vans), *(each.fault.reported_at for each in self.arrivals)]
            self.now = min((moment for moment in coming if moment > self.now), default=self.end)

    def _survey(self) -> None:
        positions = [each.fault.camera.position for each in self.arrivals]
        positions += [at for van in self.vans for at in (van.position, van.technician.end_position) if at]
        positions += [zone.centre.position for zone in self.forecast.zones] if self.forecast else []
        self.roads = self.world.survey(positions).minutes

    def _open(self) -> list[Arrival]:
        return [
            each for each in self.arrivals if each.fault.reported_at <= self.now and each.fault.pk not in self.finished
        ]

    def _plan(self, first: bool) -> None:
        crews = [state for state in map(self._state, self.vans) if state.free_at < state.until]
        faults = [each.fault for each in self._open()]
        snapshot = compose(self.world, Situation(self.day, self.now, self.end, crews, faults, replanning=not first))
        limits = {"iterations": min(ROUNDS_PER_JOB * len(snapshot.jobs), MOST_ROUNDS), "seed": self.seed, "threads": 1}
        if self.policy in Rule.values:
            orders = plan_by_rule(snapshot, self.policy)
        elif first:
            orders = best_routes(snapshot, None, **limits)
        else:
            kept = {van.technician.name: van.queue for van in self.vans if van.technician.name in snapshot.crew_info}
            orders = steady_routes(snapshot, kept, self.world.region.replan_min_gain, **limits)
        self.planned = {code: info.faults for code, info in snapshot.job_info.items()}
        for van in self.vans:
            van.queue = list(orders.get(van.technician.name, ()))

    def _state(self, van: Van) -> CrewState:
        window, length = van.shift.break_window, van.technician.break_minutes * MINUTE
        van.rested |= bool(window and self.now - max(van.free_at, window[0]) >= length)  # while idle
        busy = van.free_at > self.now and van.free_at != van.expected_free
        free_at = max(van.expected_free, self.now + NEARLY_DONE) if busy else max(van.free_at, self.now)
        return continuing(van.technician, van.position, free_at, van.shift.end, None if van.rested else window)

    def _advance(self, van: Van) -> None:
        while van.queue and van.free_at <= self.now:
            faults = self.planned[van.queue.pop(0)]
            work = [each for each in self._open() if each.fault.pk in faults]
            estimate = sum(self.world.estimates.minutes(each.fault) for each in work)
            if self._go(van, work[0].fault.camera.position, estimate, sum(each.minutes for each in work)):
                self.finished |= dict.fromkeys(faults, van.free_at)
                van.waiting = False
        if self.policy == WAITING and self.forecast and van.free_at <= self.now and not van.waiting:
            others = [other.position for other in self.vans if other.waiting]
            self._go(van, self.forecast.waiting_place(self.day, others).position, 0, 0)
            van.waiting = True

    def _go(self, van: Van, position: Position, estimate: float, minutes: float) -> bool:
        """Drives there and works, unless by the estimate that would overrun the shift."""
        state = self._state(van)
        if not (expected := self._timed(state, position, estimate)).feasible:
            return False
        visit = self._timed(state, position, minutes).stops[0]
        van.position, van.rested = position, state.break_window is None or visit.rest is not None
        van.expected_free, van.free_at = (self.now + MINUTE * each.finish for each in (expected.stops[0], visit))
        return True

    def _timed(self, state: CrewState, position: Position, service: float) -> Schedule:
        def minute(moment: datetime) -> float:
            return (moment - self.now) / MINUTE

        places, end = self.world.places, state.technician.end_position
        used = [places[state.position], places[position], places[end or position]]
        factor = self.world.congestion[self.world.calendar.slot(self.now)]
        crew = Crew(0, start=0, end=2, shift_start=minute(state.free_at), shift_end=minute(state.until))
        if state.break_window:
            opens, closes = map(minute, state.break_window)
            crew = replace(crew, rest=Break(opens, closes, state.technician.break_minutes))
        return schedule(Problem(self.roads[used][:, used] * factor, (), ()), crew, [Job(0, place=1, service=service)])
