"""One thread's search. It asks that a group of tasks end sooner, and repairs the teams until that holds."""

from math import ceil, inf

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from optimizer.budget import Budget
from optimizer.campaign.search.draft import NONE, WAITING, Draft, copy_of, empty_draft
from optimizer.campaign.search.outset import Order, efforts, first_draft, orders_to_try, turns
from optimizer.campaign.search.placing import meet_dues, place_all
from optimizer.campaign.search.plans import compact
from optimizer.campaign.search.repair import repair
from optimizer.campaign.search.works import Indices, Works
from optimizer.compiled.chance import seeded

# The shares of the budget by which each part ends. What is left goes to settling.
TRIALS, FINALS, PASSES, TRADES = 0.12, 0.3, 0.75, 0.97
CLOSE = 1.08  # an order whose trial costs no more than this times the best one's stays in the running
ROUNDS_PER_SLICE = 40  # between two looks at the clock


class Searcher:
    def __init__(
        self, works: Works, bundles: csr_array, weights: NDArray[np.float64], budget: Budget, seed: int, thread: int
    ) -> None:
        self.works, self.bundles, self.weights, self.budget = works, bundles, weights, budget
        self.dice, self.chance = seeded(seed, thread), np.random.default_rng([seed % 2**64, thread])
        self.efforts, self.everything = efforts(works), np.arange(len(works.tasks))
        self.grain = int(np.gcd.reduce([*works.tasks.minutes, works.day_minutes]))  # by which ends can differ
        self.best, self.cost, self.bound, self.rounds = empty_draft(works), inf, 0.0, 0

    def search(self, bound: float) -> None:
        """Passes from nothing, under each order of the priorities and then the best; then trades between them."""
        self.bound, orders = bound, orders_to_try(self.works, self.weights)
        costs = {orders[0]: self._pass(orders[0], TRIALS / len(orders))}
        for number, order in enumerate(orders[1:], 2):
            costs[order] = self._pass(order, TRIALS * number / len(orders)) if self._is_before(FINALS) else inf
        close = [order for order in orders if costs[order] <= CLOSE * self.cost]
        for number, order in enumerate(close if len(close) > 1 else (), 1):
            if self._is_before(until := TRIALS + (FINALS - TRIALS) * number / len(close)):
                costs[order] = min(costs[order], self._pass(order, until))
        order, noise = min(close, key=costs.__getitem__), 0.0
        while self._is_before(PASSES):  # more than once only if the campaign is small
            self._pass(order, PASSES, noise)
            order, noise = close[self.chance.integers(len(close))], 0.5
        while self._is_before(TRADES):
            self._trade(order)

    def settle(self, draft: Draft) -> Draft:
        """With no group ending later: less outsourcing, and then fewer people's days."""
        dues, patience = self._dues(draft), len(self.everything) + ROUNDS_PER_SLICE
        self.bound = -inf
        while (spent := int(draft.tally[0].spent)) and self._is_before(1):
            if not self._meets(self.works._replace(budget=spent - 1), trial := copy_of(draft), dues, 1, patience):
                break
            draft = trial
        self._set_dues(self.works, draft, dues, self.everything)
        repair(self.works, draft, self.dice, self.everything, 1 + len(self.everything) // 8, True)
        return draft

    def _pass(self, order: Order, until: float, noise: float = 0.0) -> float:
        """Each group in turn joins the draft, and is made to end as soon as it can."""
        works, turn = self.works, turns(self.works, order)
        delayed = self.weights[list(order)][::-1].cumsum()[::-1]  # the weight of the groups that wait for each turn
        worth = self.efforts * delayed[turn] * self.chance.lognormal(0, noise, len(turn))
        draft, dues = first_draft(works, self.bundles, worth), np.full(len(self.weights), np.iinfo(np.int64).max)
        shares = np.sqrt(delayed * np.bincount(turn, minlength=len(order)).cumsum())
        for now, group in enumerate(order):
            staged = np.flatnonzero(turn <= now)
            place_all(works, draft, staged[draft.spots.team[staged] == WAITING])
            dues[[group, -1]] = self._ends(draft)[[group, -1]]
            if shares[now]:
                used = self.budget.fraction(self.rounds)
                ends_at = used + (until - used) * shares[now] / shares[now:].sum()
                draft = self._hasten(draft, staged, dues, group, ends_at)
        return self._offer(draft)

    def _hasten(self, draft: Draft, staged: Indices, dues: Indices, group: int, until: float) -> Draft:
        """In big steps while that is easy, and at last by the smallest. `dues` follows."""
        step = max(self.grain, dues[group] // 10)
        while dues[group] and self._is_before(until):
            trial, tighter = copy_of(draft), dues.copy()
            tighter[group] = max(0, dues[group] - step)
            patience = 10 + (len(staged) ** 2 // 2 if step == self.grain else len(staged) // 3)
            if self._meets(self.works, trial, tighter, until, patience, staged):
                draft, dues[group] = trial, self._ends(trial)[group]
            elif step == self.grain:
                break
            else:
                step = max(self.grain, step // 2)
        return draft

    def _trade(self, order: Order) -> None:
        """One group is to end sooner, and another may end later by a little less than that gains."""
        dues, (hastened, eased) = self._dues(self.best), self.chance.choice(order, 2)
        step = self.grain * self.chance.geometric(min(0.5, 20 * self.grain / self.works.day_minutes))
        if eased != hastened:
            allowed = step * self.weights[hastened] / self.weights[eased] if self.weights[eased] else inf
            dues[eased] += max(0, ceil(min(allowed, len(self.works.present) * self.works.day_minutes)) - 1)
        dues[hastened] = np.maximum(0, dues[hastened] - step)
        until, patience = min(TRADES, self.budget.fraction(self.rounds) + 0.02), 10 * len(self.everything)
        if self._meets(self.works, trial := copy_of(self.best), dues, until, patience):
            self._offer(trial)

    def _meets(
        self, works: Works, draft: Draft, dues: Indices, until: float, patience: int, staged: Indices | None = None
    ) -> bool:
        """Whether the draft could be made a plan with these ends, within `patience` rounds."""
        staged, self.rounds = self.everything if staged is None else staged, self.rounds + 1
        if not self._set_dues(works, draft, dues, staged):
            return False
        last = self.rounds + patience
        while self.rounds < last and self._is_before(until):
            took = repair(works, draft, self.dice, staged, rounds := min(ROUNDS_PER_SLICE, last - self.rounds), False)
            self.rounds += rounds if took == NONE else took
            self.budget.report(self.cost, iterations=self.rounds)
            if took != NONE:
                return True
        return False

    def _set_dues(self, works: Works, draft: Draft, dues: Indices, staged: Indices) -> bool:
        draft.spots.due[staged] = np.minimum(dues[works.tasks.group[staged]], dues[-1])
        draft.spots.weight = draft.tally.budget_weight = 1
        return meet_dues(works, draft)

    def _ends(self, draft: Draft) -> Indices:
        placed, ends = compact(self.works, draft), np.zeros(len(self.weights), np.int64)
        np.maximum.at(ends, self.works.tasks.group[placed], (draft.spots.start + self.works.tasks.minutes)[placed])
        ends[-1] = ends.max()
        return ends

    def _dues(self, draft: Draft) -> Indices:
        """Under which it costs no more."""
        ends = self._ends(draft)
        return np.where(self.weights > 0, ends, ends[-1])

    def _offer(self, draft: Draft) -> float:
        if (cost := float(self._ends(draft) @ self.weights)) < self.cost:
            self.best, self.cost = draft, cost
        return cost

    def _is_before(self, share: float) -> bool:
        return (
            self.cost > self.bound and not self.budget.spent(self.rounds) and self.budget.fraction(self.rounds) < share
        )
