"""Local search around what has just changed: each move brings a job next to one of its nearest neighbours."""

from optimizer.compiled.day import Day
from optimizer.compiled.jit import helper, inlined
from optimizer.search.moves import exchange, exchange_gain, reorder, reorder_gain
from optimizer.search.plan import DEFERRED, Plan
from optimizer.search.splice import Splice, Stretch, apply, tail_from
from optimizer.search.state import Workspace, add, clear, pop

MOST_LOOKS = 200  # jobs looked at in one descent, so that a round is short even on the longest route


@helper
def descend(day: Day, plan: Plan, work: Workspace) -> None:
    for _ in range(MOST_LOOKS):
        if not work.unsettled.size[0]:
            break
        job = pop(work.unsettled)
        if plan.spots[job].route != DEFERRED and _improve(day, plan, work, job):
            add(work.unsettled, job)
    clear(work.unsettled)


@inlined
def unsettle(plan: Plan, work: Workspace, route: int, position: int) -> None:
    """Marks the jobs on both sides of the leg that leads to `position`."""
    add(work.unsettled, plan.stops[route, position - 1].node)
    if position < plan.routes[route].end:
        add(work.unsettled, plan.stops[route, position].node)


@helper
def make(day: Day, plan: Plan, work: Workspace, splices: tuple[Splice, ...]) -> None:
    for splice in splices:
        unsettle(plan, work, splice.route, splice.begin)
        unsettle(plan, work, splice.route, splice.end)
        if splice.second.end > splice.second.begin:
            unsettle(plan, work, splice.route, splice.second.end)
    apply(day, plan, splices, work.drafts)


@inlined
def _improve(day: Day, plan: Plan, work: Workspace, job: int) -> bool:
    route, at = plan.spots[job].route, plan.spots[job].stop
    for rank in range(min(work.manner.neighbours, work.near.shape[1])):
        near = plan.spots[work.near[job, rank]]
        if near.route == route:
            if _improve_within(day, plan, work, route, min(at, near.stop), max(at, near.stop)):
                return True
        elif near.route != DEFERRED and _improve_between(day, plan, work, route, at, near.route, near.stop):
            return True
    for other in range(len(plan.routes) if at == 1 else 0):  # whole routes, since a crew's start is nobody's neighbour
        if other != route and _try_exchange(day, plan, work, tail_from(plan, route, at), tail_from(plan, other, at)):
            return True
    return False


@inlined
def _improve_between(day: Day, plan: Plan, work: Workspace, route: int, at: int, other: int, near: int) -> bool:
    end, other_end = plan.routes[route].end, plan.routes[other].end
    trades = (
        (at + 1, end, near, other_end),  # tails, so that the neighbour follows the job
        (at, end, near + 1, other_end),  # tails, so that the job follows the neighbour
        (at, end, near, other_end),  # tails, from both on
        (at, at + 1, near, near),  # the job moves in before the neighbour
        (at, at + 1, near + 1, near + 1),  # or after it
        (at, at + 1, near, near + 1),  # they swap
    )
    for trade in trades:
        if _try_exchange(
            day, plan, work, Stretch(route, trade[0], trade[1], False), Stretch(other, trade[2], trade[3], False)
        ):
            return True
    return False


@inlined
def _improve_within(day: Day, plan: Plan, work: Workspace, route: int, early: int, late: int) -> bool:
    for begin, end in ((early + 1, late + 1), (early, late), (early + 1, plan.routes[route].end)):
        reversal = Stretch(route, begin, end, True)
        if end - begin > 1 and _try_reorder(day, plan, work, reversal, Stretch(route, end, end, False)):
            return True
    for length in range(1, min(work.manner.longest_shift, late - early - 1) + 1):
        head, tail = early + length, late + 1 - length
        shifts = (
            (early, head, late, True, False),  # a few stops from `early` on go before `late`, turned round
            (early, head, late + 1, False, False),  # or after it
            (early + 1, tail, late + 1, False, True),  # a few stops up to `late` go after `early`, turned round
            (early, tail, late + 1, False, False),  # or before it
        )
        for begin, middle, end, first_turned, second_turned in shifts:
            first, second = Stretch(route, begin, middle, first_turned), Stretch(route, middle, end, second_turned)
            if _try_reorder(day, plan, work, first, second):
                return True
    return False


@inlined
def _try_exchange(day: Day, plan: Plan, work: Workspace, one: Stretch, other: Stretch) -> bool:
    splices = exchange(one, other)
    if not exchange_gain(day, plan, splices):
        return False
    make(day, plan, work, splices)
    return True


@inlined
def _try_reorder(day: Day, plan: Plan, work: Workspace, early: Stretch, late: Stretch) -> bool:
    splice = reorder(early, late)
    if not reorder_gain(day, plan, splice):
        return False
    make(day, plan, work, (splice,))
    return True
