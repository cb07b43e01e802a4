"""What models A and B of Angel-Bello, Alvarez and García share: one route through a network of levels."""

from itertools import permutations
from typing import Any

from optimizer.reference.mip import Formulation, Variables, total
from optimizer.reference.weights import minimize_weighted


def level_arcs(mip: Formulation, integer: bool) -> Variables:
    """y[i, j, k]: i is at position k, and j at position k + 1."""
    nodes = mip.network.clients
    return mip.variables(((i, j, k) for i, j in permutations(nodes, 2) for k in nodes[:-1]), integer=integer)


def minimize_latency(mip: Formulation, y: Variables, first: dict[int, Any]) -> None:
    """(1) and (15). `first[i]` is 1 if node i opens the route."""
    net = mip.network
    nodes, n, time = net.clients, len(net.clients), net.time
    opening = total(n * time[0, i] * first[i] for i in nodes)
    mip.driven = {(i, j): total(y[i, j, k] for k in nodes[:-1]) if i else first[j] for i, j in mip.each(net.arcs)}
    minimize_weighted(mip, opening + total((n - k) * time[i, j] * use for (i, j, k), use in y.items()))


def order_inequalities(mip: Formulation) -> Variables:
    """(21) and (22). Positions run from 1, so they add up to n(n + 1)/2; the paper prints n(n - 1)/2."""
    nodes, n, driven = mip.network.clients, len(mip.network.clients), mip.driven
    u = mip.variables(nodes, upper=n, integer=False)
    mip.require(u[i] - u[j] + n * driven[i, j] + (n - 2) * driven[j, i] <= n - 1 for i, j in permutations(nodes, 2))
    mip.require([total(u.values()) == n * (n + 1) / 2])
    return u
