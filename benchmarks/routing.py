"""OR-Tools' routing solver on the same cost, for days with no rule but deadlines.

A soft upper bound of zero on each job's finish time, charged at the job's weight, is exactly the objective. It
starts from the better of a greedy plan and our own search's first one, and goes on by guided local search.
"""

from math import inf

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from optimizer import Problem, evaluate, solve
from optimizer.compiled.day import to_ids, to_indices
from optimizer.parts import Id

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
    model.SetArcCostEvaluatorOfAllVehicles(transit)  # next to nothing, but guided search needs arcs to penalize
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
    plans = (solve(problem, iterations=0, threads=1).evaluation, evaluate(problem, _greedy(problem)))
    first = to_indices(problem, min((plan for plan in plans if plan.feasible), key=lambda plan: plan.rank).routes)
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


def _greedy(problem: Problem) -> dict[Id, list[Id]]:
    """Whoever is free first takes the job with the most weight for its minutes."""
    routes: dict[Id, list[Id]] = {crew.id: [] for crew in problem.crews}
    free = {crew.id: (crew.shift_start, crew.start) for crew in problem.crews}
    waiting = list(problem.jobs)
    while waiting:
        crew = min(free, key=free.__getitem__)
        now, place = free[crew]
        minutes = [problem.travel[place, job.place] + job.service for job in waiting]
        best = int(np.argmax([job.weight for job in waiting] / np.add(minutes, 1e-9)))
        job = waiting.pop(best)
        routes[crew].append(job.id)
        free[crew] = (now + minutes[best], job.place)
    return routes
