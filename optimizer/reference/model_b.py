"""Model B of Angel-Bello, Alvarez and García: model A with the positions eliminated, and binary arcs."""

from typing import Any

from optimizer.budget import Options
from optimizer.problem import Problem
from optimizer.reference.levels import level_arcs, minimize_latency, order_inequalities
from optimizer.reference.mip import Formulation, solve_model, total
from optimizer.result import Answer


def solve(problem: Problem, options: Options) -> Answer:
    return solve_model(problem, options, "model-b", (), _formulate)


def _formulate(mip: Formulation) -> None:
    nodes, n = mip.network.clients, len(mip.network.clients)
    y = level_arcs(mip, integer=True)
    if not y:  # a single job, and so no arc between levels
        minimize_latency(mip, y, first={1: mip.model.add_integer_variable(lb=1, ub=1)})
        return

    def leaving(i: int, k: int) -> Any:
        return total(y[i, j, k] for j in nodes if j != i)

    def entering(i: int, k: int) -> Any:
        return total(y[j, i, k] for j in nodes if j != i)

    minimize_latency(mip, y, first={i: leaving(i, 1) for i in nodes})
    mip.require(leaving(i, k) == entering(i, k - 1) for i in nodes for k in range(2, n))  # (16)
    mip.require([total(leaving(i, 1) for i in nodes) == 1, total(entering(i, n - 1) for i in nodes) == 1])  # (17), (18)
    mip.require(leaving(i, 1) + total(entering(i, k) for k in range(1, n)) == 1 for i in nodes)  # (19)
    if mip.options.valid_inequalities:
        order_inequalities(mip)
