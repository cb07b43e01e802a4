"""Asks the optimizer for routes: afresh, or changing as little as is worth it."""

from typing import Any

from dispatch.models import Snapshot
from dispatch.planning.pricing import Orders
from optimizer import solve


def search_seconds(snapshot: Snapshot) -> float:
    """A small day is solved in a blink, and a dispatcher is waiting."""
    return min(10.0, 0.3 + 0.005 * len(snapshot.jobs)) if len(snapshot.jobs) > 1 else 0.01


def best_routes(snapshot: Snapshot, current: Orders | None = None, **limits: Any) -> Orders:
    return solve(snapshot.problem, warm_start=current, **limits).routes


def steady_routes(snapshot: Snapshot, current: Orders, min_gain: float, **limits: Any) -> Orders:
    """Keeps the current order and slots new work into it, unless a reshuffle gains more than `min_gain` percent."""
    steady = solve(snapshot.problem, warm_start=current, iterations=0, threads=1)
    best = solve(snapshot.problem, warm_start=steady.routes, **limits)
    return (best if steady.cost - best.cost > steady.cost * max(min_gain / 100, 1e-9) else steady).routes
