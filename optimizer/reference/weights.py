"""Weights for the models whose papers have none. With equal weights it adds nothing, and a model is as published."""

from typing import Any

from optimizer.reference.mip import Formulation, total


def minimize_weighted(mip: Formulation, latency: Any) -> None:
    """The paper's `latency` carries the least weight. What jobs weigh beyond that flows along the arcs driven."""
    net = mip.network
    least = float(net.weight[1:].min())
    excess = net.weight - least
    if not (whole := float(excess[1:].sum())):
        mip.model.minimize(least * latency)
        return
    ahead = mip.variables(mip.driven, upper=whole, integer=False)
    mip.require(ahead[arc] <= whole * use for arc, use in mip.driven.items())
    mip.require(ahead[i, j] >= excess[j] * use for (i, j), use in mip.driven.items())
    nodes = range(len(excess))
    mip.require(total(ahead.get((i, j), 0) - ahead.get((j, i), 0) for i in nodes) == excess[j] for j in net.clients)
    mip.model.minimize(least * latency + total(net.time[arc] * flow for arc, flow in ahead.items()))
