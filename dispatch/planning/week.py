"""Five working days as one problem, with a crew for each technician's day. It stores nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import islice, pairwise
from math import ceil
from typing import Any

from dispatch.models import Snapshot
from dispatch.models.fields import RepairKey
from dispatch.money.calendar import MINUTE
from dispatch.planning.compose import compose
from dispatch.planning.crews import CrewState, fresh
from dispatch.planning.facts import Facts
from dispatch.planning.inflow import Inflow, inflow
from dispatch.planning.jobs import LEAST_ROOM, Divider, Work
from dispatch.planning.pricing import Orders, as_jobs_of
from dispatch.planning.repairs import Repair
from dispatch.planning.room import Room
from dispatch.planning.search import searched
from dispatch.planning.situation import Situation, crews_of, open_faults, waiting_repairs, window
from dispatch.work.activity import Activity
from dispatch.work.chances import Demands
from optimizer import Crew, Job, Overtime, Problem
from optimizer.evaluate import schedule

DAYS = 5
MOST_OVERRUN = 45  # minutes past a shift, for which a published stop is still believed
MOST_KEPT_FREE = 0.75  # of a later day. However many new faults come, the worst of the old ones go ahead of some.


@dataclass(frozen=True)
class Week:
    days: list[date]
    snapshot: Snapshot  # with whole shifts
    problem: Problem  # with room left for new faults
    shifts: dict[str, tuple[date, CrewState]]  # by crew's id
    inflow: Inflow | None

    def crews_on(self, day: date) -> list[Crew]:
        return [crew for crew in self.problem.crews if self.shifts[str(crew.id)][0] == day]

    def overrunning(self, today: Snapshot, orders: Orders) -> "Week":
        """With the first day's shifts drawn out for these routes, which a slip of minutes would not let fit."""
        crews = dict(self.problem.crew_by_id)
        for name, route in self._as_given(today, orders).items():
            over = schedule(self.problem, crews[name], route).end - crews[name].latest_end
            crews[name] = replace(crews[name], shift_end=crews[name].shift_end + min(max(0.0, over), MOST_OVERRUN))
        return replace(self, problem=replace(self.problem, crews=tuple(crews.values())))

    def around(self, today: Snapshot, orders: Orders, **limits: Any) -> Orders:
        """The first day keeps these routes, less the stops that break a rule. The other days are planned."""
        fixed: Orders = {crew.id: [] for crew in self.crews_on(self.days[0])}
        for name, route in self._as_given(today, orders).items():
            timed = partial(schedule, self.problem, self.problem.crew_by_id[name])
            while broken := [stop.job for stop in timed(route).stops if stop.violations]:
                route = [job for job in route if job.id != broken[0]]
            fixed[name] = [job.id for job in route]
        done = set().union(*fixed.values())
        crews = tuple(crew for crew in self.problem.crews if crew.id not in fixed)
        rest = replace(self.problem, crews=crews, jobs=tuple(job for job in self.problem.jobs if job.id not in done))
        return fixed | searched(rest, None, **limits).routes

    def first_day(self, orders: Orders, today: Snapshot) -> Orders:
        """In the terms of that day's own problem."""
        jobs = {name: orders.get(crew_id(name, self.days[0]), ()) for name in today.crew_info}
        return as_jobs_of(today, {name: [self.snapshot.job_info[job] for job in jobs[name]] for name in jobs})

    def _as_given(self, today: Snapshot, orders: Orders) -> dict[str, list[Job]]:
        routes = {crew_id(name, self.days[0]): [today.job_info[job] for job in jobs] for name, jobs in orders.items()}
        given = as_jobs_of(self.snapshot, {name: jobs for name, jobs in routes.items() if name in self.shifts})
        return {name: [self.problem.job_by_id[job] for job in jobs] for name, jobs in given.items()}


def crew_id(name: str, day: date) -> str:
    return f"{name}/{day}"


def week_from(facts: Facts, today: Snapshot) -> Week:
    """`today` is the first day's own problem, whose long repairs are cut in the same place here."""
    days = [today.date]
    while len(days) < DAYS:
        days.append(facts.calendar.next_working_day(days[-1]))
    span, activity = window(facts, days[0]), Activity(facts.roster, days[0])
    states = [(days[0], state) for state in crews_of(facts, span, activity)]
    states += [(day, fresh(each)) for day in days[1:] for each in facts.roster.workdays(day).values()]
    shifts = {crew_id(state.workday.name, day): (day, state) for day, state in states}
    crews = [_as_one_of_many(name, state) for name, (_day, state) in shifts.items()]
    repairs = waiting_repairs(facts, span, activity, list(open_faults(facts.region, span)), through=days[-1])
    end = max([span.end, *(state.workday.end for state in crews)])
    begun = {key: job.service for job in today.problem.jobs for key in _begun(today, job.id)}
    mornings = [(facts.calendar.at(day) - span.origin) / MINUTE for day in days]
    situation = Situation(days[-1], span.origin, end, crews, list(map(_unpinned, repairs)))
    snapshot, expected = compose(facts, situation, partial(_Parts, begun, mornings)), inflow(facts)
    week = Week(days, snapshot, snapshot.problem, shifts, expected)
    return replace(week, problem=_with_room(week, expected)) if expected else week


def pin_skill(name: str) -> str:
    """A job can be pinned to only one crew, so a pin to a technician becomes a skill that only their days have."""
    return f"is {name}"


def _as_one_of_many(name: str, state: CrewState) -> CrewState:
    skills = {**state.workday.skills, pin_skill(state.workday.name): 1}
    return replace(state, workday=replace(state.workday, name=name, skills=skills))


def _unpinned(repair: Repair) -> Repair:
    skills, pins = repair.demands
    return replace(repair, demands=Demands((*skills, *((pin_skill(name), 1) for name in pins)), frozenset()))


def _begun(today: Snapshot, job: Any) -> set[RepairKey]:
    return today.job_info[job].repairs if today.job_info[job].minutes_left else set()


class _Parts(Divider):
    """Gives all the parts of a long repair, each no earlier than the day after the one before could be."""

    def __init__(self, begun: Mapping[RepairKey, float], mornings: Sequence[float], *usual: Any) -> None:
        super().__init__(*usual)
        self.begun, self.mornings = begun, mornings

    def divide(self, repairs: Sequence[Repair], place: int) -> list[Work]:
        return [part for work in super().divide(repairs, place) for part in self._parts(work)]

    def _parts(self, work: Work) -> list[Work]:
        minutes, room = work.job.service + work.minutes_left, self._whole_room(work.job) - 1
        first = [each for each in [self.begun.get(work.repairs[0].key)] if each and each < minutes]
        if not (first or work.minutes_left) or room < LEAST_ROOM:
            return [work]
        count = ceil((minutes - sum(first)) / room)
        sizes = [*first, *[(minutes - sum(first)) / count] * count]
        waits = [work.job.release, *(morning for morning in self.mornings if morning > work.job.release)]
        releases = [*waits, *[waits[-1]] * len(sizes)]
        jobs = (replace(work.job, service=size, release=at) for size, at in zip(sizes, releases, strict=False))
        return [Work(work.repairs, job, ends_today=True, fits_a_shift=True) for job in jobs]


def _with_room(week: Week, expected: Inflow) -> Problem:
    """Each later day's shifts end earlier, by the share of them that its new faults will take."""
    whole, crews = week.problem, dict(week.problem.crew_by_id)
    for before, day in pairwise(week.days):
        regular = [crew for crew in week.crews_on(day) if not crew.fixed_cost]
        minutes = sum(map(working_minutes, regular))
        share = min(expected.between(before, day) * expected.minutes / (minutes or 1), MOST_KEPT_FREE)
        for crew in regular:
            crews[crew.id] = _shortened(crew, share)
    # A job that is too long for what is left gets a whole day of someone's, or it would wait for ever.
    rooms = [Room(each, whole.travel, whole.pace) for each in (list(crews.values()), whole.crews)]
    for job in (job for job in whole.jobs if rooms[0].most(job) < job.service <= rooms[1].most(job)):
        cut = (crew for crew in whole.crews if crews[crew.id] is not crew)
        able = (crew for crew in cut if Room([crew], whole.travel, whole.pace).most(job) >= job.service)
        crews |= {crew.id: crew for crew in islice(able, 1)}
    return replace(whole, crews=tuple(crews.values()))


def working_minutes(crew: Crew) -> float:
    rest = crew.owed_break
    return crew.shift_end - crew.shift_start - (rest.minutes if rest and rest.closes < crew.shift_end else 0)


def _shortened(crew: Crew, share: float) -> Crew:
    end, rest = crew.shift_start + (1 - share) * working_minutes(crew), crew.owed_break
    return replace(crew, shift_end=end + (rest.minutes if rest and rest.closes < end else 0), overtime=Overtime())
