"""Asks the optimizer for routes: afresh, or changing as little as is worth it."""

from typing import Any

from dispatch.models import Snapshot
from dispatch.planning.pricing import Orders
from optimizer import Evaluation, Problem, Result, solve


def search_seconds(snapshot: Snapshot) -> float:
    """A small day is solved in a blink, and a dispatcher is waiting."""
    return min(10.0, 0.3 + 0.005 * len(snapshot.jobs)) if len(snapshot.jobs) > 1 else 0.01


def best_routes(snapshot: Snapshot, current: Orders | None = None, **limits: Any) -> Orders:
    return _searched(snapshot.problem, current, **limits).routes


def steady_routes(snapshot: Snapshot, current: Orders, min_gain: float, **limits: Any) -> Orders:
    """Keeps the current order and slots new work into it, unless a reshuffle gains more than `min_gain` percent."""
    steady = _filled(snapshot.problem, current)
    best = _searched(snapshot.problem, steady.routes, **limits)
    return (best if is_worth_it(snapshot.problem, steady.evaluation, best.evaluation, min_gain) else steady).routes


def is_worth_it(problem: Problem, current: Evaluation, other: Evaluation, min_gain: float) -> bool:
    """The percentage is of the work that can move. A backlog that both leave out would only drown the gain."""
    backlog = sum(problem.job_by_id[job].defer_cost or 0 for job in set(current.left_out) & set(other.left_out))
    return current.cost - other.cost > max((current.cost - backlog) * min_gain / 100, current.cost * 1e-9)


def _searched(problem: Problem, start: Orders | None, **limits: Any) -> Result:
    found = solve(problem, warm_start=start, **limits)
    return _filled(problem, found.routes) if found.unassigned else found


def _filled(problem: Problem, routes: Orders) -> Result:
    """Adds each job that is worth adding as the routes stand, so that "it does not fit" is true of the rest."""
    return solve(problem, warm_start=routes, iterations=0, threads=1)
