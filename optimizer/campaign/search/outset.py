"""What a pass of the search begins with: an order of the priorities, and a choice of what to outsource."""

from itertools import permutations

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from optimizer.campaign.search.draft import OUTSOURCED, Draft, empty_draft
from optimizer.campaign.search.works import UNSELLABLE, Works, later_of

Order = tuple[int, ...]  # of groups; the group of all tasks is last
MOST_PERMUTED = 3  # groups


def orders_to_try(works: Works, weights: NDArray[np.float64]) -> list[Order]:
    """The likeliest first: the least effort for its weight."""
    effort, overall = np.bincount(works.tasks.group, efforts(works), len(weights)), len(weights) - 1
    groups = [group for group in np.unique(works.tasks.group).tolist() if group != overall and weights[group]]
    first = sorted(groups, key=lambda group: effort[group] / weights[group])
    swaps = ([*first[: at - 1], first[at], first[at - 1], *first[at + 1 :]] for at in range(1, len(first)))
    return [(*order, overall) for order in (permutations(first) if len(first) <= MOST_PERMUTED else [first, *swaps])]


def efforts(works: Works) -> NDArray[np.float64]:
    """About how many people's minutes each task takes, with those of rare talents counting for more."""
    rarity = np.sqrt(works.present.shape[1] / np.maximum(works.talents.sum(axis=0), 1))
    people = works.needs.people * rarity[works.needs.talent]
    return np.array([task.minutes * people[task.needs : task.needs_end].max(initial=0) for task in works.tasks])


def turns(works: Works, order: Order) -> NDArray[np.int64]:
    """For each task, the place in the order by which it must be done: its group's, or a follower's before that."""
    place = {group: at for at, group in enumerate(order)}
    turn = np.array([place.get(group, len(order) - 1) for group in works.tasks.group.tolist()])
    for task in reversed(range(len(turn))):
        turn[task] = turn[[task, *later_of(works, task)]].min()
    return turn


def first_draft(works: Works, bundles: csr_array, worth: NDArray[np.float64]) -> Draft:
    """Spends the budget on what no team can do, and then on what is worth most for its price."""
    draft, prices = empty_draft(works), works.tasks.price
    is_out = works.tasks.soonest > len(works.present) * works.day_minutes
    left = works.budget - prices[is_out].sum()
    while True:
        costs, gains = bundles @ np.where(is_out, 0, prices), bundles @ np.where(is_out, 0, worth)
        if not (rates := np.where(costs <= left, gains / np.maximum(costs, 1), 0)).any():
            break
        best = rates.argmax()
        is_out[bundles.indices[bundles.indptr[best] : bundles.indptr[best + 1]]] = True
        left -= costs[best]
    draft.spots.team[is_out], draft.tally.spent = OUTSOURCED, works.budget - left
    return draft


def bundles_of(works: Works) -> csr_array:
    """A task's row marks it and all that follow it. It is empty unless the budget could pay for them."""
    prices, bundles = works.tasks.price, [set[int]() for _ in works.tasks]
    for task in reversed(range(len(bundles))):
        later = [bundles[each] for each in later_of(works, task)]
        if prices[task] != UNSELLABLE and all(later):
            bundle = {task}.union(*later)
            bundles[task] = bundle if prices[list(bundle)].sum(dtype=np.float64) <= works.budget else set()
    marked, edges = [task for bundle in bundles for task in bundle], np.cumsum([0, *map(len, bundles)])
    return csr_array((np.ones(len(marked), np.int64), marked, edges), shape=(len(bundles), len(bundles)))
