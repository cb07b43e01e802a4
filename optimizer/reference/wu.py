"""Wu's dynamic program over subsets, with the pruning of Wu, Huang and Zhan. From Lechmann's review, section 4.5.

A subtour's cost is d(G, P): what its own jobs have lost, and what all the others have so far. Of those that visit the
same nodes and end at the same one, the least d(G, P) is kept. The review prints the length c(P) there, which is a slip.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.budget import Options
from optimizer.problem import Problem
from optimizer.reference.network import Network
from optimizer.reference.single import Tour, answer, latency, nearest_neighbour, single_network
from optimizer.result import Answer

MOST_JOBS = 62  # a subset is one machine word
MOST_SUBTOURS = 5_000_000  # of one size, which is about what a gigabyte holds
BEAM = 1000


class Subtours(NamedTuple):
    visited: NDArray[np.int64]  # a bit for each node
    last: NDArray[np.int64]
    cost: NDArray[np.float64]
    waiting: NDArray[np.float64]  # the weight of the nodes not visited
    parent: NDArray[np.int64]  # among those one node shorter
    bound: NDArray[np.float64]  # on any tour that begins so


class _Stopped(Exception):
    """Out of time or room. Its argument is the bound that holds."""


def solve(problem: Problem, options: Options) -> Answer:
    """The greedy tour is improved first by the same program on only the most promising subtours."""
    if not (net := single_network(problem, "wu", MOST_JOBS)):
        return Answer({}, proven=True)
    tour: Tour = nearest_neighbour(net)
    try:
        for width in (BEAM, None):
            tour = _cheaper_than(net, latency(net, tour), width, options) or tour
    except _Stopped as stopped:
        return answer(net, tour, None if width else stopped.args[0])
    return answer(net, tour, proven=True)


def _cheaper_than(net: Network, upper: float, width: int | None, options: Options) -> Tour | None:
    nothing = np.zeros(1, np.int64)
    level, trail = Subtours(nothing, nothing, np.zeros(1), net.weight.sum(keepdims=True), nothing, np.zeros(1)), []
    for _ in net.clients:
        parts: list[Subtours] = []
        for node in net.clients:
            if options.budget.spent() or sum(len(part.cost) for part in parts) > MOST_SUBTOURS:
                raise _Stopped(float(level.bound.min()))
            parts.append(_extended(net, level, node, upper))
        level = Subtours(*map(np.concatenate, zip(*parts, strict=True)))
        if not len(level.cost):
            return None
        if width:
            level = Subtours._make(column[level.bound.argsort()[:width]] for column in level)
        trail.append((level.last, level.parent))
    tour, at = [], level.cost.argmin()
    for last, parent in reversed(trail):
        tour.append(int(last[at]))
        at = parent[at]
    return tour[::-1]


def _extended(net: Network, level: Subtours, node: int, upper: float) -> Subtours:
    """The best way to end at this node for each subset, unless its bound reaches `upper`."""
    parent = np.flatnonzero(level.visited >> node & 1 == 0)
    cost = level.cost[parent] + level.waiting[parent] * net.time[level.last[parent], node]
    order = np.lexsort((cost, level.visited[parent]))
    best = order[np.unique(level.visited[parent[order]], return_index=True)[1]]
    parent, cost = parent[best], cost[best]
    visited = level.visited[parent] | 1 << node
    bound = cost + _still_to_lose(net, visited)
    found = visited, np.full_like(parent, node), cost, level.waiting[parent] - net.weight[node], parent, bound
    return Subtours(*(column[bound < upper] for column in found))


def _still_to_lose(net: Network, visited: NDArray[np.int64]) -> NDArray[np.float64]:
    """The review leaves the bound open. Here each job takes its shortest way in, in the order that loses least."""
    shortest = net.time.min(axis=0)
    clock, lost = np.zeros(len(visited)), np.zeros(len(visited))
    for node in sorted(net.clients, key=lambda node: shortest[node] / net.weight[node] if net.weight[node] else np.inf):
        waits = visited >> node & 1 == 0
        clock += shortest[node] * waits
        lost += net.weight[node] * clock * waits
    return lost
