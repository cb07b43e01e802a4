"""Goemans and Kleinberg: shortest round trips through more and more nodes, joined. From Lechmann's review, section 4.4.

With exact round trips, symmetric times and the triangle inequality, it costs at most 3.5912 times the optimum.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from optimizer.budget import Budget, Options
from optimizer.problem import Problem
from optimizer.reference.limits import refuse_unequal_weights
from optimizer.reference.single import answer, latency, nearest_neighbour, single_network
from optimizer.result import Answer

MOST_JOBS = 20  # the round trips come from a table of all subsets


def solve(problem: Problem, options: Options) -> Answer:
    if not (net := single_network(problem, "goemans-kleinberg", MOST_JOBS)):
        return Answer({}, proven=True)
    refuse_unequal_weights(problem, "goemans-kleinberg")
    home = problem.travel[[job.place for job in problem.jobs], problem.crews[0].start]
    if not (trips := _round_trips(net.time, home, options.budget)):
        return answer(net, nearest_neighbour(net))
    tour: list[int] = []
    for size in _sizes([length for length, _ in trips]):
        new = [node for node in trips[size][1] if node not in tour]
        tour = min(tour + new, tour + new[::-1], key=partial(latency, net))
    return answer(net, tour)


def _round_trips(time: NDArray[np.float64], home: NDArray[np.float64], budget: Budget) -> list[tuple[float, list[int]]]:
    """(i), by Held and Karp's program: for each number of jobs from 0, a length and its nodes. Empty if time is up."""
    count, legs = len(home), time[1:, 1:]
    sizes, lengths = np.bitwise_count(np.arange(1 << count)), np.full((1 << count, count), np.inf)
    lengths[1 << np.arange(count), np.arange(count)] = time[0, 1:]
    trips: list[tuple[float, list[int]]] = [(0.0, [])]
    for size in range(1, count + 1):
        subsets = np.flatnonzero(sizes == size)
        for last in range(count) if size > 1 else ():
            if budget.spent():
                return []
            having = subsets[subsets >> last & 1 == 1]
            lengths[having, last] = (lengths[having ^ 1 << last] + legs[:, last]).min(axis=1)
        whole = lengths[subsets] + home
        subset, onward, nodes = int(subsets[whole.min(axis=1).argmin()]), home, []
        while subset:
            last = int((lengths[subset] + onward).argmin())
            subset, onward = subset ^ 1 << last, legs[:, last]
            nodes.append(last + 1)
        trips.append((float(whole.min()), nodes[::-1]))
    return trips


def _sizes(lengths: list[float]) -> list[int]:
    """(ii) to (iv): the shortest path from no job to all, on which a step from i to j costs (n - (i + j) / 2) c_j."""
    n = len(lengths) - 1
    best: list[tuple[float, list[int]]] = [(0.0, [])]
    for j in range(1, n + 1):
        best.append(min((cost + (n - (i + j) / 2) * lengths[j], [*path, j]) for i, (cost, path) in enumerate(best)))
    return best[n][1]
