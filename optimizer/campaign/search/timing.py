"""When in its day a team does each of its tasks. Other teams' times stand still meanwhile."""

from optimizer.campaign.search.draft import NONE, Draft
from optimizer.campaign.search.works import Indices, Works
from optimizer.compiled.chance import Dice, uniform
from optimizer.compiled.jit import helper, inlined, kernel


@inlined
def ready_at(works: Works, draft: Draft, task: int) -> int:
    """By those of the tasks before it that have a time."""
    ready = 0
    for link in range(works.tasks[task].earlier, works.tasks[task].later):
        other = works.links[link]
        if draft.spots[other].start != NONE:
            ready = max(ready, draft.spots[other].start + works.tasks[other].minutes)
    return ready


@inlined
def needed_at(works: Works, draft: Draft, task: int) -> int:
    needed = int(draft.spots[task].due)
    for link in range(works.tasks[task].later, works.tasks[task].links_end):
        start = draft.spots[works.links[link]].start
        if start != NONE:
            needed = min(needed, start)
    return needed


@inlined
def may_be_on(works: Works, draft: Draft, task: int, day: int, one: int, other: int) -> bool:
    """A quick test, which overlooks the tasks of the two teams that are changing."""
    facts, morning = works.tasks[task], day * works.day_minutes
    if morning + facts.minutes > draft.spots[task].due:
        return False
    for link in range(facts.earlier, facts.links_end):
        linked = draft.spots[works.links[link]]
        if linked.team >= 0 and linked.team != one and linked.team != other:
            theirs = draft.teams[linked.team].day
            if theirs > day if link < facts.later else theirs < day:
                return False
    return True


@helper
def clear_times(draft: Draft, team: int) -> None:
    task = draft.teams[team].task
    while task != NONE:
        spot = draft.spots[task]
        spot.was, spot.start, task = spot.start, NONE, spot.next


@helper
def restore_times(draft: Draft, team: int) -> None:
    task = draft.teams[team].task
    while task != NONE:
        spot = draft.spots[task]
        spot.start, task = spot.was, spot.next


@helper
def retime(works: Works, draft: Draft, dice: Dice, team: int) -> bool:
    """After `clear_times`: the most urgent of the ready tasks goes next. False if one is then late."""
    now, count, task = draft.teams[team].day * works.day_minutes, draft.teams[team].tasks, draft.teams[team].task
    for place in range(count):
        spot = draft.spots[task]
        spot.opens = ready_at(works, draft, task)
        spot.closes = min(now + works.day_minutes, needed_at(works, draft, task))
        draft.queue[place], task = task, spot.next
    for place in range(count):
        chosen = _next_of(works, draft, dice, place, count, now)
        task = draft.queue[chosen]
        draft.queue[chosen], draft.queue[place] = draft.queue[place], task
        spot = draft.spots[task]
        spot.start = max(now, spot.opens)
        now = spot.start + works.tasks[task].minutes
        if now > spot.closes:
            return False
    if count and uniform(dice) < 0.5:  # as late as can be, which gives room to the tasks that these wait for
        now = draft.spots[draft.queue[count - 1]].closes
        for place in range(count - 1, -1, -1):
            spot = draft.spots[draft.queue[place]]
            now = spot.start = min(now, spot.closes) - works.tasks[draft.queue[place]].minutes
    return True


@inlined
def _next_of(works: Works, draft: Draft, dice: Dice, first: int, count: int, now: int) -> int:
    chosen, best, may_wait = first, (1 << 62, 0.0), uniform(dice) < 0.2
    for place in range(first, count if count > first + 1 else first):
        spot = draft.spots[draft.queue[place]]
        rank = (0 if may_wait else max(now, spot.opens), min(spot.closes, spot.urgency) + uniform(dice))
        if rank < best and not _waits_in_team(works, draft, draft.queue[place]):
            chosen, best = place, rank
    return chosen


@inlined
def _waits_in_team(works: Works, draft: Draft, task: int) -> bool:
    for link in range(works.tasks[task].earlier, works.tasks[task].later):
        other = draft.spots[works.links[link]]
        if other.team == draft.spots[task].team and other.start == NONE:
            return True
    return False


@kernel
def close_gaps(works: Works, draft: Draft, by_start: Indices, free: Indices) -> None:
    """Starts every task as early as its day allows, in the same order. `free` has a zero for each team."""
    for task in by_start:
        spot = draft.spots[task]
        morning = draft.teams[spot.team].day * works.day_minutes
        spot.start = max(morning, free[spot.team], ready_at(works, draft, task))
        free[spot.team] = spot.start + works.tasks[task].minutes
