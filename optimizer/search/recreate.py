"""The second half of a round: put each loose job where it costs least, or leave it deferred."""

from optimizer.compiled.chance import uniform
from optimizer.compiled.day import Day
from optimizer.compiled.jit import helper, inlined
from optimizer.search.plan import DEFERRED, Plan, insert
from optimizer.search.slots import Slot, Whim, cheapest_anywhere, scan
from optimizer.search.state import Workspace, add

BLINK = 0.01  # the share of good slots that are overlooked, so that the same ruin is not always rebuilt alike
SCAN_ALL_UP_TO = 120  # jobs; on a bigger day, only slots beside a job's neighbours and at the ends of routes
NEIGHBOURS = 20


@helper
def recreate(day: Day, plan: Plan, work: Workspace, thrift: float) -> None:
    _order_loose(day, work)
    whim = Whim(work.dice, BLINK, thrift)
    for index in range(work.loose.size[0]):
        job = work.loose.members[index]
        if plan.spots[job].route == DEFERRED:
            place(day, plan, work, job, cheapest_slot(day, plan, work, job, whim))


@inlined
def place(day: Day, plan: Plan, work: Workspace, job: int, slot: Slot) -> None:
    if slot.route != DEFERRED:
        insert(day, plan, job, slot.route, slot.position)
        add(work.unsettled, job)


@helper
def cheapest_slot(day: Day, plan: Plan, work: Workspace, job: int, whim: Whim) -> Slot:
    best = Slot(day.jobs[job].defer, DEFERRED, 0)
    if len(day.jobs) > SCAN_ALL_UP_TO:
        for rank in range(NEIGHBOURS):
            near = plan.spots[work.near[job, rank]]
            if near.route != DEFERRED:
                best = scan(day, plan, job, near.route, near.stop, near.stop + 1, best, whim)
        if best.route != DEFERRED:
            return cheapest_end(day, plan, job, best, whim, True) if uniform(work.dice) < 0.5 else best
    return cheapest_anywhere(day, plan, job, best, whim)


@helper
def cheapest_end(day: Day, plan: Plan, job: int, best: Slot, whim: Whim, either: bool) -> Slot:
    """Tries the last slot of each route, and with `either` the first too."""
    for route in range(len(plan.routes)):
        end = plan.routes[route].end
        for position in range(1 if either else end, end + 1, max(1, end - 1)):
            best = scan(day, plan, job, route, position, position, best, whim)
    return best


@inlined
def _order_loose(day: Day, work: Workspace) -> None:
    """Sorts the loose jobs by one of several keys, so that the same ruin can be rebuilt in different ways."""
    loose, keys, choice = work.loose.members, work.keys, uniform(work.dice)
    for index in range(work.loose.size[0]):
        job, key = loose[index], uniform(work.dice)
        if choice < 0.25:  # heaviest first
            key = -day.jobs[job].weight * (1 + key)
        elif choice < 0.4:  # farthest first
            key = -day.travel[len(day.jobs), job]
        elif choice < 0.5:  # nearest first
            key = day.travel[len(day.jobs), job]
        elif choice < 0.7 and day.ruled:  # dearest to defer, for the time that it takes
            key = -day.jobs[job].defer * (1 + key) / (1 + day.jobs[job].service)
        rank = index
        while rank and keys[rank - 1] > key:
            loose[rank], keys[rank] = loose[rank - 1], keys[rank - 1]
            rank -= 1
        loose[rank], keys[rank] = job, key
