"""Every move is one or two splices: a part of a route gives way to stretches of the plan as it stands.

A splice is priced in two steps. `estimate` is O(1) and ignores waits, breaks and lateness, so it is exact on a
day without rules and a lower bound on any other. Only what passes it is walked, stop by stop.

Where figures change by the hour that bound would pass nearly all. There the estimate also carries over most of what it
overlooks in the route as it stands, and so can miss a gain.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.day import Day
from optimizer.compiled.jit import helper, inlined
from optimizer.compiled.rules import (
    arrival_time,
    closing_cost,
    finish_time,
    forbidden,
    job_cost,
    overtime_cost,
    owes_break,
)
from optimizer.search.plan import Plan, node_at, refresh

CARRIED_COST, CARRIED_TIME = 0.9, 0.5  # shares


class Stretch(NamedTuple):
    """Stops `begin` to `end - 1` of a route. It may be empty."""

    route: int
    begin: int
    end: int
    backwards: bool


class Splice(NamedTuple):
    """Stops `begin` to `end - 1` of a route are replaced by `first`, then `second`."""

    route: int
    begin: int
    end: int
    first: Stretch
    second: Stretch


class Head(NamedTuple):
    """A route priced so far: where its crew is, at what time, and at what cost."""

    node: int
    time: float
    cost: float


@inlined
def head_before(plan: Plan, route: int, position: int) -> Head:
    stop = plan.stops[route, position - 1]
    return Head(node_at(stop), stop.finish, stop.cost)


@inlined
def tail_from(plan: Plan, route: int, position: int) -> Stretch:
    return Stretch(route, position, plan.routes[route].end, False)


@inlined
def node_of(plan: Plan, stretch: Stretch, step: int) -> int:
    return node_at(plan.stops[stretch.route, stretch.end - 1 - step if stretch.backwards else stretch.begin + step])


@inlined
def leap(day: Day, plan: Plan, head: Head, stretch: Stretch) -> Head:
    """Extends `head` over a whole stretch at once: all its finish times move by the same shift."""
    if stretch.begin == stretch.end:
        return head
    stops = plan.stops[stretch.route]
    before, first, last = stops[stretch.begin - 1], stops[stretch.begin], stops[stretch.end - 1]
    weight = last.weight - before.weight
    if stretch.backwards:
        shift = head.time + day.travel[head.node, last.node] + day.jobs[last.node].service + last.back_time
        return Head(
            node_at(first),
            shift - first.back_time,
            head.cost + shift * weight - last.back_cost + before.back_cost,
        )
    shift = head.time + day.travel[head.node, first.node] + day.jobs[first.node].service - first.bare_time
    return Head(node_at(last), shift + last.bare_time, head.cost + shift * weight + last.bare_cost - before.bare_cost)


@inlined
def step(day: Day, crew: int, head: Head, job: int) -> Head:
    """Extends `head` by one job, under every rule."""
    shift, details, drive = day.crews[crew], day.jobs[job], day.travel[head.node, job]
    finish = finish_time(shift, details, arrival_time(day, shift, head.time, drive))
    if forbidden(day, crew, job, finish):
        return Head(job, finish, inf)
    return Head(job, finish, head.cost + job_cost(day, details, finish) + shift.drive_cost * drive)


@inlined
def walk(day: Day, plan: Plan, crew: int, head: Head, stretch: Stretch) -> Head:
    for offset in range(stretch.end - stretch.begin):
        if head.cost == inf:
            break
        head = step(day, crew, head, node_of(plan, stretch, offset))
    return head


@inlined
def closed(day: Day, crew: int, head: Head) -> float:
    """The cost of the route that ends here."""
    return 0.0 if head.node >= len(day.jobs) else head.cost + closing_cost(day, crew, head.node, head.time)


@inlined
def estimate(day: Day, plan: Plan, splice: Splice) -> float:
    kept = head_before(plan, splice.route, splice.begin)
    head = leap(day, plan, leap(day, plan, kept, splice.first), splice.second)
    head = leap(day, plan, head, tail_from(plan, splice.route, splice.end))
    if not day.ruled:
        return head.cost
    if head.node >= len(day.jobs):
        return 0.0
    crew, summary = day.crews[splice.route], plan.routes[splice.route]
    back, cost = _bare_return(day, splice.route, kept.time, head), head.cost
    if len(day.pieces) and summary.end > 1:
        now = leap(day, plan, kept, tail_from(plan, splice.route, splice.begin))
        back += CARRIED_TIME * (summary.back - _bare_return(day, splice.route, kept.time, now))
        cost += CARRIED_COST * (summary.cost - overtime_cost(crew, summary.back) - now.cost)
    return cost + overtime_cost(crew, back)


@inlined
def _bare_return(day: Day, crew: int, since: float, leapt: Head) -> float:
    """The soonest that a route can end, which was leapt over from the time `since`."""
    shift, done = day.crews[crew], leapt.time - 1e-9
    rest = shift.break_minutes if owes_break(shift, since) and not owes_break(shift, done) else 0.0
    return float(done + rest + day.home[crew, leapt.node])


@helper
def true_cost(day: Day, plan: Plan, splice: Splice) -> float:
    head = head_before(plan, splice.route, splice.begin)
    for stretch in (splice.first, splice.second, tail_from(plan, splice.route, splice.end)):
        head = walk(day, plan, splice.route, head, stretch)
    return closed(day, splice.route, head)


@helper
def apply(day: Day, plan: Plan, splices: tuple[Splice, ...], drafts: NDArray[np.int64]) -> None:
    """Splices may take stretches from each other's routes, so all are drafted before any is written."""
    drafted = 0
    for splice in splices:
        begin = drafted = drafted + 1
        for stretch in (splice.first, splice.second, tail_from(plan, splice.route, splice.end)):
            for offset in range(stretch.end - stretch.begin):
                drafts[drafted] = node_of(plan, stretch, offset)
                drafted += 1
        drafts[begin - 1] = drafted - begin
    drafted = 0
    for splice in splices:
        length = drafts[drafted]
        for offset in range(length):
            plan.stops[splice.route, splice.begin + offset].node = drafts[drafted + 1 + offset]
        drafted += 1 + length
        plan.routes[splice.route].end = splice.begin + length
        refresh(day, plan, splice.route, splice.begin)
