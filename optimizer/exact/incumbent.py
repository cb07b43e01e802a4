"""The best plan known, in the kernels' terms of cost."""

import numpy as np

from optimizer.compiled.day import Day, to_ids, to_indices
from optimizer.evaluate import evaluate, schedule
from optimizer.exact.columns import Columns, Duals, Vector
from optimizer.exact.fleet import Fleet
from optimizer.parts import Routes
from optimizer.problem import Problem


class Incumbent:
    def __init__(self, problem: Problem, day: Day, fleet: Fleet, routes: Routes) -> None:
        self.problem, self.day, self.fleet = problem, day, fleet
        self.evaluation = evaluate(problem, routes)
        self.offsets = day.jobs.weight * day.jobs.release

    @property
    def value(self) -> float:
        return self.evaluation.cost + self._surcharge

    @property
    def tolerance(self) -> float:
        """Plans that differ by less are equal, as far as floating point can tell."""
        return max(min(1e-8 * self.evaluation.cost, 1e-3), 1e-12 * abs(self.value), 1e-9)

    @property
    def cutoff(self) -> float:
        """A branch whose bound reaches this holds no better plan."""
        return self.value - self.tolerance

    def true_bound(self, bound: float) -> float:
        return max(0.0, bound - self._surcharge)

    def defer_costs(self, served: list[int]) -> Vector:
        """No better plan pays more than this one costs in all, so capping there loses nothing and steadies the LP."""
        prohibitive = self.offsets + 1.01 * (self.value - self.day.offset) + 1
        costs = np.minimum(self.day.jobs.defer, prohibitive)
        costs[served] = prohibitive[served]
        return np.asarray(costs)

    def offer(self, chosen: Columns) -> None:
        """Takes these routes if they make a better plan. The evaluator decides, not the LP."""
        jobs = len(self.day.jobs)
        visits = chosen.stops[chosen.stops < jobs]
        idle = [list(crews) for crews in self.fleet.kinds]
        routes: list[list[int]] = [[] for _ in self.problem.crews]
        if len(np.unique(visits)) < len(visits):
            return
        for kind, stops in zip(chosen.kinds, chosen.stops, strict=True):
            if idle[kind]:
                routes[idle[kind].pop(0)] = stops[stops < jobs].tolist()
        self.consider(to_ids(self.problem, routes))

    def consider(self, routes: Routes) -> None:
        evaluation = evaluate(self.problem, routes)
        if evaluation.feasible and evaluation.rank < self.evaluation.rank:
            self.evaluation = evaluation

    def routes(self) -> Columns:
        routes = [(kind, jobs, self._route_cost(crew, jobs)) for kind, crew, jobs in self._at_work()]
        return Columns.of(routes, len(self.day.jobs))

    def start(self) -> tuple[Columns, Duals]:
        """Its routes, whole and less one job, and a first guess at the duals: what each job adds to its route."""
        routes, worth = [], self.defer_costs([])
        crew_duals = np.zeros(len(self.fleet.kinds))
        for kind, crew, jobs in self._at_work():
            whole = self._route_cost(crew, jobs)
            routes.append((kind, jobs, whole))
            for job in jobs:
                rest = [other for other in jobs if other != job]
                cost = self._route_cost(crew, rest)
                worth[job] = min(worth[job], whole - cost if cost < np.inf else whole / len(jobs))
                if rest and cost < np.inf:
                    routes.append((kind, rest, cost))
            crew_duals[kind] += min(0.0, whole - worth[jobs].sum()) / len(self.fleet.kinds[kind])
        return Columns.of(routes, len(worth)), Duals(worth, crew_duals)

    def _at_work(self) -> list[tuple[int, int, list[int]]]:
        """The kind, the crew and the jobs of each route that has any."""
        jobs = to_indices(self.problem, self.evaluation.routes)
        return [(kind, crew, jobs[crew]) for kind, crews in enumerate(self.fleet.kinds) for crew in crews if jobs[crew]]

    @property
    def _surcharge(self) -> float:
        return self.day.offset + self.evaluation.missed * self.day.miss_cost

    def _route_cost(self, crew: int, indices: list[int]) -> float:
        jobs = [self.problem.jobs[index] for index in indices]
        timed = schedule(self.problem, self.problem.crews[crew], jobs)
        return timed.cost + float(self.offsets[indices].sum()) if timed.feasible else np.inf
