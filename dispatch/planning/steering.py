"""What the autopilot does when the day changes. It reads and stores nothing, so the simulation runs it too."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, NamedTuple

from dispatch.money.calendar import MINUTE
from dispatch.planning.pricing import Orders
from dispatch.planning.search import filled, steady_routes
from optimizer import Crew, Job, Overtime, Problem
from optimizer.evaluate import schedule

CALM = 20 * MINUTE  # after a technician's next stop was changed, for which it is not changed again


@dataclass(frozen=True)
class Restraints:
    now: datetime  # which before the shifts is earlier than the problem's origin
    min_gain: float  # percent, that a reshuffle must be worth
    redirected_at: Mapping[str, datetime] = field(default_factory=dict)  # when each next stop was last changed
    placed: Collection[str] = ()  # jobs that a dispatcher has put in a route or left out
    silent: Collection[str] = ()  # technicians whose tap is long overdue, and who may be anywhere


class Course(NamedTuple):
    orders: Orders
    redirected: list[str]  # the technicians whose next stop it changes


def steer(problem: Problem, current: Orders, restraints: Restraints, **limits: Any) -> Course:
    """Each route keeps its head, as far as the last stop that may not move. The rest is replanned from there."""
    calming = {name for name, at in restraints.redirected_at.items() if restraints.now - at < CALM}
    routes = {crew.id: [problem.job_by_id[job] for job in current.get(crew.id, ())] for crew in problem.crews}
    heads = {
        crew.id: _head(problem, crew, routes[crew.id], restraints.placed, crew.id in calming) for crew in problem.crews
    }
    left_out = set(restraints.placed).difference(*current.values())
    held = left_out | {job.id for head in heads.values() for job in head}
    rest = replace(
        problem,
        crews=tuple(crew_after(problem, crew, heads[crew.id]) for crew in problem.crews),
        jobs=tuple(job for job in problem.jobs if job.id not in held),
    )
    tails = {name: [job.id for job in route if job.id not in held] for name, route in routes.items()}
    if silent := [name for name in restraints.silent if name in routes]:
        tails = steady_routes(_sparing(silent, rest, tails), tails, restraints.min_gain, **limits)
        tails = filled(rest, tails).routes  # what nobody else has room for is better tried than left out
    else:
        tails = steady_routes(rest, tails, restraints.min_gain, **limits)
    orders = {name: [*(job.id for job in head), *tails.get(name, ())] for name, head in heads.items()}
    return Course(orders, [name for name, route in current.items() if route and orders[name][:1] != route[:1]])


def _sparing(names: Sequence[str], problem: Problem, current: Orders) -> Problem:
    """These crews can be given no other job: it needs a skill that all but they have. With no others, they can."""

    def skills(barred: Iterable[str]) -> dict[str, float]:
        return {f"is not {name}": 1 for name in barred}

    if len(names) == len(problem.crews):
        return problem
    crews = (replace(crew, skills={**crew.skills, **skills({*names} - {crew.id})}) for crew in problem.crews)
    jobs = (
        replace(job, skills={**job.skills, **skills(name for name in names if job.id not in current[name])})
        for job in problem.jobs
    )
    return replace(problem, crews=tuple(crews), jobs=tuple(jobs))


def _head(problem: Problem, crew: Crew, route: Sequence[Job], placed: Collection[str], is_calming: bool) -> list[Job]:
    """Should it no longer keep the rules, it gives up stops from its end, but none that a dispatcher chose."""
    length = max((place for place, job in enumerate(route, 1) if job.id in placed), default=int(is_calming))
    head = [job for job in route[:length] if crew.may_do(job)]
    spare = [job for job in head if job.id not in placed]
    while spare and not schedule(problem, crew, head).feasible:
        head.remove(spare.pop())
    return head


def crew_after(problem: Problem, crew: Crew, head: Sequence[Job]) -> Crew:
    """Where and when it is free once it has made these stops."""
    if not head:
        return crew
    stops = schedule(problem, crew, head).stops
    free = min(stops[-1].finish, crew.latest_end)
    shift_end = max(crew.shift_end, free)
    return replace(
        crew,
        start=head[-1].place,
        shift_start=free,
        shift_end=shift_end,
        rest=None if any(stop.rest for stop in stops) else crew.rest,
        fixed_cost=0.0,
        overtime=Overtime(crew.latest_end - shift_end, crew.overtime.cost),
    )
