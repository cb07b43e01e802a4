"""What it costs to insert a job, at each slot of a route."""

from math import inf
from typing import NamedTuple

from optimizer.compiled.chance import Dice, uniform
from optimizer.compiled.day import Day
from optimizer.compiled.jit import helper, inlined
from optimizer.compiled.rules import job_cost, overtime_cost
from optimizer.search.plan import Plan
from optimizer.search.splice import closed, head_before, step, tail_from, walk


class Slot(NamedTuple):
    added: float
    route: int
    position: int


class Whim(NamedTuple):
    """How one round's choice of slots departs from the plain cheapest."""

    dice: Dice
    blink: float  # the share of good slots that are overlooked
    thrift: float  # a price on each minute of detour, since time that is saved may fit another job; at most the fine


@helper
def cheapest_anywhere(day: Day, plan: Plan, job: int, best: Slot, whim: Whim) -> Slot:
    for route in range(len(plan.routes)):
        best = scan(day, plan, job, route, 1, plan.routes[route].end, best, whim)
    return best


@inlined
def scan(day: Day, plan: Plan, job: int, route: int, first: int, last: int, best: Slot, whim: Whim) -> Slot:
    """The cheaper of `best` and the slots before stops `first` to `last`."""
    if day.ruled:
        return best if day.home[route, job] == inf else _scan_ruled(day, plan, job, route, first, last, best, whim)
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
        if added < best.added and uniform(whim.dice) >= whim.blink:
            best = Slot(added, route, position)
        before = after
    return best


@helper
def _scan_ruled(day: Day, plan: Plan, job: int, route: int, first: int, last: int, best: Slot, whim: Whim) -> Slot:
    """Only slots that pass an estimate are walked. It is a lower bound, unless figures change by the hour."""
    stops, summary, crew, details = plan.stops[route], plan.routes[route], day.crews[route], day.jobs[job]
    final, onward = stops[summary.end - 1], day.travel[job]
    overtime, thrift = overtime_cost(crew, summary.back), min(whim.thrift, crew.fine)
    for position in range(first, last + 1):
        before = stops[position - 1]
        detour = drive = day.travel[before.node, job]
        if position < summary.end:
            detour += onward[stops[position].node] - stops[position].drive
        else:
            detour += day.home[route, job] - (day.home[route, before.node] if position > 1 else 0.0)
        delay = detour * before.pace + details.service
        delay = delay - crew.break_minutes if delay < 0 else max(0.0, delay - (final.idle - before.idle))
        added = delay * (final.rate - before.rate) + (crew.drive_cost + thrift) * detour - overtime
        added += overtime_cost(crew, summary.back + delay - 1e-9)
        if added < best.added:
            added += job_cost(day, details, before.finish + drive * before.pace + details.service)
        if added < best.added:
            added = _walked(day, plan, job, route, position) + thrift * detour
        if added < best.added and uniform(whim.dice) >= whim.blink:
            best = Slot(added, route, position)
    return best


@inlined
def _walked(day: Day, plan: Plan, job: int, route: int, position: int) -> float:
    head = step(day, route, head_before(plan, route, position), job)
    head = walk(day, plan, route, head, tail_from(plan, route, position))
    return float(closed(day, route, head) - plan.routes[route].cost)
