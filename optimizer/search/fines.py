"""On a full day, one more job fits only once several routes have shed a few minutes each.

So the search may run past the end of a shift, for a fine by the minute. A crew's fine rises while it is late, and falls
while nobody is. Only plans in which all are on time are ever kept as the best.
"""

import numpy as np

from optimizer.compiled.day import Day
from optimizer.compiled.jit import helper, inlined
from optimizer.search.plan import DEFERRED, Plan

DEAREST = 10  # times what an average job loses: deferring counts for no more than this in the worth of a minute
LEAST_FINE = 0.2  # of the worth of a minute


def minute_worth(day: Day, plan: Plan, job_loss: float) -> float:
    """What a minute of a shift earns, in the least rewarding jobs of this plan."""
    served = plan.spots.route != DEFERRED
    if not served.any():
        return 0.0
    drives = plan.stops["drive"][plan.spots.route[served], plan.spots.stop[served]]
    minutes = day.jobs.service[served] + drives.mean() + 1e-9
    low, middle = np.quantile(np.minimum(day.jobs.defer[served], DEAREST * job_loss) / minutes, [0.1, 0.5])
    return float(max(low, middle / 4))  # jobs that only fill idle time say nothing of it


def reset_fines(day: Day, plans: tuple[Plan, Plan], leeway: float, fine: float) -> None:
    """Changes the crews of `day`, which must be the search's own. Crews with no end to their day are never fined."""
    crews = day.crews
    fines = fine * (crews.limit < day.horizon)
    for plan in plans:
        plan.routes.cost += (fines - crews.fine) * np.maximum(0, plan.routes.back - crews.limit)
    crews.fine = fines
    crews.until = np.clip(day.horizon, crews.limit, crews.limit + leeway * (crews.limit - crews.leaves))


@inlined
def is_on_time(day: Day, plan: Plan) -> bool:
    late = False
    for route in range(len(plan.routes)):
        late |= plan.routes[route].back > day.crews[route].limit
    return not late


@helper
def adjust_fines(day: Day, trial: Plan, current: Plan, rise: float, fall: float, worth: float) -> float:
    """Between rounds. Returns what that adds to the plan's cost."""
    on_time, added = is_on_time(day, current), 0.0
    for route, crew in enumerate(day.crews):
        over = current.routes[route].back - crew.limit
        if over > 0:
            more = min(crew.fine * rise, day.miss_cost)
            crew.fine += more
            current.routes[route].cost = trial.routes[route].cost = current.routes[route].cost + more * over
            added += more * over
        elif crew.fine > LEAST_FINE * worth:
            crew.fine /= 1 + (fall if on_time else fall / 10)
    return added
