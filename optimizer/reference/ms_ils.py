"""The multi-start iterated local search of González and Rivera, with their 199 perturbations a start."""

import random
from itertools import count, cycle

import numpy as np

from optimizer.budget import Budget, Options
from optimizer.compiled.day import Day, to_ids
from optimizer.compiled.jit import inlined, kernel
from optimizer.problem import Problem
from optimizer.reference.limits import CREWS, refuse_others
from optimizer.reference.trial import Tours, Trial, compile_with
from optimizer.result import Answer
from optimizer.search.moves import NOISE, exchange, exchange_gain
from optimizer.search.plan import Plan, refresh
from optimizer.search.splice import Stretch, head_before, leap, tail_from

PERTURBATIONS = 199


def solve(problem: Problem, options: Options) -> Answer:
    refuse_others(problem, "ms-ils", CREWS)
    if not problem.jobs or not problem.crews:
        return Answer({}, proven=True)
    trial, budget, draw = Trial(problem), options.budget, random.Random(options.seed)
    best = current = _local_search(trial, _construct(trial.day, draw), budget)
    for iteration in count(1):
        if budget.spent(iteration):
            break
        if iteration % (PERTURBATIONS + 1):
            current = min(current, _local_search(trial, _perturb(current[1], draw), budget))
        else:
            current = _local_search(trial, _construct(trial.day, draw), budget)
        best = min(best, current)
        budget.report(best[0] - trial.day.offset, iterations=iteration)
    return Answer(to_ids(problem, best[1]))


def warm_up() -> None:
    compile_with(solve, "ms-ils")


def _construct(day: Day, draw: random.Random) -> Tours:
    """Crews open with the jobs nearest the depot, then take turns at one of the two nearest to their last."""
    tours: Tours = [[] for _ in day.crews]
    waiting = np.arange(len(day.jobs))
    for tour in cycle(tours):
        if not len(waiting):
            return tours
        nearest = np.argsort(day.travel[tour[-1] if tour else len(day.jobs), waiting], kind="stable")
        chosen = draw.choice(nearest[: 2 if tour else 1].tolist())
        tour.append(int(waiting[chosen]))
        waiting = np.delete(waiting, chosen)
    raise AssertionError("there is at least one crew")


def _perturb(tours: Tours, draw: random.Random) -> Tours:
    """Two crews trade their first or their last few jobs, each sequence of its own random length."""
    tours = [list(tour) for tour in tours]
    if len(tours) == 1:  # the paper has no such case; the route's two ends trade places
        cut = draw.randint(0, len(tours[0]))
        return [tours[0][cut:] + tours[0][:cut]]
    one, other = draw.sample(tours, 2)
    cuts = [draw.randint(0, len(tour)) for tour in (one, other)]
    mine, theirs = (slice(cut) if draw.random() < 0.5 else slice(cut, None) for cut in cuts)
    one[mine], other[theirs] = other[theirs], one[mine]
    return tours


def _local_search(trial: Trial, tours: Tours, budget: Budget) -> tuple[float, Tours]:
    trial.load(tours)
    while not budget.spent() and _best_swap(trial.day, trial.plan):
        pass
    return trial.cost, trial.tours


@kernel
def _best_swap(day: Day, plan: Plan) -> bool:
    best, first, second = 0.0, 0, 0
    for one in range(len(day.jobs)):
        for other in range(one):
            gain = _swap_gain(day, plan, one, other)
            if gain > best:
                best, first, second = gain, one, other
    if best:
        route, at, other_route, beside = _whereabouts(plan, first, second)
        plan.stops[route, at].node, plan.stops[other_route, beside].node = second, first
        refresh(day, plan, route, at)
        refresh(day, plan, other_route, beside)
    return best > 0


@inlined
def _swap_gain(day: Day, plan: Plan, one: int, other: int) -> float:
    """In O(1), by joining sequences: (11) to (16)."""
    route, at, other_route, beside = _whereabouts(plan, one, other)
    if route != other_route:
        return exchange_gain(
            day, plan, exchange(Stretch(route, at, at + 1, False), Stretch(other_route, beside, beside + 1, False))
        )
    early, late = min(at, beside), max(at, beside)
    head, now = head_before(plan, route, early), plan.routes[route].cost
    for begin, end in ((late, late + 1), (early + 1, late), (early, early + 1)):
        head = leap(day, plan, head, Stretch(route, begin, end, False))
    gain = now - leap(day, plan, head, tail_from(plan, route, late + 1)).cost
    return float(gain) if gain > NOISE * (1 + abs(now)) else 0.0


@inlined
def _whereabouts(plan: Plan, one: int, other: int) -> tuple[int, int, int, int]:
    return plan.spots[one].route, plan.spots[one].stop, plan.spots[other].route, plan.spots[other].stop
