"""YM2, of Onder, Kara and Derya, with positions counted from the end of each route."""

from itertools import permutations, product

from optimizer.budget import Options
from optimizer.problem import Problem
from optimizer.reference.limits import CREWS
from optimizer.reference.mip import Formulation, solve_model, total
from optimizer.reference.weights import minimize_weighted
from optimizer.result import Answer


def solve(problem: Problem, options: Options) -> Answer:
    return solve_model(problem, options, "ym2", CREWS, _formulate)


def _formulate(mip: Formulation) -> None:
    net = mip.network
    nodes = positions = net.clients
    n, time = len(nodes), net.time
    x = mip.variables(product(nodes, positions))  # node i is m-th from the end
    # y[i, j, m]: i is at position m, and is reached from j, where 0 is the paper's artificial depot n + 1.
    y = mip.variables(((i, j, m) for i, j in permutations(nodes, 2) for m in positions[:-1]), integer=False)
    y |= mip.variables(((i, 0, m) for i, m in product(nodes, positions)), integer=False)

    mip.require(total(x[i, m] for m in positions) == 1 for i in nodes)  # (2)
    mip.require(total(x[i, m] for i in nodes) <= net.crews for m in positions)  # (3), and (4) with idle crews allowed
    mip.require(total(y.get((i, j, m), 0) for j in range(n + 1)) == x[i, m] for i, m in x)  # (5), (6)
    mip.require(total(y[j, i, m] for j in nodes if j != i) == x[i, m + 1] for i, m in x if m < n)  # (7)
    mip.driven = {(j, i): total(y.get((i, j, m), 0) for m in positions) for j, i in mip.each(net.arcs)}
    for i in nodes:  # with several routes, whole x does not force whole y: ties could pair their stops by halves
        for j in (0, *nodes):
            if j != i and net.crews > 1:
                mip.require([mip.driven[j, i] == mip.model.add_binary_variable()])
    # (1). The arc into position m delays m clients; the paper prints m - 1, which brute force refutes.
    minimize_weighted(mip, total(m * time[j, i] * use for (i, j, m), use in y.items()))
