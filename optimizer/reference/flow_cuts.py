"""The three families of valid inequalities of Muritiba et al., and their separation."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.reference.mip import Variables, total

EPSILON = 1e-3
MOST_PER_FAMILY = 300  # in one round: the most violated


@dataclass(frozen=True)
class Flows:
    f: Variables  # f[i, j, k]: arc (i, j) is on the path to client k
    z: Variables  # z[i, j]: i comes before j on one route
    s: Variables  # s[i, j], for i < j: they share a route
    nodes: int
    crews: int

    def separate(self, solution: Mapping[Any, float]) -> Iterator[Any]:
        f, z, s = (
            self._values(self.f, solution, 3),
            self._values(self.z, solution, 2),
            self._values(self.s, solution, 2),
        )
        for i, j, k in _worst(f - np.einsum("ijj->ij", f)[:, :, None]):
            yield self.f[i, j, k] - self.f[i, j, j] <= 0  # (14), f-activation
        excess = f + np.einsum("kij->ijk", f) + np.einsum("ikj->ijk", f) - z[:, :, None]
        everyone = np.arange(self.nodes)
        excess[0] = excess[:, :, 0] = excess[:, everyone, everyone] = excess[everyone, everyone] = 0
        for i, j, k in _worst(excess):
            arcs = (self.f.get(key, 0) for key in ((i, j, k), (k, i, j), (i, k, j)))
            yield total(arcs) - self.z[i, j] <= 0  # (15), z-activation
        for clients in crowded_sets(s + s.T, self.crews):
            yield total(self.s[pair] for pair in combinations(clients, 2)) >= least_pairs(
                len(clients), self.crews
            )  # (17)

    def _values(self, variables: Variables, solution: Mapping[Any, float], dimensions: int) -> NDArray[np.float64]:
        values = np.zeros((self.nodes,) * dimensions)
        for key, variable in variables.items():
            values[key] = solution.get(variable, 0.0)
        return values


def least_pairs(clients: int, crews: int) -> int:
    """(16): the fewest pairs that share a route, which is when the clients are spread evenly."""
    each, spare = divmod(clients, crews)
    return spare * comb(each + 1, 2) + (crews - spare) * comb(each, 2)


def crowded_sets(together: NDArray[np.float64], crews: int) -> set[tuple[int, ...]]:
    """Algorithm 1: from each client, grow the set that shares routes least, noting where it breaks (17)."""
    found = set()
    for seed in range(1, len(together)):
        members, shared, violation = [seed], 0.0, 0.0
        added = together[seed].copy()
        added[[0, seed]] = np.inf
        while len(members) < len(together) - 1:
            members.append(client := int(added.argmin()))
            shared += added[client]
            added += together[client]
            added[client] = np.inf
            if shared + violation + EPSILON < least_pairs(len(members), crews):
                violation = least_pairs(len(members), crews) - shared
                found.add(tuple(sorted(members)))
    return found


def _worst(excess: NDArray[np.float64]) -> list[list[int]]:
    cells = np.argwhere(excess > EPSILON)
    return list(cells[np.argsort(-excess[tuple(cells.T)], kind="stable")[:MOST_PER_FAMILY]].tolist())
