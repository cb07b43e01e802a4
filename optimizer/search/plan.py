"""The plan that the search works on: routes with running totals, from which any move is priced in O(1)."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from optimizer.compiled.curves import rate_at
from optimizer.compiled.day import Day
from optimizer.compiled.jit import Records, helper, inlined, kernel, layout, records
from optimizer.compiled.pointer import by_pointer
from optimizer.compiled.rules import arrival_time, finish_time, forbidden, home_time, job_cost, overtime_cost

DEFERRED = -1

# Totals from the crew's start, which is stop 0, up to and including each stop. The `bare` ones count only
# driving and repairs; the `back` ones do the same for the route driven in reverse; `finish` and `cost` are true.
STOP = layout(
    node=np.uint32,
    drive=float,
    weight=float,
    bare_time=float,
    bare_cost=float,
    back_time=float,
    back_cost=float,
    finish=float,
    cost=float,
    rate=float,  # what a minute's delay would cost
    idle=float,  # minutes of waiting, which can absorb a delay
    pace=float,  # of the roads as the crew leaves; no total
)
ROUTE = layout(end=int, cost=float, back=float, changed_from=int)  # jobs are at stops 1 to end - 1
SPOT = layout(route=int, stop=int)


@by_pointer
class Plan(NamedTuple):
    stops: Records  # [route, stop]
    routes: Records  # one per crew
    spots: Records  # where each job is


def empty_plan(day: Day) -> Plan:
    jobs, crews = len(day.jobs), len(day.crews)
    plan = Plan(records((crews, jobs + 1), STOP), records(crews, ROUTE), records(jobs, SPOT))
    starts = plan.stops[:, 0]
    starts.node = jobs + np.arange(crews)
    starts.bare_time = starts.finish = day.crews.leaves
    starts.cost = day.crews.fixed_cost
    starts.pace = [_pace(day, crew, crew.leaves) for crew in day.crews] if len(day.pieces) else 1
    plan.routes.end, plan.routes.back = 1, day.crews.leaves
    plan.spots.route = DEFERRED
    return plan


@inlined
def node_at(stop: Records) -> int:
    """Nodes are stored unsigned, which spares each lookup numba's test for a negative index."""
    node: Any = np.int64(stop.node)
    return int(node)


@helper
def refresh(day: Day, plan: Plan, route: int, begin: int) -> None:
    """Brings a route's totals up to date from stop `begin`. A route that breaks a rule costs infinity."""
    stops, summary = plan.stops[route], plan.routes[route]
    before = stops[begin - 1]
    for position in range(begin, summary.end):
        stop = stops[position]
        job = day.jobs[stop.node]
        stop.drive = day.travel[before.node, stop.node]
        back = day.travel[stop.node, before.node] + day.jobs[before.node].service if position > 1 else 0.0
        stop.weight = before.weight + job.weight
        stop.bare_time = stop.finish = before.bare_time + (stop.drive + job.service)
        stop.bare_cost = stop.cost = before.bare_cost + job.weight * stop.bare_time
        stop.back_time = before.back_time + back
        stop.back_cost = before.back_cost + job.weight * stop.back_time
        if day.ruled:
            _apply_rules(day, route, before, stop)
        spot = plan.spots[stop.node]
        spot.route, spot.stop = route, position
        before = stop
    summary.cost, summary.back = before.cost if summary.end > 1 else 0.0, before.finish
    if day.ruled and summary.end > 1 and summary.cost < inf:
        crew, summary.back = day.crews[route], home_time(day, route, before.node, before.finish)
        summary.cost += crew.drive_cost * day.home[route, before.node] + overtime_cost(crew, summary.back)
    summary.changed_from = min(summary.changed_from, begin) if summary.changed_from else begin


@inlined
def _apply_rules(day: Day, route: int, before: Records, stop: Records) -> None:
    crew, job = day.crews[route], day.jobs[stop.node]
    arrival = arrival_time(day, crew, before.finish, stop.drive)
    stop.finish = finish = finish_time(crew, job, arrival)
    stop.cost = before.cost + job_cost(day, job, finish) + crew.drive_cost * stop.drive
    if forbidden(day, route, stop.node, finish):
        stop.cost = inf
    rate = rate_at(day.pieces, job, finish) if job.later_pieces else job.weight
    stop.rate = before.rate + rate + job.late_weight * (finish > job.due)
    stop.idle = before.idle + max(0.0, job.release - arrival)
    stop.pace = _pace(day, crew, finish)


@inlined
def _pace(day: Day, crew: Records, now: float) -> float:
    return 1 / rate_at(day.pieces, crew, now) if crew.later_pieces else 1.0


@inlined
def insert(day: Day, plan: Plan, job: int, route: int, position: int) -> None:
    stops, summary = plan.stops[route], plan.routes[route]
    for later in range(summary.end, position, -1):
        stops[later].node = stops[later - 1].node
    stops[position].node = job
    summary.end += 1
    refresh(day, plan, route, position)


@inlined
def remove(day: Day, plan: Plan, route: int, begin: int, end: int) -> None:
    """Defers the jobs at stops `begin` to `end - 1`."""
    stops, summary = plan.stops[route], plan.routes[route]
    for position in range(begin, end):
        plan.spots[stops[position].node].route = DEFERRED
    for position in range(end, summary.end):
        stops[position - (end - begin)].node = stops[position].node
    summary.end -= end - begin
    refresh(day, plan, route, begin)


@inlined
def copy_route(source: Plan, target: Plan, route: int, begin: int) -> None:
    target.routes[route] = source.routes[route]
    for position in range(begin, source.routes[route].end):
        target.stops[route, position] = source.stops[route, position]
        spot = target.spots[source.stops[route, position].node]
        spot.route, spot.stop = route, position


@kernel
def total_cost(day: Day, plan: Plan) -> float:
    total = 0.0
    for route in plan.routes:
        total += route.cost
    for job in range(len(day.jobs)):
        if plan.spots[job].route == DEFERRED:
            total += day.jobs[job].defer
    return total


def routes_of(spots: Records, crews: int) -> list[list[int]]:
    routes: list[list[int]] = [[] for _ in range(crews)]
    order = np.argsort(spots.stop, kind="stable")
    for job, route in zip(order.tolist(), spots.route[order].tolist(), strict=True):
        if route != DEFERRED:
            routes[route].append(job)
    return routes
