"""What the review's methods for one repairman share: a tour as a list of nodes, and its latency."""

from collections.abc import Sequence

import numpy as np

from optimizer.errors import ProblemError
from optimizer.problem import Problem
from optimizer.reference.limits import refuse_others
from optimizer.reference.network import Network, network_of
from optimizer.result import Answer

Tour = Sequence[int]  # without the depot, which is node 0


def single_network(problem: Problem, method: str, most_jobs: int, rules: tuple[str, ...] = ()) -> Network | None:
    """None if there is nothing to plan."""
    refuse_others(problem, method, rules)
    if len(problem.jobs) > most_jobs:
        raise ProblemError(f"jobs: {method} takes at most {most_jobs}, not {len(problem.jobs)}")
    return network_of(problem) if problem.jobs and problem.crews else None


def latency(net: Network, tour: Tour) -> float:
    return float(net.weight[list(tour)] @ net.time[[0, *tour][:-1], tour].cumsum())


def nearest_neighbour(net: Network) -> list[int]:
    tour, left = [0], list(net.clients)
    while left:
        tour.append(left.pop(int(np.argmin(net.time[tour[-1], left]))))
    return tour[1:]


def answer(net: Network, tour: Tour, bound: float | None = None, proven: bool = False) -> Answer:
    jobs = [net.problem.jobs[node - 1].id for node in tour]
    return Answer({net.problem.crews[0].id: jobs}, None if bound is None else bound + net.offset, proven)
