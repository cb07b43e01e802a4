"""Duals to start column generation from. On a big day the LP's own swing about for far too long.

This is a subgradient ascent that takes a step after pricing each family, against the routes that the others chose last.
"""

import numpy as np

from optimizer.budget import Budget
from optimizer.exact.columns import Columns, Duals, Vector
from optimizer.exact.master import visit_counts
from optimizer.exact.pricer import Pricer

PASSES = 12  # over all families
FIRST_STEP, LAST_STEP = 0.1, 0.02  # in a pass, as a share of a job's worth
AVERAGED = 3  # of the best routes of a kind, to make its part of the gradient
ROUTES_KEPT = 10  # of each pricing
# Scouted routes may repeat a job. Those steady the LP, but weaken it too much for a day that could be proven.
REPEATS_FROM = 90  # jobs


def ascend(pricer: Pricer, worth: Vector, defer: Vector, plan: Columns, budget: Budget) -> tuple[Columns, Duals]:
    """Gives the routes that it saw, and a running mean of its last steps."""
    fleet, jobs, began = pricer.fleet, len(worth), budget.elapsed
    visits, seen = np.zeros((len(fleet.kinds), jobs)), []
    np.add.at(visits, plan.kinds, visit_counts(plan, jobs))
    mean, size = worth, (worth + worth.mean()) / 2 / len(fleet.families)
    turns = PASSES * len(fleet.families)
    for turn in range(turns):
        if budget.spent():
            break
        for kind, routes in pricer.scout(fleet.families[turn % len(fleet.families)], worth, ROUTES_KEPT):
            counts = visit_counts(routes, jobs)
            best = counts[:AVERAGED]
            visits[kind] = best.sum(axis=0) * fleet.sizes[kind] / max(1, len(best))
            seen.append(routes if jobs >= REPEATS_FROM else routes[np.flatnonzero((counts <= 1).all(axis=1))])
        progress = min(1.0, max(turn / turns, (budget.elapsed - began) / max(budget.seconds - began, 1e-9)))
        step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** progress
        worth = np.minimum(worth + step * size * (1 - visits.sum(axis=0)), defer)
        mean = mean + (worth - mean) * min(1, 8 / (turn + 1))
    return Columns.joined(seen, jobs), Duals(mean, np.zeros(len(fleet.kinds)))
