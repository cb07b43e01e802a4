"""OR-Tools' routing solver on the same cost, for days with no rule but deadlines.

A soft upper bound of zero on each job's finish time, charged at the job's weight, is exactly the objective. It
starts from the plan that our own search starts from, and goes on by guided local search.
"""

from math import inf

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from optimizer import Problem, evaluate, solve
from optimizer.compiled.day import to_ids, to_indices

SCALE = 100  # it counts in whole numbers


def routing_cost(problem: Problem, seconds: float) -> float:
    jobs, crews = problem.jobs, problem.crews
    places, anywhere = [*(job.place for job in jobs), *(crew.start for crew in crews)], len(jobs) + len(crews)
    times = problem.travel[np.ix_(places, places)] + [*(job.service for job in jobs), *[0] * len(crews)]
    nodes = pywrapcp.RoutingIndexManager(
        anywhere + 1, len(crews), list(range(len(jobs), anywhere)), [anywhere] * len(crews)
    )
    model = pywrapcp.RoutingModel(nodes)
    transit = model.RegisterTransitMatrix(np.pad(np.rint(SCALE * times), (0, 1)).astype(int).tolist())
    model.SetArcCostEvaluatorOfAllVehicles(
        transit
    )  # a hundredth of a job's weight: guided search needs arcs to penalize
    model.AddDimension(transit, 0, 10**12, True, "time")
    clock = model.GetDimensionOrDie("time")
    for node, job in enumerate(jobs):
        clock.SetCumulVarSoftUpperBound(nodes.NodeToIndex(node), 0, round(SCALE * job.weight))
        if job.deadline < inf:
            clock.CumulVar(nodes.NodeToIndex(node)).SetMax(int(SCALE * job.deadline))

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    model.CloseModelWithParameters(parameters)
    first = to_indices(problem, solve(problem, iterations=0, threads=1).routes)
    start = model.ReadAssignmentFromRoutes([[nodes.NodeToIndex(job) for job in route] for route in first], True)
    solution = model.SolveFromAssignmentWithParameters(start, parameters) or start

    routes: list[list[int]] = []
    for crew in range(len(crews)):
        routes.append([])
        index = model.Start(crew)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            routes[-1].append(nodes.IndexToNode(index))
    found = evaluate(problem, to_ids(problem, routes))
    return found.cost if found.feasible else inf
