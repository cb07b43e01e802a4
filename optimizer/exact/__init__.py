"""Proofs and lower bounds, `method="exact"`. `docs/optimizer.md` explains how it works."""

import numpy as np

from optimizer import search
from optimizer.budget import Budget, Options
from optimizer.compiled.cache import compiling
from optimizer.compiled.day import build_day
from optimizer.errors import FalseBound
from optimizer.exact.ascent import ascend
from optimizer.exact.branch import Branch
from optimizer.exact.capacity import capacity_bound
from optimizer.exact.columns import Columns, Vector
from optimizer.exact.cuts import cut_charges
from optimizer.exact.fleet import fleet_of
from optimizer.exact.floor import quick_bound
from optimizer.exact.incumbent import Incumbent
from optimizer.exact.node import Node
from optimizer.exact.pricer import Pricer
from optimizer.exact.searcher import Searcher, opening_search
from optimizer.exact.tree import Tree
from optimizer.problem import Problem
from optimizer.result import Answer

MOST_JOBS = 500  # beyond this, one round of pricing takes longer than anyone waits
ASCENT_FROM = 30  # jobs
ASCENT_SHARE = 0.3  # of the time that is left, at most


def solve(problem: Problem, options: Options) -> Answer:
    budget, provable = options.budget, len(problem.jobs) <= MOST_JOBS
    budget.iterations = None
    first = opening_search(problem, options, provable)
    if first.proven:
        return first
    day = build_day(problem)
    incumbent = Incumbent(problem, day, fleet_of(day), first.routes)
    searcher = Searcher(incumbent, options)
    prices = capacity_bound(day, budget)
    bound = floor = max(quick_bound(day), prices.bound)
    if provable and not searcher.proof_budget.spent():
        bound = _prove(searcher, floor, prices.worth)
    if bound < incumbent.cutoff:
        searcher.resume()
    # A branch's bound covers only better plans, and so may pass the best one. The floor covers all plans.
    if floor > incumbent.value + incumbent.tolerance:
        raise FalseBound(incumbent.true_bound(floor), incumbent.evaluation.cost)
    if bound >= incumbent.cutoff:
        return Answer(incumbent.evaluation.routes, proven=True)
    return Answer(incumbent.evaluation.routes, incumbent.true_bound(bound))


def _prove(searcher: Searcher, floor: float, worth: Vector) -> float:
    incumbent, budget = searcher.incumbent, searcher.proof_budget
    day, alarm = incumbent.day, np.zeros(1, np.bool_)  # a flag that kernels can read
    with budget.watched(lambda: alarm.fill(True)):
        pricer = Pricer(day, incumbent.fleet, alarm)
        columns, duals = incumbent.start()
        if day.ruled and len(day.jobs) >= ASCENT_FROM:
            defer = incumbent.defer_costs([])
            guess = np.minimum(defer, np.maximum(duals.jobs, worth))
            seen, duals = ascend(pricer, guess, defer, incumbent.routes(), budget.part(ASCENT_SHARE * budget.remaining))
            columns = Columns.joined([columns, seen], len(day.jobs))
        tree = Tree(pricer, Node(Branch(len(day.jobs), len(duals.kinds)), floor, columns, duals), searcher)
        tree.explore()
        return tree.bound


def warm_up() -> None:
    search.warm_up()
    jobs = [{"id": place, "place": place} for place in range(3)]
    travel = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    problem = Problem.from_dict({"travel": travel, "crews": [{"id": 0, "start": 0}], "jobs": jobs})
    with compiling("the exact solver"):
        solve(problem, Options(Budget()))
        cut_charges(Columns.of([(0, [0, 1], 0.0)], 3), np.array([[0, 1, 2]]), np.array([-1.0]), 3)
