"""Sending a task out, with all that follow it, and the fine for passing the budget."""

from optimizer.campaign.search.draft import NONE, OUTSOURCED, WAITING, Draft
from optimizer.campaign.search.teams import close_if_idle, take
from optimizer.campaign.search.works import UNSELLABLE, Works
from optimizer.compiled.jit import helper, inlined

BUDGET_FINE = 2000  # for passing it by as much again, where one missing person costs 1


@inlined
def price_spending(works: Works, draft: Draft, more: int) -> float:
    tally = draft.tally[0]
    over = max(0, tally.spent + more - works.budget) - max(0, tally.spent - works.budget)
    return float(BUDGET_FINE * tally.budget_weight * over / max(1, works.budget))


@helper
def gather(works: Works, draft: Draft, task: int) -> tuple[int, int]:
    """Lists in `moving` what would go out with it. Returns how many, or 0 if they cannot, and their price."""
    draft.moving[0], count, done, price = task, 1, 0, 0
    while done < count:
        facts = works.tasks[draft.moving[done]]
        done, price = done + 1, price + facts.price
        if facts.price == UNSELLABLE or price > works.budget:
            return 0, 0
        for link in range(facts.later, facts.links_end):
            later = works.links[link]
            if draft.spots[later].team != OUTSOURCED and not _is_among(draft, later, count):
                draft.moving[count] = later
                count += 1
    return count, price


@helper
def send_out(works: Works, draft: Draft, count: int) -> None:
    """Those that `gather` has listed."""
    for place in range(count):
        task = draft.moving[place]
        spot = draft.spots[task]
        team = spot.team
        if team != WAITING:
            take(works, draft, task)
            close_if_idle(works, draft, team)
        spot.team, spot.start = OUTSOURCED, NONE
        draft.tally[0].spent += works.tasks[task].price


@inlined
def may_come_back(works: Works, draft: Draft, task: int) -> bool:
    for link in range(works.tasks[task].earlier, works.tasks[task].later):
        if draft.spots[works.links[link]].team < 0:
            return False
    return bool(works.tasks[task].soonest <= draft.spots[task].due)


@inlined
def _is_among(draft: Draft, task: int, count: int) -> bool:
    place = 0
    while place < count and draft.moving[place] != task:
        place += 1
    return place < count
