"""Bianco, Mingozzi and Ricciardelli: a Lagrangian bound, and a depth-first tree with three dominance rules.

From Lechmann's review, section 3.3. The route ends at its last job, so the arc in place k counts n - k times.
"""

from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, combinations
from math import inf

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from optimizer.budget import Budget, Options
from optimizer.problem import Problem
from optimizer.reference.limits import refuse_unequal_weights
from optimizer.reference.network import Network
from optimizer.reference.single import answer, latency, nearest_neighbour, single_network
from optimizer.result import Answer

MOST_JOBS, ASCENT_STEPS, MOST_STATES = 200, 300, 2_000_000
ROUNDING = 1e-9  # relative

Floats = NDArray[np.float64]


def solve(problem: Problem, options: Options) -> Answer:
    if not (net := single_network(problem, "bianco", MOST_JOBS)):
        return Answer({}, proven=True)
    refuse_unequal_weights(problem, "bianco")
    weight, net = problem.jobs[0].weight, replace(net, weight=np.ones_like(net.weight))
    tree = _Tree(net, options.budget)
    proven = tree.branch([0], 0.0, (1 << len(net.time)) - 2, float(tree.penalties.sum()))
    return answer(net, tree.best, weight * tree.bound, proven)


class _Tree:
    def __init__(self, net: Network, budget: Budget) -> None:
        self.time, self.n, self.budget = net.time, len(net.clients), budget
        self.best = _upper_bound(net, budget)
        self.cost = latency(net, self.best)
        self.bound, self.penalties, self.ahead = _ascend(net.time, self.cost, budget)
        self.cheapest: dict[tuple[int, int], float] = {}

    def branch(self, path: list[int], cost: float, left: int, penalty: float) -> bool:
        """`left` has a bit for each node not yet visited, and `penalty` is their sum. False if time ran out."""
        if not (count := self.n + 1 - len(path)):
            self.best, self.cost = path[1:], cost
            return True
        nodes = np.array([node for node in range(self.n + 1) if left >> node & 1])
        costs = cost + count * self.time[path[-1], nodes]
        bounds = costs + self.ahead[count - 1, nodes] - (penalty - self.penalties[nodes])
        for bound, node, further in sorted(zip(bounds.tolist(), nodes.tolist(), costs.tolist(), strict=True)):
            if bound >= self.cost * (1 - ROUNDING):
                break
            if self.budget.spent():
                return False
            longer, rest = [*path, node], left & ~(1 << node)
            is_dominated = self._is_repeated(node, rest, further) or self._passes_by(longer, nodes[nodes != node])
            if not is_dominated and not self.branch(longer, further, rest, penalty - self.penalties[node]):
                return False
        return True

    def _is_repeated(self, node: int, left: int, cost: float) -> bool:
        """Rule I: another path has reached this node through the same ones, at no greater cost."""
        if self.cheapest.get((node, left), inf) <= cost:
            return True
        if len(self.cheapest) < MOST_STATES:
            self.cheapest[node, left] = cost
        return False

    def _passes_by(self, path: list[int], left: NDArray[np.int64]) -> bool:
        """Rules II and III: some node still to come would be better visited within the path. III includes II.

        Both take it that leaving a node out later makes no way longer, so such a detour is held against them here.
        """
        legs = self.time[path[:-1], path[1:]]
        waiting = (self.n - np.arange(len(legs)))[:, None]
        since = (legs[::-1].cumsum()[::-1] - legs)[:, None]  # from the end of each leg to the end of the path
        now = waiting * legs[:, None] + since + self.shortest[path[-1], left] - self.detours[left] * (len(left) - 1)
        inserted = waiting * self.time[path[:-1]][:, left] + (waiting - 1) * self.time[:, path[1:]][left].T
        return bool((inserted < now * (1 - ROUNDING) - ROUNDING).any())

    @cached_property
    def shortest(self) -> Floats:
        return np.asarray(floyd_warshall(csgraph_from_dense(self.time, null_value=inf)))

    @cached_property
    def detours(self) -> Floats:
        """The most that a way grows by not passing through each node. It is 0 under the triangle inequality."""
        direct = np.where(np.isfinite(self.time), self.time, 0)
        return np.array(
            [
                (direct - np.add.outer(into, out)).max(initial=0)
                for into, out in zip(self.time.T, self.time, strict=True)
            ]
        )


def _upper_bound(net: Network, budget: Budget) -> list[int]:
    """Nearest neighbour, and then the best move of one node to an earlier place, for as long as that gains."""
    tour = nearest_neighbour(net)
    while not budget.spent():
        pairs = combinations(range(len(tour)), 2)
        moved = ([*tour[:to], tour[at], *tour[to:at], *tour[at + 1 :]] for to, at in pairs if not budget.spent())
        if (best := min(chain([tour], moved), key=partial(latency, net))) is tour:
            break
        tour = best
    return tour


def _ascend(time: Floats, upper: float, budget: Budget) -> tuple[float, Floats, Floats]:
    """Subgradient steps on a penalty for each visit. Returns the best bound, with its penalties and table."""
    penalties, step = np.zeros(len(time)), 2.0
    best = (-inf, penalties, np.empty(0))
    for _ in range(ASCENT_STEPS):
        ahead, visits = _walks(time, penalties)
        if (bound := float(ahead[-1, 0] - penalties.sum())) > best[0]:
            best = bound, penalties, ahead
        else:
            step *= 0.95
        excess = np.append(0, visits[1:] - 1)
        if not excess.any() or budget.spent():
            break
        penalties = penalties + step * (upper - bound) * excess / (excess @ excess)
    return best


def _walks(time: Floats, penalties: Floats) -> tuple[Floats, NDArray[np.int64]]:
    """h(k, i): the cheapest walk from i through k nodes, which may repeat; and how often the longest visits each."""
    ahead, following = np.zeros((len(time), len(time))), np.zeros((len(time), len(time)), np.int64)
    for count in range(1, len(time)):
        ways = count * time + penalties + ahead[count - 1]
        ahead[count], following[count] = ways.min(axis=1), ways.argmin(axis=1)
    visits, node = np.zeros(len(time), np.int64), 0
    for count in range(len(time) - 1, 0, -1):
        visits[node := following[count, node]] += 1
    return ahead, visits
