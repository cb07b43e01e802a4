"""The compiled loop: ruin, recreate, descend, and keep or undo the outcome by simulated annealing."""

from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.chance import uniform
from optimizer.compiled.day import Day
from optimizer.compiled.jit import Records, helper, inlined, kernel
from optimizer.compiled.pointer import by_pointer
from optimizer.search.archive import Archive, keep_changed_routes
from optimizer.search.descend import descend
from optimizer.search.fines import adjust_fines, is_on_time
from optimizer.search.moves import NOISE
from optimizer.search.plan import DEFERRED, Plan, copy_route, refresh, total_cost
from optimizer.search.recreate import cheapest_end, place, recreate
from optimizer.search.ruin import mend, ruin
from optimizer.search.slots import Slot, Whim, cheapest_anywhere
from optimizer.search.state import Workspace, clear

NOTABLE = 3  # temperatures by which a plan may miss being accepted, and still have its routes archived
ROUNDS_PER_FINE = 8  # between two adjustments


@by_pointer
class Search(NamedTuple):
    trial: Plan  # what a round works on; between rounds it equals `current`
    current: Plan
    best: Records  # the spots of the best plan seen
    work: Workspace
    archive: Archive  # may have no room at all


class Heat(NamedTuple):
    """How a batch of rounds is run."""

    temperature: float
    cooling: float  # its factor from one round to the next
    worth: float  # of a minute of a shift; 0 if no fines are in use
    rise: float  # of the fines, as a share, each time that they are adjusted
    fall: float


@kernel
def run_rounds(day: Day, search: Search, rounds: int, heat: Heat, best_cost: float) -> float:
    """Returns the cost of the best plan seen, which is `best_cost` if these rounds found none better."""
    trial, current, best, work, archive = search.trial, search.current, search.best, search.work, search.archive
    cost, temperature = total_cost(day, current), heat.temperature
    for turn in range(rounds):
        temperature *= heat.cooling
        tolerated = -temperature * log(1 - uniform(work.dice))
        ruin(day, trial, work)
        recreate(day, trial, work, uniform(work.dice) * heat.worth if heat.worth else 0.0)
        if _change(day, search) < tolerated + work.manner.hopeless * temperature:
            descend(day, trial, work)
        change = _change(day, search)
        if len(archive.entries) and change < tolerated + NOTABLE * temperature:
            keep_changed_routes(day, trial, archive)
        if change <= tolerated:
            _level(search, trial, current)
            cost += change
            if cost < best_cost - NOISE * abs(cost) and (not heat.worth or is_on_time(day, current)):
                cost = best_cost = total_cost(day, current)  # summed afresh, so that rounding does not build up
                for job in range(len(best)):
                    best[job] = current.spots[job]
        else:
            _level(search, current, trial)
        if heat.worth and turn % ROUNDS_PER_FINE == 0:
            cost += adjust_fines(day, trial, current, heat.rise, heat.fall, heat.worth)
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
    trial, work, whim = search.trial, search.work, Whim(search.work.dice, 0.0, 0.0)
    for job in jobs:
        if trial.spots[job].route == DEFERRED:
            deferring = Slot(day.jobs[job].defer, DEFERRED, 0)
            if hurried:
                slot = cheapest_end(day, trial, job, deferring, whim, False)
            else:
                slot = cheapest_anywhere(day, trial, job, deferring, whim)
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
