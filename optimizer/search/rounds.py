"""The compiled loop: ruin, recreate, descend, and keep or undo the outcome by simulated annealing."""

from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.chance import uniform
from optimizer.compiled.day import Day
from optimizer.compiled.jit import Records, helper, inlined, kernel
from optimizer.search.descend import descend
from optimizer.search.moves import NOISE
from optimizer.search.plan import DEFERRED, Plan, copy_route, refresh, total_cost
from optimizer.search.recreate import cheapest_end, place, recreate
from optimizer.search.ruin import mend, ruin
from optimizer.search.slots import Slot, cheapest_anywhere
from optimizer.search.state import Workspace, clear


class Search(NamedTuple):
    trial: Plan  # what a round works on; between rounds it equals `current`
    current: Plan
    best: Records  # the spots of the best plan seen
    work: Workspace


@kernel
def run_rounds(day: Day, search: Search, rounds: int, temperature: float, cooling: float, best_cost: float) -> float:
    """Returns the cost of the best plan seen, which is `best_cost` if these rounds found none better."""
    trial, current, best, work = search
    cost = total_cost(day, current)
    for _ in range(rounds):
        temperature *= cooling
        tolerated = -temperature * log(1 - uniform(work.dice))
        ruin(day, trial, work)
        recreate(day, trial, work)
        if _change(day, search) < tolerated + work.manner.hopeless * temperature:
            descend(day, trial, work)
        change = _change(day, search)
        if change <= tolerated:
            _level(search, trial, current)
            cost += change
            if cost < best_cost - NOISE * abs(cost):
                cost = best_cost = total_cost(day, current)  # summed afresh, so that rounding does not build up
                for job in range(len(best)):
                    best[job] = current.spots[job]
        else:
            _level(search, current, trial)
    return best_cost


@kernel
def set_route(day: Day, search: Search, route: int, jobs: NDArray[np.int64]) -> None:
    """Gives an idle crew these deferred jobs, less any that would break a rule."""
    trial = search.trial
    for index, job in enumerate(jobs):
        trial.stops[route, index + 1].node = job
    trial.routes[route].end = len(jobs) + 1
    refresh(day, trial, route, 1)
    mend(day, trial, search.work, route)
    _level(search, trial, search.current)


@kernel
def add_jobs(day: Day, search: Search, jobs: NDArray[np.int64], hurried: bool) -> None:
    """Once time is up there must still be a plan, so `hurried` jobs go straight to the end of a route."""
    trial, work = search.trial, search.work
    for job in jobs:
        if trial.spots[job].route == DEFERRED:
            deferring = Slot(day.jobs[job].defer, DEFERRED, 0)
            if hurried:
                slot = cheapest_end(day, trial, work, job, deferring, False)
            else:
                slot = cheapest_anywhere(day, trial, job, deferring, work.dice, 0.0)
            place(day, trial, work, job, slot)
    _level(search, trial, search.current)


@inlined
def _change(day: Day, search: Search) -> float:
    """What the trial costs more than the current plan."""
    trial, current, loose = search.trial, search.current, search.work.loose
    change = 0.0
    for route in range(len(trial.routes)):
        change += trial.routes[route].cost - current.routes[route].cost
    deferring = 0.0  # summed apart, since the huge cost of a miss would swamp the rest even where it cancels
    for index in range(loose.size[0]):
        job = loose.members[index]
        is_out, was_out = trial.spots[job].route == DEFERRED, current.spots[job].route == DEFERRED
        deferring += day.jobs[job].defer * (int(is_out) - int(was_out))
    return change + deferring


@helper
def _level(search: Search, source: Plan, target: Plan) -> None:
    """Makes the trial and the current plan equal again, copying only what the round changed."""
    loose = search.work.loose
    for index in range(loose.size[0]):
        target.spots[loose.members[index]] = source.spots[loose.members[index]]
    for route, summary in enumerate(search.trial.routes):
        if summary.changed_from:
            copy_route(source, target, route, summary.changed_from)
            summary.changed_from = 0
    clear(loose)
    clear(search.work.unsettled)
