"""Asks the optimizer for routes: afresh, or changing as little as is worth it."""

from itertools import combinations
from math import inf
from typing import Any

from dispatch.models import Snapshot
from dispatch.planning.pricing import Orders
from optimizer import Evaluation, Problem, Result, solve
from optimizer.evaluate import schedule

ROUNDING = 1e-9  # relative


def search_seconds(snapshot: Snapshot) -> float:
    """A small day is solved in a blink, and a dispatcher is waiting."""
    return min(10.0, 0.3 + 0.005 * len(snapshot.jobs)) if len(snapshot.jobs) > 1 else 0.01


def week_seconds(snapshot: Snapshot) -> float:
    return min(10.0, 4 * search_seconds(snapshot))


def best_routes(snapshot: Snapshot, current: Orders | None = None, **limits: Any) -> Orders:
    return searched(snapshot.problem, current, **limits).routes


def steady_routes(problem: Problem, current: Orders, min_gain: float, **limits: Any) -> Orders:
    """Keeps the current order and slots new work into it, unless a reshuffle gains more than `min_gain` percent."""
    steady = filled(problem, current)
    best = searched(problem, steady.routes, **limits)
    is_better = is_worth_it(problem, steady.evaluation, best.evaluation, min_gain)
    return _least_changed(problem, best.routes, current) if is_better else steady.routes


def is_worth_it(problem: Problem, current: Evaluation, other: Evaluation, min_gain: float) -> bool:
    """The percentage is of the work that can move. A backlog that both leave out would only drown the gain."""
    backlog = sum(problem.job_by_id[job].defer_cost or 0 for job in set(current.left_out) & set(other.left_out))
    return current.cost - other.cost > max((current.cost - backlog) * min_gain / 100, current.cost * ROUNDING)


def _least_changed(problem: Problem, found: Orders, current: Orders) -> Orders:
    """The search may hand two crews each other's routes for nothing. They get their own back if that costs no more."""
    orders = dict(found)

    def kept(name: str, route: list[str]) -> int:
        return len(set(current.get(name, ())).intersection(route))

    def cost(name: str, route: list[str]) -> float:
        timed = schedule(problem, problem.crew_by_id[name], [problem.job_by_id[job] for job in route])
        return timed.cost if timed.feasible else inf

    for names in combinations(orders, 2):
        routes, swapped = [orders[name] for name in names], [orders[name] for name in reversed(names)]
        is_closer = sum(map(kept, names, swapped)) > sum(map(kept, names, routes))
        if is_closer and sum(map(cost, names, swapped)) <= sum(map(cost, names, routes)) * (1 + ROUNDING):
            orders.update(zip(names, swapped, strict=True))
    return orders


def searched(problem: Problem, start: Orders | None, **limits: Any) -> Result:
    found = solve(problem, warm_start=start, **limits)
    return filled(problem, found.routes) if found.unassigned else found


def filled(problem: Problem, routes: Orders) -> Result:
    """Adds each job that is worth adding as the routes stand, so that "it does not fit" is true of the rest."""
    return solve(problem, warm_start=routes, iterations=0, threads=1)
