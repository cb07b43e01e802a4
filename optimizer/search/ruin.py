"""The first half of a round: shake the plan around one job, and take jobs out to be put back.

Removing strings of nearby jobs follows Christiaens and Vanden Berghe's SISR. On its own it cannot trade long
stretches, nor make room for a job that is dear to add, so some rounds start with a random move.
"""

from math import inf

from optimizer.compiled.chance import below, between, uniform
from optimizer.compiled.day import Day
from optimizer.compiled.jit import helper, inlined
from optimizer.search.descend import make, unsettle
from optimizer.search.moves import exchange, reorder
from optimizer.search.plan import DEFERRED, Plan, insert, remove
from optimizer.search.splice import Stretch, tail_from
from optimizer.search.state import Workspace, add

LONGEST_STRING = 15
KICK_NEIGHBOURS = 20
FAR_TRADES = 0.15  # the share of random moves that hand stops to any crew, however far
FORCED = 0.08  # the share of rounds, on a day with rules or deferring, that force jobs in


@helper
def ruin(day: Day, plan: Plan, work: Workspace) -> None:
    seed = below(work.dice, len(day.jobs))
    wanted = between(work.dice, 1, work.manner.most_removed)
    if uniform(work.dice) < work.manner.kicked:
        _trade_stretches(day, plan, work, seed)
    if uniform(work.dice) < work.manner.scattered:
        _remove_scattered(day, plan, work, wanted)
    else:
        _remove_strings(day, plan, work, seed, wanted)
    if (day.ruled or day.jobs[seed].defer < day.miss_cost) and uniform(work.dice) < FORCED:
        _force_in(day, plan, work)
    for route in range(len(plan.routes)):
        mend(day, plan, work, route)


@helper
def mend(day: Day, plan: Plan, work: Workspace, route: int) -> None:
    """Takes jobs out of a route until it keeps every rule. Even a removal can break one, where roads are missing."""
    while plan.routes[route].cost == inf:
        position = 1
        while position < plan.routes[route].end - 1 and plan.stops[route, position].cost < inf:
            position += 1
        if day.home[route, plan.stops[route, position].node] < inf:  # it is late, and any job up to it may be why
            position = between(work.dice, 1, position)
        take_out(day, plan, work, route, position, position + 1)


@helper
def take_out(day: Day, plan: Plan, work: Workspace, route: int, begin: int, end: int) -> None:
    for position in range(begin, end):
        add(work.loose, plan.stops[route, position].node)
    remove(day, plan, route, begin, end)
    unsettle(plan, work, route, begin)


@inlined
def _remove_strings(day: Day, plan: Plan, work: Workspace, seed: int, wanted: int) -> None:
    """Removes a string through each of the jobs nearest to `seed`. Deferred ones among them get another chance."""
    longest = between(work.dice, 1, LONGEST_STRING)
    for rank in range(-1, work.near.shape[1]):
        job = seed if rank < 0 else work.near[seed, rank]
        route, position = int(plan.spots[job].route), int(plan.spots[job].stop)
        if route == DEFERRED:
            add(work.loose, job)
        else:
            end = plan.routes[route].end
            length = between(work.dice, 1, min(longest, wanted, end - 1))
            begin = between(work.dice, max(1, position - length + 1), min(position, end - length))
            take_out(day, plan, work, route, begin, begin + length)
            wanted -= length
            if not wanted:
                break


@inlined
def _remove_scattered(day: Day, plan: Plan, work: Workspace, wanted: int) -> None:
    for _ in range(wanted):
        job = below(work.dice, len(day.jobs))
        route, position = int(plan.spots[job].route), int(plan.spots[job].stop)
        add(work.loose, job)
        if route != DEFERRED:
            take_out(day, plan, work, route, position, position + 1)


@inlined
def _trade_stretches(day: Day, plan: Plan, work: Workspace, seed: int) -> None:
    """Joins `seed` to a nearby job, whatever that costs, or has two crews trade their routes."""
    route, at = int(plan.spots[seed].route), int(plan.spots[seed].stop)
    if route == DEFERRED or not work.near.shape[1]:
        return
    spot = plan.spots[work.near[seed, below(work.dice, min(KICK_NEIGHBOURS, work.near.shape[1]))]]
    other, beside = int(spot.route), int(spot.stop)
    if other == DEFERRED or uniform(work.dice) < FAR_TRADES:
        other = below(work.dice, len(plan.routes))
        beside = 1
        if other != route and uniform(work.dice) < 0.5:
            at = 1
    if other != route:
        make(day, plan, work, exchange(tail_from(plan, route, at), tail_from(plan, other, beside)))
    elif at != beside:
        begin, middle = min(at, beside), max(at, beside)
        end = between(work.dice, middle + 1, plan.routes[route].end)
        early = Stretch(route, begin, middle, uniform(work.dice) < 0.5)
        make(day, plan, work, (reorder(early, Stretch(route, middle, end, uniform(work.dice) < 0.5)),))


@inlined
def _force_in(day: Day, plan: Plan, work: Workspace) -> None:
    """Puts a chain of loose jobs into a route unpriced: some pay, or can be reached, only together."""
    route = below(work.dice, len(plan.routes))
    position = between(work.dice, 1, plan.routes[route].end)
    count = work.loose.size[0]
    while True:
        previous, first = plan.stops[route, position - 1].node, below(work.dice, count)
        for offset in range(count):
            job = work.loose.members[(first + offset) % count]
            in_reach = day.crews[route].leaves + day.travel[previous, job] <= day.crews[route].until
            if plan.spots[job].route == DEFERRED and day.home[route, job] < inf and in_reach:
                insert(day, plan, job, route, position)
                position += 1
                break
        if uniform(work.dice) < (0.5 if plan.routes[route].cost < inf else 0.3):  # more jobs may mend it
            return
