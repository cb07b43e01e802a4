"""Proofs and lower bounds, `method="exact"`. `docs/optimizer.md` explains how it works."""

from dataclasses import replace

import numpy as np

from optimizer import search
from optimizer.budget import Budget, Options
from optimizer.compiled.day import build_day
from optimizer.compiled.jit import announcing
from optimizer.errors import FalseBound
from optimizer.exact.columns import Columns
from optimizer.exact.cuts import cut_charges
from optimizer.exact.fleet import fleet_of
from optimizer.exact.floor import quick_bound
from optimizer.exact.incumbent import Incumbent
from optimizer.exact.pricer import Pricer
from optimizer.exact.tree import Tree
from optimizer.problem import Problem
from optimizer.result import Answer

MOST_JOBS = 500  # beyond this, one round of pricing takes longer than anyone waits
SEARCH_SHARE = 0.15  # of the time limit, at most, for the first plan


def solve(problem: Problem, options: Options) -> Answer:
    budget, jobs = options.budget, len(problem.jobs)
    budget.iterations = None
    if jobs > MOST_JOBS:
        opening = budget.part(0.9 * budget.remaining)
    else:
        opening = budget.part(min(SEARCH_SHARE * budget.remaining, 0.002 + jobs**3 / 500_000))
    first = search.solve(problem, replace(options, budget=opening))
    if first.proven:
        return first
    day = build_day(problem)
    fleet = fleet_of(day)
    incumbent = Incumbent(problem, day, fleet, first.routes)
    bound = floor = quick_bound(day)
    if jobs <= MOST_JOBS and not budget.spent():
        alarm = np.zeros(1, np.bool_)  # a flag that kernels can read
        with budget.watched(lambda: alarm.fill(True)):
            tree = Tree(Pricer(day, fleet, alarm), incumbent, budget, floor)
            tree.explore()
            bound = tree.bound
    # A branch's bound covers only better plans, and so may pass the best one. The floor covers all plans.
    if floor > incumbent.value + incumbent.tolerance:
        raise FalseBound(incumbent.true_bound(floor), incumbent.evaluation.cost)
    if bound >= incumbent.cutoff:
        return Answer(incumbent.evaluation.routes, proven=True)
    return Answer(incumbent.evaluation.routes, incumbent.true_bound(bound))


def warm_up() -> None:
    search.warm_up()
    jobs = [{"id": place, "place": place} for place in range(3)]
    travel = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    problem = Problem.from_dict({"travel": travel, "crews": [{"id": 0, "start": 0}], "jobs": jobs})
    with announcing("the exact solver"):
        solve(problem, Options(Budget()))
        cut_charges(Columns.of([(0, [0, 1], 0.0)], 3), np.array([[0, 1, 2]]), np.array([-1.0]), 3)
