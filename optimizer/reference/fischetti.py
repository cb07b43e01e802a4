"""The flow model of Fischetti, Laporte and Martello. Numbers are those of Lechmann's review, section 2.2.1.

An arc carries one unit for each job that still waits. The tour's last arc, back to the depot, is free here.
"""

from optimizer.budget import Options
from optimizer.problem import Problem
from optimizer.reference.mip import Formulation, solve_model, total
from optimizer.reference.weights import minimize_weighted
from optimizer.result import Answer


def solve(problem: Problem, options: Options) -> Answer:
    return solve_model(problem, options, "fischetti", (), _formulate)


def _formulate(mip: Formulation) -> None:
    net = mip.network
    clients, n = net.clients, len(net.clients)
    y = mip.driven = mip.variables(net.arcs)  # (2.7)
    x = mip.variables(net.arcs, upper=n, integer=False)  # (2.12)
    nodes = range(n + 1)

    minimize_weighted(mip, total(net.time[arc] * flow for arc, flow in x.items()))  # (2.6)
    mip.require([total(y[0, j] for j in clients) == 1])  # (2.8)
    mip.require(total(y[i, j] for j in clients if j != i) <= 1 for i in clients)  # (2.8), less the way back
    mip.require(total(y[i, j] for i in nodes if i != j) == 1 for j in clients)  # (2.9)
    mip.require(total(x.get((i, k), 0) - x.get((k, i), 0) for i in nodes) == 1 for k in clients)  # (2.11)
    mip.require(x[i, j] <= (n - 1 if i else n) * y[i, j] for i, j in y)  # (2.13) and (2.14)
