"""Shares the time between search and proof: a short search first, and a long one if the proof is not quick."""

from dataclasses import replace
from math import inf

from optimizer import search
from optimizer.budget import Options
from optimizer.exact.incumbent import Incumbent
from optimizer.problem import Problem
from optimizer.result import Answer

SEARCH_SHARE = 0.2  # of the time limit, for the long search
HURRIED_SHARE, HURRIED_SECONDS = 0.4, 4  # a big day's search is too uneven in less time, so it may take more


def opening_search(problem: Problem, options: Options, provable: bool) -> Answer:
    limit = options.budget.remaining
    most = max(SEARCH_SHARE * limit, min(HURRIED_SHARE * limit, HURRIED_SECONDS)) if provable else 0.75 * limit
    seconds = min(most, 0.002 + len(problem.jobs) ** 3 / 500_000)
    return search.solve(problem, replace(options, budget=options.budget.part(seconds)))


class Searcher:
    def __init__(self, incumbent: Incumbent, options: Options) -> None:
        """Until the long search has run, the proof's budget ends early enough to leave time for it."""
        self.incumbent, self.options, budget = incumbent, options, options.budget
        self.owed = SEARCH_SHARE * budget.seconds if budget.seconds < inf else 0.0
        if budget.elapsed > 0.75 * self.owed:  # the opening search was the long one
            self.owed = 0.0
        self.proof_budget = replace(budget, seconds=budget.seconds - self.owed, cancelled=budget.spent)

    def resume_when_due(self) -> None:
        """Once the proof has had half as long, so that an easy one is never held up."""
        if self.options.budget.elapsed > self.owed / 2:
            self.resume()

    def resume(self) -> None:
        budget, seconds, self.owed = self.options.budget, self.owed, 0.0
        if seconds and not budget.spent():
            self.proof_budget.seconds = budget.seconds
            options = replace(self.options, budget=budget.part(seconds), warm_start=self.incumbent.evaluation.routes)
            self.incumbent.consider(search.solve(self.incumbent.problem, options).routes)
