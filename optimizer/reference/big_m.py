"""The arc model of González and Rivera, in which a big constant switches each arc's time constraint off."""

import numpy as np

from optimizer.budget import Options
from optimizer.problem import Problem
from optimizer.reference.limits import CREWS
from optimizer.reference.mip import Formulation, solve_model, total
from optimizer.result import Answer


def solve(problem: Problem, options: Options) -> Answer:
    return solve_model(problem, options, "big-m", CREWS, _formulate)


def _formulate(mip: Formulation) -> None:
    net = mip.network
    clients, time = net.clients, net.time
    horizon = float(time.max(axis=0, where=np.isfinite(time), initial=0).sum())
    x = mip.driven = mip.variables(net.arcs)
    finish = mip.variables([0], upper=0, integer=False) | mip.variables(clients, upper=horizon, integer=False)

    mip.model.minimize(total(net.weight[i] * finish[i] for i in clients))  # (1)
    mip.require(total(x[i, j] for i in (0, *clients) if i != j) == 1 for j in clients)  # (2)
    mip.require(total(x[i, j] for j in clients if j != i) <= 1 for i in clients)  # (3), the end node left implicit
    mip.require([total(x[0, j] for j in clients) <= net.crews])  # (4), though here a crew may stay idle
    mip.require(finish[j] >= finish[i] + time[i, j] - (horizon + time[i, j]) * (1 - x[i, j]) for i, j in x)  # (5)

    # The paper takes all times to be positive. Arcs that take none could close a loop, so they get an order too.
    rank = mip.variables(clients, upper=len(clients), integer=False)
    instant = [(i, j) for i, j in x if i and time[i, j] < 1e-4 * (1 + horizon)]
    mip.require(rank[j] >= rank[i] + 1 - (len(clients) + 1) * (1 - x[i, j]) for i, j in instant)
