"""Tries moves until no team lacks anyone and the budget holds. What stays wrong weighs more and more."""

from optimizer.campaign.search.draft import NONE, Draft
from optimizer.campaign.search.moves import bring_back, exchange, outsource, restaff, shift, split_off
from optimizer.campaign.search.works import Indices, Works
from optimizer.compiled.chance import Dice, below, uniform
from optimizer.compiled.jit import inlined, kernel

MOVES_PER_ROUND = 1000
FOCUS = 0.6  # the share of moves that begin at a task which lacks people
RESTAFF, EXCHANGE, SHIFT, SPLIT_OFF = 0.5, 0.93, 0.94, 0.99  # running shares of the moves; the rest outsource
GROWTH, DECAY = 0.1, 1e-4  # of a weight, in each round


@kernel
def repair(works: Works, draft: Draft, dice: Dice, staged: Indices, rounds: int, settling: bool) -> int:
    """Moves the tasks in `staged`. Returns the rounds that it took, or NONE if they were not enough.

    `settling` goes on with a draft that lacks nothing, and only lets teams merge, shrink and take work back.
    """
    tally = draft.tally[0]
    for done in range(rounds):
        for _ in range(MOVES_PER_ROUND):
            if tally.short == 0 and tally.spent <= works.budget and not settling:
                return done + 1
            is_focused = tally.short > 0 and uniform(dice) < FOCUS
            task = draft.short[below(dice, tally.short)] if is_focused else staged[below(dice, len(staged))]
            _move(works, draft, dice, task, staged[below(dice, len(staged))], settling)
        for task in staged:
            spot = draft.spots[task]
            spot.weight = _reweighed(spot.weight, spot.lack > 0)
        tally.budget_weight = _reweighed(tally.budget_weight, tally.spent > works.budget)
    return NONE


@inlined
def _move(works: Works, draft: Draft, dice: Dice, task: int, stranger: int, settling: bool) -> None:
    team, kind = draft.spots[task].team, uniform(dice) * (SHIFT if settling else 1)
    if team < 0:
        host = max(NONE, draft.spots[stranger].team) if kind < 0.8 else NONE
        bring_back(works, draft, dice, task, host, _some_day(works, draft, dice, task))
    elif kind < RESTAFF and works.present.shape[1]:
        restaff(works, draft, dice, team, below(dice, works.present.shape[1]))
    elif kind < EXCHANGE:
        partner = works.kin[task, below(dice, works.kin.shape[1])] if uniform(dice) < 0.5 else stranger
        exchange(works, draft, dice, task, partner)
    elif kind < SHIFT:
        shift(works, draft, dice, team)
    elif kind < SPLIT_OFF:
        split_off(works, draft, dice, task, _some_day(works, draft, dice, task))
    else:
        outsource(works, draft, task)


@inlined
def _some_day(works: Works, draft: Draft, dice: Dice, task: int) -> int:
    return below(dice, min(len(works.present), max(0, draft.spots[task].urgency) // works.day_minutes + 1))


@inlined
def _reweighed(weight: float, is_wrong: bool) -> float:
    return weight + (GROWTH if is_wrong else DECAY * (1 - weight))
