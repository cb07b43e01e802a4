"""The search's moves. Each is priced first, and made only if the fines do not rise."""

from optimizer.campaign.search.draft import NONE, OUTSOURCED, WAITING, Draft
from optimizer.campaign.search.outsourcing import gather, may_come_back, price_spending, send_out
from optimizer.campaign.search.teams import (
    close_if_idle,
    dismiss_spare,
    fine,
    give,
    hire,
    join,
    lack_in,
    leave,
    open_team,
    price_staffing,
    recount,
    take,
)
from optimizer.campaign.search.timing import clear_times, may_be_on, restore_times, retime
from optimizer.campaign.search.works import Works
from optimizer.compiled.chance import Dice, below, uniform
from optimizer.compiled.jit import helper, inlined


@inlined
def restaff(works: Works, draft: Draft, dice: Dice, team: int, person: int) -> None:
    """The person joins the team, and perhaps one of its members takes their place."""
    day = draft.teams[team].day
    other, member = draft.seats[day, person].team, NONE
    if other == team or not works.present[day, person]:
        return
    if draft.teams[team].members and uniform(dice) < 0.7:
        member = draft.teams[team].member
        for _ in range(below(dice, draft.teams[team].members)):
            member = draft.seats[day, member].next
    change = price_staffing(works, draft, team, person, member)
    if change > 0 or (change == 0 and member == NONE):
        return
    if other != NONE:
        if change + price_staffing(works, draft, other, member, person) > 0:
            return
        leave(works, draft, person, other)
    if member != NONE:
        leave(works, draft, member, team)
        if other != NONE:
            join(works, draft, member, other)
    join(works, draft, person, team)
    _settle(works, draft, team)
    if other != NONE:
        _settle(works, draft, other)


@inlined
def exchange(works: Works, draft: Draft, dice: Dice, task: int, partner: int) -> None:
    """The task goes to its partner's team. Tasks follow in either direction until both days hold them."""
    home, away = draft.spots[task].team, draft.spots[partner].team
    if away < 0 or away == home:
        return
    ours, theirs, mode = draft.teams[home], draft.teams[away], uniform(dice)
    least_going = ours.tasks if mode < 0.2 else 1
    least_coming = theirs.tasks if mode < 0.15 else 0 if mode < 0.6 else 1 + below(dice, min(theirs.tasks, 2))
    going = coming = sent = 0
    change = 0.0
    while True:
        if going < least_going or ours.load - sent > works.day_minutes:
            mover, target, task = task, away, _following(draft, task)
            going, sent = going + 1, sent + works.tasks[mover].minutes
        elif coming < least_coming or theirs.load + sent > works.day_minutes:
            mover, target, partner = partner, home, _following(draft, partner)
            coming, sent = coming + 1, sent - works.tasks[mover].minutes
        else:
            break
        if not may_be_on(works, draft, mover, draft.teams[target].day, home, away):
            return
        change += fine(draft, mover, lack_in(works, draft, mover, target)) - fine(draft, mover, draft.spots[mover].lack)
        draft.moving[going + coming - 1] = mover
    if change <= 0:
        _trade(works, draft, dice, going + coming, home, away)


@helper
def split_off(works: Works, draft: Draft, dice: Dice, task: int, day: int) -> None:
    """The task gets a team of its own, from those who are idle on that day."""
    home = draft.spots[task].team
    if may_be_on(works, draft, task, day, home, home):
        team, draft.moving[0] = open_team(draft, day), task
        change = fine(draft, task, hire(works, draft, task, team)) - fine(draft, task, draft.spots[task].lack)
        if change > 0 or not _trade(works, draft, dice, 1, home, team):
            close_if_idle(works, draft, team)


@helper
def shift(works: Works, draft: Draft, dice: Dice, team: int) -> None:
    clear_times(draft, team)
    if not retime(works, draft, dice, team):
        restore_times(draft, team)


@helper
def outsource(works: Works, draft: Draft, task: int) -> None:
    """Never with a task whose group's turn has not come."""
    count, price = gather(works, draft, task)
    change = price_spending(works, draft, price)
    for place in range(count):
        spot = draft.spots[draft.moving[place]]
        if spot.team == WAITING:
            return
        change -= fine(draft, draft.moving[place], spot.lack)
    if change < 0:
        send_out(works, draft, count)


@helper
def bring_back(works: Works, draft: Draft, dice: Dice, task: int, host: int, day: int) -> None:
    """To the team `host`, or with NONE to a new one on that day."""
    if not may_come_back(works, draft, task):
        return
    team = open_team(draft, day) if host == NONE else host
    if may_be_on(works, draft, task, draft.teams[team].day, team, team):
        lack = hire(works, draft, task, team) if host == NONE else lack_in(works, draft, task, team)
        fits = draft.teams[team].load + works.tasks[task].minutes <= works.day_minutes
        if fits and fine(draft, task, lack) + price_spending(works, draft, -works.tasks[task].price) <= 0:
            give(works, draft, task, team)
            clear_times(draft, team)
            if retime(works, draft, dice, team):
                draft.tally[0].spent -= works.tasks[task].price
            else:
                restore_times(draft, team)
                take(works, draft, task)
                draft.spots[task].team = OUTSOURCED
    close_if_idle(works, draft, team)


@helper
def _trade(works: Works, draft: Draft, dice: Dice, count: int, one: int, other: int) -> bool:
    """The tasks in `moving` change sides, if both teams can then be timed."""
    _change_sides(works, draft, count, one, other)
    clear_times(draft, one)
    clear_times(draft, other)
    if not (retime(works, draft, dice, other) and retime(works, draft, dice, one)):
        restore_times(draft, one)
        restore_times(draft, other)
        _change_sides(works, draft, count, one, other)
        return False
    for team in (one, other):
        dismiss_spare(works, draft, team)
        close_if_idle(works, draft, team)
    return True


@helper
def _change_sides(works: Works, draft: Draft, count: int, one: int, other: int) -> None:
    for place in range(count):
        task = draft.moving[place]
        team = other if draft.spots[task].team == one else one
        take(works, draft, task)
        give(works, draft, task, team)


@helper
def _settle(works: Works, draft: Draft, team: int) -> None:
    recount(works, draft, team)
    dismiss_spare(works, draft, team)


@inlined
def _following(draft: Draft, task: int) -> int:
    """In its team, round and round."""
    spot = draft.spots[task]
    return int(spot.next if spot.next != NONE else draft.teams[spot.team].task)
