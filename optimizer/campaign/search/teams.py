"""The smallest changes to a draft: tasks and people joining and leaving teams, and what teams then lack."""

from optimizer.campaign.search.draft import NONE, WAITING, Draft
from optimizer.campaign.search.works import Works
from optimizer.compiled.jit import helper, inlined


@inlined
def lack_in(works: Works, draft: Draft, task: int, team: int) -> int:
    lack = 0
    for at in range(works.tasks[task].needs, works.tasks[task].needs_end):
        need = works.needs[at]
        lack += max(0, need.people - draft.strength[team, need.talent])
    return lack


@inlined
def lack_after(works: Works, draft: Draft, task: int, team: int, joiner: int, leaver: int) -> int:
    """Either may be NONE, which indexes the talents of nobody."""
    lack = 0
    for at in range(works.tasks[task].needs, works.tasks[task].needs_end):
        need = works.needs[at]
        change = works.talents[joiner, need.talent] - works.talents[leaver, need.talent]
        lack += max(0, need.people - draft.strength[team, need.talent] - change)
    return lack


@inlined
def fine(draft: Draft, task: int, lack: int) -> float:
    """What the search minimizes. A plan has none."""
    return float(draft.spots[task].weight * lack)


@inlined
def price_staffing(works: Works, draft: Draft, team: int, joiner: int, leaver: int) -> float:
    change, task = 0.0, draft.teams[team].task
    while task != NONE:
        lack = lack_after(works, draft, task, team, joiner, leaver)
        change += fine(draft, task, lack) - fine(draft, task, draft.spots[task].lack)
        task = draft.spots[task].next
    return change


@helper
def set_lack(draft: Draft, task: int, lack: int) -> None:
    spot, tally = draft.spots[task], draft.tally[0]
    if lack and not spot.lack:
        spot.listed, draft.short[tally.short] = tally.short, task
        tally.short += 1
    elif spot.lack and not lack:
        tally.short -= 1
        last = draft.short[spot.listed] = draft.short[tally.short]
        draft.spots[last].listed = spot.listed
    spot.lack = lack


@helper
def recount(works: Works, draft: Draft, team: int) -> None:
    task = draft.teams[team].task
    while task != NONE:
        set_lack(draft, task, lack_in(works, draft, task, team))
        task = draft.spots[task].next


@helper
def give(works: Works, draft: Draft, task: int, team: int) -> None:
    spot, taker = draft.spots[task], draft.teams[team]
    spot.team, spot.next, taker.task = team, taker.task, task
    taker.tasks += 1
    taker.load += works.tasks[task].minutes
    set_lack(draft, task, lack_in(works, draft, task, team))


@helper
def take(works: Works, draft: Draft, task: int) -> None:
    spot = draft.spots[task]
    giver = draft.teams[spot.team]
    before = giver.task
    if before == task:
        giver.task = spot.next
    else:
        while draft.spots[before].next != task:
            before = draft.spots[before].next
        draft.spots[before].next = spot.next
    giver.tasks -= 1
    giver.load -= works.tasks[task].minutes
    spot.team = WAITING
    set_lack(draft, task, 0)


@helper
def join(works: Works, draft: Draft, person: int, team: int) -> None:
    """`recount` follows."""
    host = draft.teams[team]
    seat = draft.seats[host.day, person]
    seat.team, seat.next, host.member = team, host.member, person
    host.members += 1
    for talent in range(works.talents.shape[1]):
        draft.strength[team, talent] += works.talents[person, talent]


@helper
def leave(works: Works, draft: Draft, person: int, team: int) -> None:
    """`recount` follows."""
    host = draft.teams[team]
    seat = draft.seats[host.day, person]
    before = host.member
    if before == person:
        host.member = seat.next
    else:
        while draft.seats[host.day, before].next != person:
            before = draft.seats[host.day, before].next
        draft.seats[host.day, before].next = seat.next
    seat.team = NONE
    host.members -= 1
    for talent in range(works.talents.shape[1]):
        draft.strength[team, talent] -= works.talents[person, talent]


@helper
def open_team(draft: Draft, day: int) -> int:
    draft.tally[0].spare -= 1
    team = int(draft.spare[draft.tally[0].spare])
    opened = draft.teams[team]
    opened.day, opened.task, opened.member = day, NONE, NONE
    return team


@helper
def close_if_idle(works: Works, draft: Draft, team: int) -> None:
    if draft.teams[team].tasks == 0:
        while draft.teams[team].members:
            leave(works, draft, draft.teams[team].member, team)
        draft.spare[draft.tally[0].spare] = team
        draft.tally[0].spare += 1


@inlined
def is_idle(works: Works, draft: Draft, day: int, person: int) -> bool:
    return bool(draft.seats[day, person].team == NONE and works.present[day, person])


@helper
def hire(works: Works, draft: Draft, task: int, team: int) -> int:
    """Adds idle people for the task, the most useful first. Returns what it still lacks."""
    day, lack = draft.teams[team].day, lack_in(works, draft, task, team)
    while lack:
        best, least = NONE, lack
        for person in range(works.present.shape[1]):
            left = lack_after(works, draft, task, team, person, NONE) if is_idle(works, draft, day, person) else lack
            if left < least:
                best, least = person, left
        if best == NONE:
            break
        join(works, draft, best, team)
        lack = least
    return lack


@helper
def dismiss_spare(works: Works, draft: Draft, team: int) -> None:
    """Frees the members whom none of its tasks would miss."""
    day, person = draft.teams[team].day, draft.teams[team].member
    while person != NONE:
        following = draft.seats[day, person].next
        if price_staffing(works, draft, team, NONE, person) <= 0:
            leave(works, draft, person, team)
        person = following
