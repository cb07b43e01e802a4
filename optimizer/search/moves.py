"""The two kinds of move, and what each would gain."""

from optimizer.compiled.day import Day
from optimizer.compiled.jit import inlined
from optimizer.search.plan import Plan
from optimizer.search.splice import Splice, Stretch, estimate, true_cost

NOISE = 1e-11  # of a route's cost: a smaller gain may be rounding, and chasing it could go round in circles


@inlined
def exchange(one: Stretch, other: Stretch) -> tuple[Splice, Splice]:
    """Stretches of two routes trade places. With one empty this relocates; with two tails it is 2-opt*."""
    nothing = Stretch(0, 0, 0, False)
    return Splice(one.route, one.begin, one.end, other, nothing), Splice(
        other.route, other.begin, other.end, one, nothing
    )


@inlined
def reorder(early: Stretch, late: Stretch) -> Splice:
    """Adjoining stretches of one route trade places. With one empty and the other backwards this is 2-opt."""
    return Splice(early.route, early.begin, late.end, late, early)


@inlined
def exchange_gain(day: Day, plan: Plan, splices: tuple[Splice, Splice]) -> float:
    """What the move saves, or 0 if it saves nothing."""
    one, other = splices
    now = plan.routes[one.route].cost + plan.routes[other.route].cost
    least = NOISE * (1 + abs(now))
    left = now - estimate(day, plan, other)
    gain = left - estimate(day, plan, one)
    if day.ruled and gain > least:
        cost = true_cost(day, plan, one)
        gain = now - cost - true_cost(day, plan, other) if left - cost > least else 0.0
    return float(gain) if gain > least else 0.0


@inlined
def reorder_gain(day: Day, plan: Plan, splice: Splice) -> float:
    """What the move saves, or 0 if it saves nothing."""
    now = plan.routes[splice.route].cost
    least = NOISE * (1 + abs(now))
    gain = now - estimate(day, plan, splice)
    if day.ruled and gain > least:
        gain = now - true_cost(day, plan, splice)
    return float(gain) if gain > least else 0.0
