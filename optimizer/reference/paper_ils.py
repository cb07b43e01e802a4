"""The iterated local search of Muritiba, Bonates, Da Silva and Iori (Algorithm 3)."""

from itertools import count

import numpy as np
from numpy.typing import NDArray

from optimizer.budget import Options
from optimizer.compiled.chance import Dice, between, seeded, uniform
from optimizer.compiled.day import Day, to_ids
from optimizer.compiled.jit import helper, inlined, kernel
from optimizer.problem import Problem
from optimizer.reference.limits import MURITIBA, refuse_others
from optimizer.reference.trial import Trial, compile_with
from optimizer.result import Answer
from optimizer.search.moves import NOISE, exchange, exchange_gain
from optimizer.search.plan import DEFERRED, Plan, insert, remove
from optimizer.search.slots import Slot, Whim, cheapest_anywhere
from optimizer.search.splice import apply, tail_from

KEPT_WITHIN = 0.95  # the current plan gives way to the best one unless this share of its cost is below that
STEPS = 20  # of local search between two looks at the clock


def solve(problem: Problem, options: Options) -> Answer:
    refuse_others(problem, "paper-ils", MURITIBA)
    if not problem.jobs or not problem.crews:
        return Answer({}, proven=True)
    trial, budget, dice = Trial(problem), options.budget, seeded(options.seed)
    jobs, crews = np.random.default_rng(dice).permutation(len(problem.jobs)), len(problem.crews)
    trial.load([jobs[crew::crews].tolist() for crew in range(crews)])
    best, best_cost, last_cost = trial.tours, trial.cost, None
    strength = max(1, len(jobs) // crews)
    for iteration in count(1):
        while _descend(trial.day, trial.plan, jobs, dice, trial.drafts) and not budget.spent():
            pass
        if (cost := trial.cost) < best_cost:
            best, best_cost = trial.tours, cost
        elif cost * KEPT_WITHIN > best_cost:
            trial.load(best)
            cost = best_cost
        if budget.spent(iteration):
            break
        budget.report(best_cost - trial.day.offset, iterations=iteration)
        strength += cost == last_cost and strength < len(jobs) - 2
        last_cost = cost
        _perturb(trial.day, trial.plan, jobs, dice, strength)
    return Answer(to_ids(problem, best))


def warm_up() -> None:
    compile_with(solve, "paper-ils")


@kernel
def _descend(day: Day, plan: Plan, jobs: NDArray[np.int64], dice: Dice, drafts: NDArray[np.int64]) -> bool:
    """Steps 6 to 12. Returns whether it stopped short of a local optimum."""
    for _ in range(STEPS):
        improved = _relocate(day, plan, jobs, dice)
        if not improved or uniform(dice) < 0.5:
            improved = _two_opt_star(day, plan, drafts) or improved
        if not improved:
            return False
    return True


@kernel
def _perturb(day: Day, plan: Plan, jobs: NDArray[np.int64], dice: Dice, strength: int) -> None:
    """pRelocate: takes out random jobs all at once, and puts them back one at a time."""
    for drawn in range(strength):
        _lift(day, plan, _draw(jobs, drawn, dice))
    for job in jobs[:strength]:
        if plan.spots[job].route == DEFERRED:
            _put(day, plan, job, _cheapest(day, plan, job, dice, day.jobs[job].defer))


@helper
def _relocate(day: Day, plan: Plan, jobs: NDArray[np.int64], dice: Dice) -> bool:
    for drawn in range(len(jobs)):
        job = _draw(jobs, drawn, dice)
        was = _lift(day, plan, job)
        slot = _cheapest(day, plan, job, dice, was.added - NOISE * (1e3 + abs(was.added)) * len(jobs))
        _put(day, plan, job, was if slot.route == DEFERRED else slot)
        if slot.route != DEFERRED:
            return True
    return False


@helper
def _two_opt_star(day: Day, plan: Plan, drafts: NDArray[np.int64]) -> bool:
    for one in range(len(plan.routes)):
        for other in range(one):
            for cut in range(1, plan.routes[one].end + 1):
                for other_cut in range(1, plan.routes[other].end + 1):
                    splices = exchange(tail_from(plan, one, cut), tail_from(plan, other, other_cut))
                    if exchange_gain(day, plan, splices):
                        apply(day, plan, splices, drafts)
                        return True
    return False


@inlined
def _draw(jobs: NDArray[np.int64], drawn: int, dice: Dice) -> int:
    other = between(dice, drawn, len(jobs) - 1)
    jobs[drawn], jobs[other] = jobs[other], jobs[drawn]
    return int(jobs[drawn])


@helper
def _lift(day: Day, plan: Plan, job: int) -> Slot:
    """Takes a job out, and returns where it was and what it cost there. One that others need as a short cut stays."""
    route, position = plan.spots[job].route, plan.spots[job].stop
    if route == DEFERRED:
        return Slot(day.jobs[job].defer, DEFERRED, 0)
    before = plan.routes[route].cost
    remove(day, plan, route, position, position + 1)
    if plan.routes[route].cost == np.inf:
        insert(day, plan, job, route, position)
        return Slot(-np.inf, DEFERRED, 0)
    return Slot(before - plan.routes[route].cost, route, position)


@inlined
def _cheapest(day: Day, plan: Plan, job: int, dice: Dice, limit: float) -> Slot:
    return cheapest_anywhere(day, plan, job, Slot(limit, DEFERRED, 0), Whim(dice, 0.0, 0.0))


@inlined
def _put(day: Day, plan: Plan, job: int, slot: Slot) -> None:
    if slot.route != DEFERRED:
        insert(day, plan, job, slot.route, slot.position)
