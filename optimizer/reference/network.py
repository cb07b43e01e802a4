"""A problem as the papers draw it: one depot, node 0, and arcs that include the repair at their head."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimizer.parts import Id, Routes
from optimizer.problem import Problem

Arc = tuple[int, int]


@dataclass(frozen=True)
class Network:
    """If crews start in different places, each start is a node of no weight, one free arc from the depot."""

    problem: Problem
    time: NDArray[np.float64]  # infinite where there is no arc
    weight: NDArray[np.float64]
    deadline: NDArray[np.float64]  # counted from the start of the shift, whose end is a deadline for all
    first_job: int

    @property
    def clients(self) -> range:
        return range(1, len(self.time))

    @property
    def crews(self) -> int:
        return len(self.problem.crews)

    @property
    def arcs(self) -> list[Arc]:
        return [(int(tail), int(head)) for tail, head in np.argwhere(np.isfinite(self.time))]

    @property
    def offset(self) -> float:
        """What the true cost of a plan exceeds the papers' objective by."""
        return sum(job.weight * (self.problem.crews[0].shift_start - job.release) for job in self.problem.jobs)

    def routes(self, driven: Iterable[Arc]) -> Routes:
        driven = sorted(driven)
        following = dict(driven)
        routes: dict[Id, list[Id]] = {}
        for crew, (_, node) in zip(self.problem.crews, (arc for arc in driven if arc[0] == 0), strict=False):
            path = [node]
            while path[-1] in following:
                path.append(following.pop(path[-1]))
            routes[crew.id] = [self.problem.jobs[at - self.first_job].id for at in path if at >= self.first_job]
        return routes


def network_of(problem: Problem) -> Network:
    starts, jobs, shift = [crew.start for crew in problem.crews], problem.jobs, problem.crews[0]
    origins = starts[:1] if len(set(starts)) == 1 else [starts[0], *starts]
    first, places = len(origins), origins + [job.place for job in jobs]
    time = problem.travel[np.ix_(places, places)] + ([0.0] * first + [job.service for job in jobs])
    time[:, :first] = np.inf
    if first > 1:
        time[0] = np.where(np.arange(len(places)) < first, 0, np.inf)
    np.fill_diagonal(time, np.inf)
    weight = np.array([0.0] * first + [job.weight for job in jobs])
    deadline = np.array([np.inf] * first + [min(job.deadline, shift.shift_end) - shift.shift_start for job in jobs])
    return Network(problem, time, weight, deadline, first)
