"""The branch-and-cut of Muritiba, Bonates, Da Silva and Iori (Algorithm 2), on their multi-commodity flow model."""

from dataclasses import replace
from itertools import combinations, pairwise, permutations

from ortools.math_opt.python import mathopt

from optimizer.budget import Options
from optimizer.evaluate import evaluate
from optimizer.problem import Problem
from optimizer.reference import paper_ils
from optimizer.reference.flow_cuts import Flows
from optimizer.reference.limits import MURITIBA
from optimizer.reference.mip import Finished, Formulation, limits, solve_model, total
from optimizer.result import Answer

warm_up = paper_ils.warm_up

ILS_SHARE = 0.05  # of the time limit, at most
SLACK = 1e-6


def solve(problem: Problem, options: Options) -> Answer:
    return solve_model(problem, options, "branch-and-cut", MURITIBA, _formulate)


def _formulate(mip: Formulation) -> None:
    net, budget = mip.network, mip.options.budget
    opening = budget.part(ILS_SHARE * budget.remaining, iterations=30 * len(net.clients))
    mip.known = paper_ils.solve(net.problem, replace(mip.options, budget=opening)).routes
    known = evaluate(net.problem, mip.known)
    flows = _flow_model(mip)
    _first_phase(mip, flows, float("inf") if known.missed else known.cost - net.offset)
    for variable in mip.each(mip.model.variables()):
        variable.integer = True
    mip.separate = flows.separate
    if not known.missed:
        mip.hint = _as_hint(mip, flows)


def _flow_model(mip: Formulation) -> Flows:
    """(1) to (10), (18) and (19), relaxed. Routes end anywhere, so (7) has no arcs to count; crews may stay idle."""
    net = mip.network
    clients, nodes, arcs = net.clients, range(len(net.time)), net.arcs
    f = mip.variables(((i, j, k) for i, j in arcs for k in clients if k != i), integer=False)
    z = mip.variables(permutations(clients, 2), integer=False)
    s = mip.variables(combinations(clients, 2), integer=False)
    x = mip.driven = {(i, j): f[i, j, j] for i, j in arcs}
    latency = {k: total(net.time[i, j] * f[i, j, k] for i, j in arcs if i != k) for k in mip.each(clients)}

    mip.model.minimize(total(net.weight[k] * latency[k] for k in clients))  # (1)
    mip.require(z[i, j] + z[j, i] == s[i, j] for i, j in s)  # (2)
    mip.require(z[j, k] == total(f.get((i, j, k), 0) for i in nodes) for j, k in z)  # (3)
    mip.require(z[j, k] == total(f.get((j, i, k), 0) for i in clients) for j, k in z)  # (4)
    mip.require(total(f.get((0, i, k), 0) for i in clients) == 1 for k in clients)  # (5)
    mip.require([total(x.get((0, j), 0) for j in clients) <= net.crews])  # (6)
    mip.require(total(x.get((i, j), 0) for i in nodes) == 1 for j in clients)  # (8)
    mip.require(total(x.get((i, j), 0) for j in clients) <= 1 for i in clients)  # (9)
    for i, j in arcs:
        mip.require([total(f[i, j, k] for k in clients if k not in (i, j)) <= (len(clients) - 1) * x[i, j]])  # (10)
    mip.require(latency[k] <= net.deadline[k] for k in clients if net.deadline[k] < float("inf"))  # (18), (19)
    return Flows(f, z, s, len(nodes), net.crews)


def _first_phase(mip: Formulation, flows: Flows, upper_bound: float) -> None:
    """Steps 2 to 11: cut until nothing is violated, dropping slack cuts and the flows that reduced costs rule out."""
    cuts: list[mathopt.LinearConstraint] = []
    with mathopt.IncrementalSolver(mip.model, mathopt.SolverType.GLOP) as relaxation:
        while True:
            params = limits(
                mip.options.budget, presolve=mathopt.Emphasis.OFF, lp_algorithm=mathopt.LPAlgorithm.DUAL_SIMPLEX
            )
            result = relaxation.solve(params=params)
            if result.termination.reason != mathopt.TerminationReason.OPTIMAL:
                return
            values, reduced, cost = result.variable_values(), result.reduced_costs(), result.objective_value()
            if cost > mip.bound * (1 + SLACK):  # while the bound stands still, dropping cuts could go round in circles
                slack = [cut for cut in cuts if not _is_active(cut, values)]
                for cut in slack:
                    mip.model.delete_linear_constraint(cut)
                cuts = sorted(set(cuts) - set(slack), key=lambda cut: cut.id)
            mip.bound = max(mip.bound, cost)
            if cost >= upper_bound * (1 - 1e-9):
                raise Finished
            for variable in flows.f.values():
                if cost + reduced[variable] > upper_bound * (1 + SLACK) + SLACK:
                    variable.upper_bound = 0
            if not (violated := list(mip.each(flows.separate(values)))):
                return
            cuts += map(mip.model.add_linear_constraint, violated)


def _is_active(cut: mathopt.LinearConstraint, values: dict[mathopt.Variable, float]) -> bool:
    load = sum(term.coefficient * values[term.variable] for term in cut.terms())
    return bool(min(load - cut.lower_bound, cut.upper_bound - load) < SLACK)


def _as_hint(mip: Formulation, flows: Flows) -> dict[mathopt.Variable, float]:
    net, hint = mip.network, dict.fromkeys(mip.model.variables(), 0.0)
    node_of = {job.id: net.first_job + index for index, job in enumerate(net.problem.jobs)}
    for number, crew in enumerate(net.problem.crews, 1):
        path = [0, *([number] if net.first_job > 1 else []), *(node_of[job] for job in mip.known.get(crew.id, ()))]
        for position, (i, j) in enumerate(pairwise(path), 1):
            hint |= {flows.f[i, j, k]: 1.0 for k in path[position:]}
        for i, j in combinations(path[1:], 2):
            hint[flows.z[i, j]] = hint[flows.s[min(i, j), max(i, j)]] = 1.0
    return hint
