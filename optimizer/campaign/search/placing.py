"""Where tasks go before the search has moved them: new ones where they first fit, and late ones to teams of nobody."""

from optimizer.campaign.search.draft import NONE, WAITING, Draft
from optimizer.campaign.search.outsourcing import gather, send_out
from optimizer.campaign.search.teams import close_if_idle, dismiss_spare, give, hire, leave, open_team, take
from optimizer.campaign.search.timing import needed_at, ready_at
from optimizer.campaign.search.works import Indices, Works
from optimizer.compiled.jit import helper, kernel


@kernel
def place_all(works: Works, draft: Draft, tasks: Indices) -> None:
    """In this order, each on the first day that has the people for it."""
    for task in tasks:
        day = ready_at(works, draft, task) // works.day_minutes
        while draft.spots[task].team == WAITING:
            _try_day(works, draft, task, day)
            day += 1


@helper
def _try_day(works: Works, draft: Draft, task: int, day: int) -> None:
    """After the last task of the team that must hire the fewest, which may be a new one."""
    fresh = best = open_team(draft, day)
    fewest = _hires(works, draft, task, fresh)
    for person in range(works.present.shape[1]):
        team = draft.seats[day, person].team
        if team != NONE and draft.teams[team].member == person:
            hires = _hires(works, draft, task, team)
            if hires < fewest:
                best, fewest = team, hires
    if fewest <= works.present.shape[1]:
        draft.spots[task].start = _start_in(works, draft, task, best)
        hire(works, draft, task, best)
        give(works, draft, task, best)
        dismiss_spare(works, draft, best)
    close_if_idle(works, draft, fresh)


@helper
def _hires(works: Works, draft: Draft, task: int, team: int) -> int:
    """More than there are people, if the team cannot take the task."""
    host, never = draft.teams[team], works.present.shape[1] + 1
    if _start_in(works, draft, task, team) + works.tasks[task].minutes > (host.day + 1) * works.day_minutes:
        return int(never)
    before = host.members
    hires = never if hire(works, draft, task, team) else host.members - before
    while host.members > before:
        leave(works, draft, host.member, team)
    return int(hires)


@helper
def _start_in(works: Works, draft: Draft, task: int, team: int) -> int:
    start, other = max(ready_at(works, draft, task), draft.teams[team].day * works.day_minutes), draft.teams[team].task
    while other != NONE:
        start, other = max(start, draft.spots[other].start + works.tasks[other].minutes), draft.spots[other].next
    return int(start)


@kernel
def meet_dues(works: Works, draft: Draft) -> bool:
    """Brings forward what ends too late, or sends it out if it cannot be in time. False if neither can be done."""
    for task in range(len(works.tasks) - 1, -1, -1):
        spot, facts = draft.spots[task], works.tasks[task]
        spot.urgency = spot.due
        if spot.team < 0:
            continue
        for link in range(facts.later, facts.links_end):
            later = works.links[link]
            if draft.spots[later].team >= 0:
                spot.urgency = min(spot.urgency, draft.spots[later].urgency - works.tasks[later].minutes)
        end = needed_at(works, draft, task)
        if end < facts.soonest:
            count = gather(works, draft, task)[0]
            if count == 0:
                return False
            send_out(works, draft, count)
        elif spot.start + facts.minutes > end:
            _end_by(works, draft, task, end)
    return True


@helper
def _end_by(works: Works, draft: Draft, task: int, end: int) -> None:
    minutes, old = works.tasks[task].minutes, draft.spots[task].team
    day = min((end - minutes) // works.day_minutes, len(works.present) - 1)
    take(works, draft, task)
    close_if_idle(works, draft, old)
    team = open_team(draft, day)
    hire(works, draft, task, team)
    give(works, draft, task, team)
    draft.spots[task].start = min(end, (day + 1) * works.day_minutes) - minutes
