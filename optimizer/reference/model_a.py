"""Model A of Angel-Bello, Alvarez and García: binary positions, and continuous arcs between them."""

from itertools import product

from optimizer.budget import Options
from optimizer.problem import Problem
from optimizer.reference.levels import level_arcs, minimize_latency, order_inequalities
from optimizer.reference.mip import Formulation, solve_model, total
from optimizer.result import Answer


def solve(problem: Problem, options: Options) -> Answer:
    return solve_model(problem, options, "model-a", (), _formulate)


def _formulate(mip: Formulation) -> None:
    nodes = positions = mip.network.clients
    x, y = mip.variables(product(nodes, positions)), level_arcs(mip, integer=False)
    minimize_latency(mip, y, first={i: x[i, 1] for i in nodes})
    mip.require(total(x[i, k] for k in positions) == 1 for i in nodes)  # (2)
    mip.require(total(x[i, k] for i in nodes) == 1 for k in positions)  # (3)
    for i, k in product(nodes, positions[:-1]):
        mip.require([total(y[i, j, k] for j in nodes if j != i) == x[i, k]])  # (4)
        mip.require([total(y[j, i, k] for j in nodes if j != i) == x[i, k + 1]])  # (5)
    if mip.options.valid_inequalities:
        u = order_inequalities(mip)
        mip.require(u[i] == total(k * x[i, k] for k in positions) for i in nodes)  # (23)
