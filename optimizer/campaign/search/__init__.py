"""The compiled search for campaigns. `docs/campaigns.md` explains how it works."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from optimizer.budget import Options
from optimizer.campaign.parts import Plan
from optimizer.campaign.problem import Campaign
from optimizer.campaign.search.outset import bundles_of
from optimizer.campaign.search.plans import draft_of, plan_of
from optimizer.campaign.search.searcher import Searcher
from optimizer.campaign.search.works import build_works


class Search:
    def __init__(self, campaign: Campaign) -> None:
        self.campaign, self.works = campaign, build_works(campaign)
        self.bundles = bundles_of(self.works)

    @property
    def bound(self) -> float:
        """As if nothing but precedence and days off held up the tasks that cannot be outsourced."""
        kept = np.flatnonzero(np.diff(self.bundles.indptr) == 0)
        ends = {self.campaign.ordered[task].id: int(self.works.tasks.soonest[task]) for task in kept}
        return self.campaign.cost(self.campaign.group_ends(ends))

    def best(self, options: Options) -> Plan:
        """Each thread searches by itself."""
        first, *others = searchers = [self._searcher(options, thread) for thread in range(options.threads)]
        with ThreadPoolExecutor(options.threads) as pool:
            running = [pool.submit(other.search, self.bound) for other in others]
            first.search(self.bound)
            for each in running:
                each.result()
        best = min(searchers, key=lambda searcher: searcher.cost)
        return plan_of(self.campaign, self.works, best.settle(best.best))

    def settled(self, plan: Plan, options: Options) -> Plan:
        """At no greater cost, and without the people, waits and outsourcing that it can plainly do without."""
        draft = self._searcher(options, 0).settle(draft_of(self.campaign, self.works, plan))
        return plan_of(self.campaign, self.works, draft)

    def _searcher(self, options: Options, thread: int) -> Searcher:
        weights = np.array(self.campaign.priority_weights)
        return Searcher(self.works, self.bundles, weights, options.budget, options.seed, thread)
