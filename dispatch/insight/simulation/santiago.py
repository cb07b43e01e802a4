"""The emergency dispatch of Santiago's electric utility, by Weintraub and others, from Lechmann's review, section 6.1.

Faults are grouped into zones, each van's route is built by insertion, and workloads are then evened out.
A fault's priority rises as it waits. `docs/review.md` has our choices.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from dispatch.models import Snapshot
from dispatch.planning.pricing import Orders
from dispatch.planning.rules import on_regular_hours
from optimizer import Problem
from optimizer.evaluate import schedule

WEIGHTS = (10, 5, 3, 3, 1)  # of the five levels of priority
AGEING = 30  # minutes in which a fault moves up a level
NO_ROAD = 1e6  # minutes


def plan(snapshot: Snapshot, now: float) -> Orders:
    problem = on_regular_hours(snapshot.problem)
    if not problem.jobs or not problem.crews:
        return {}
    losses = np.array([job.weight for job in problem.jobs])
    waited = np.array([now - snapshot.job_info[job.id].reported for job in problem.jobs])
    routes = _Routes(problem, priorities(losses, waited))
    vans = range(len(problem.crews))
    zones, order = routes.zones(), np.lexsort((-waited, -routes.weights)).tolist()
    for job in [job for job in order if not routes.insert(job, [zones[job]])]:
        routes.insert(job, vans)
    while routes.balance():
        pass
    return {
        crew.id: [problem.jobs[job].id for job in route] for crew, route in zip(problem.crews, routes.jobs, strict=True)
    }


def priorities(losses: NDArray[np.float64], waited: NDArray[np.float64]) -> NDArray[np.int64]:
    """The weights. A fault starts at the level of its fifth of the open ones, by loss."""
    levels = len(WEIGHTS) * (losses[:, None] < losses).sum(axis=1) // len(losses)
    return np.asarray(np.take(WEIGHTS, np.maximum(levels - np.maximum(waited, 0) // AGEING, 0).astype(np.int64)))


class _Routes:
    def __init__(self, problem: Problem, weights: NDArray[np.int64]) -> None:
        self.problem, self.weights, self.travel = problem, weights, np.minimum(problem.travel, NO_ROAD)
        self.places = np.array([job.place for job in problem.jobs])
        self.services = np.array([job.service for job in problem.jobs])
        self.jobs: list[list[int]] = [[] for _ in problem.crews]
        self.ends = [crew.shift_start for crew in problem.crews]

    def zones(self) -> list[int]:
        """Each job's van. Zones form around jobs that are far apart, and go to vans so that they drive least."""
        from scipy.optimize import linear_sum_assignment  # slow to import, and few processes simulate

        apart, centres = self.travel[np.ix_(self.places, self.places)], [int(self.weights.argmax())]
        while len(centres) < min(len(self.jobs), len(self.places)):
            centres.append(int(apart[centres].min(axis=0).argmax()))
        starts = [crew.start for crew in self.problem.crews]
        _, vans = linear_sum_assignment(self.travel[starts][:, self.places[centres]].T + self.ends)
        return list(vans[apart[centres].argmin(axis=0)].tolist())

    def insert(self, job: int, vans: Iterable[int], before: float = np.inf) -> bool:
        """Where it adds least to the weighted waiting, in one of these vans that it fits and that ends `before`."""
        offers = sorted((*self._offer(job, van), van) for van in vans if self.problem.allowed[van, job])
        for _, place, van in offers:
            if self._set(van, [*self.jobs[van][:place], job, *self.jobs[van][place:]], before):
                return True
        return False

    def balance(self) -> bool:
        """Moves one job from the van that ends last, its latest that another can take and still end sooner."""
        van = max(range(len(self.jobs)), key=lambda each: self.ends[each] if self.jobs[each] else -np.inf)
        route, end = self.jobs[van], self.ends[van]
        for job in reversed(route):
            others = [other for other, free in enumerate(self.ends) if other != van and free + self.services[job] < end]
            if others and self._set(van, [each for each in route if each != job], end):
                if self.insert(job, others, end):
                    return True
                self.jobs[van], self.ends[van] = route, end
        return False

    def _offer(self, job: int, van: int) -> tuple[float, int]:
        crew, route, here = self.problem.crews[van], self.jobs[van], self.places[job]
        path = np.append(crew.start, self.places[route])
        legs = self.travel[path[:-1], path[1:]]
        own = self.travel[path, here] + self.services[job]
        free = crew.shift_start + np.append(0, (legs + self.services[route]).cumsum())
        delays = np.append(own[:-1] + self.travel[here, path[1:]] - legs, 0)
        added = self.weights[job] * (free + own) + delays * np.append(self.weights[route][::-1].cumsum()[::-1], 0)
        return float(added.min()), int(added.argmin())

    def _set(self, van: int, route: list[int], before: float) -> bool:
        crew = self.problem.crews[van]
        timed = schedule(self.problem, crew, [self.problem.jobs[job] for job in route])
        end = timed.stops[-1].finish if route else crew.shift_start
        if is_set := timed.feasible and end < before:
            self.jobs[van], self.ends[van] = route, end
        return is_set
