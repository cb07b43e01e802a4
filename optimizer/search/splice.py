"""Every move is one or two splices: a part of a route gives way to stretches of the plan as it stands.

A splice is priced in two steps. `estimate` is O(1) and ignores waits, breaks and lateness, so it is exact on a
day without rules and a lower bound on any other. Only what passes it is walked, stop by stop.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.day import Day, finish_time, forbidden, gets_home, job_cost, owes_break
from optimizer.compiled.jit import helper, inlined
from optimizer.search.plan import Plan, node_at, refresh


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
    finish = finish_time(day.crews[crew], day.jobs[job], head.time, day.travel[head.node, job])
    return Head(job, finish, inf if forbidden(day, crew, job, finish) else head.cost + job_cost(day.jobs[job], finish))


@inlined
def walk(day: Day, plan: Plan, crew: int, head: Head, stretch: Stretch) -> Head:
    for offset in range(stretch.end - stretch.begin):
        if head.cost == inf:
            break
        head = step(day, crew, head, node_of(plan, stretch, offset))
    return head


@inlined
def overruns(day: Day, crew: int, since: float, leapt: Head) -> bool:
    """Whether a route that was leapt over from time `since` is sure to end too late."""
    shift = day.crews[crew]
    rests = owes_break(shift, since) and not owes_break(shift, leapt.time - 1e-9)
    return not gets_home(day, crew, leapt.node, leapt.time - 1e-9 + (shift.break_minutes if rests else 0.0))


@inlined
def estimate(day: Day, plan: Plan, splice: Splice) -> float:
    kept = head_before(plan, splice.route, splice.begin)
    head = leap(day, plan, leap(day, plan, kept, splice.first), splice.second)
    head = leap(day, plan, head, tail_from(plan, splice.route, splice.end))
    return inf if day.ruled and overruns(day, splice.route, kept.time, head) else head.cost


@helper
def true_cost(day: Day, plan: Plan, splice: Splice) -> float:
    head = head_before(plan, splice.route, splice.begin)
    for stretch in (splice.first, splice.second, tail_from(plan, splice.route, splice.end)):
        head = walk(day, plan, splice.route, head, stretch)
    return head.cost if gets_home(day, splice.route, head.node, head.time) else inf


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
