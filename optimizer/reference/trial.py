"""What the two published heuristics share: a plan that Python can load, read and price, with the search's kernels."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from optimizer.budget import Budget, Options
from optimizer.compiled.cache import compiling
from optimizer.compiled.day import Day, build_day
from optimizer.compiled.jit import kernel
from optimizer.problem import Problem
from optimizer.result import Answer
from optimizer.search.plan import DEFERRED, Plan, empty_plan, refresh, remove, routes_of, total_cost

Tours = list[list[int]]


class Trial:
    def __init__(self, problem: Problem) -> None:
        self.day = build_day(problem)
        self.plan = empty_plan(self.day)
        self.drafts = np.zeros(len(problem.jobs) + 2, np.int64)

    @property
    def tours(self) -> Tours:
        return routes_of(self.plan.spots, len(self.day.crews))

    @property
    def cost(self) -> float:
        return total_cost(self.day, self.plan)

    def load(self, tours: Tours) -> None:
        """A job that would be late is left out, for the local search to place."""
        jobs = np.array([job for tour in tours for job in tour], np.int64)
        _load(self.day, self.plan, jobs, np.array([len(tour) for tour in tours], np.int64))


def compile_with(solve: Callable[[Problem, Options], Answer], name: str) -> None:
    jobs = [{"id": place, "place": place} for place in range(2)]
    problem = Problem.from_dict({"travel": [[0, 1], [1, 0]], "crews": [{"id": 0, "start": 0}], "jobs": jobs})
    with compiling(name):
        solve(problem, Options(Budget(iterations=2)))


@kernel
def _load(day: Day, plan: Plan, jobs: NDArray[np.int64], lengths: NDArray[np.int64]) -> None:
    for spot in plan.spots:
        spot.route = DEFERRED
    taken = 0
    for route, length in enumerate(lengths):
        for offset in range(length):
            plan.stops[route, offset + 1].node = jobs[taken + offset]
        taken += length
        plan.routes[route].end = length + 1
        refresh(day, plan, route, 1)
        while plan.routes[route].cost == np.inf:
            remove(day, plan, route, plan.routes[route].end - 1, plan.routes[route].end)
