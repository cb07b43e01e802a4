"""What it costs to insert a job, at each slot of a route."""

from math import inf
from typing import NamedTuple

from optimizer.compiled.chance import Dice, uniform
from optimizer.compiled.day import Day, gets_home
from optimizer.compiled.jit import helper, inlined
from optimizer.search.plan import Plan
from optimizer.search.splice import Head, head_before, overruns, step, tail_from, walk


class Slot(NamedTuple):
    added: float
    route: int
    position: int


@helper
def cheapest_anywhere(day: Day, plan: Plan, job: int, best: Slot, dice: Dice, blink: float) -> Slot:
    for route in range(len(plan.routes)):
        best = scan(day, plan, job, route, 1, plan.routes[route].end, best, dice, blink)
    return best


@inlined
def scan(
    day: Day, plan: Plan, job: int, route: int, first: int, last: int, best: Slot, dice: Dice, blink: float
) -> Slot:
    """The cheaper of `best` and the slots before stops `first` to `last`, overlooking a share `blink` of them."""
    if day.ruled and day.home[route, job] == inf:
        return best
    stops, end, onward = plan.stops[route], plan.routes[route].end, day.travel[job]
    weight, service = day.jobs[job].weight, day.jobs[job].service
    before, final = stops[first - 1], stops[end - 1]
    for position in range(first, last + 1):
        delay, weight_after = day.travel[before.node, job] + service, final.weight - before.weight
        added, after = weight * (before.finish + delay), before
        if position < end:
            after = stops[position]
            delay += onward[after.node] - after.drive
            added += delay * weight_after
        if day.ruled:
            # At best, the later stops lose all that waits, the break and lateness add to their cost from here on.
            behind = before.finish - before.bare_time
            added -= final.cost - before.cost - (final.bare_cost - before.bare_cost) - behind * weight_after
            if added < best.added:
                ending = Head(final.node if position < end else job, final.bare_time + behind + delay, 0.0)
                added = inf if overruns(day, route, before.finish, ending) else _walked(day, plan, job, route, position)
        if added < best.added and uniform(dice) >= blink:
            best = Slot(added, route, position)
        before = after
    return best


@inlined
def _walked(day: Day, plan: Plan, job: int, route: int, position: int) -> float:
    head = step(day, route, head_before(plan, route, position), job)
    head = walk(day, plan, route, head, tail_from(plan, route, position))
    return float(head.cost - plan.routes[route].cost) if gets_home(day, route, head.node, head.time) else inf
