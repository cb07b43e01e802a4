"""Branch and price. A node generates routes until its gap is small enough to list all that could matter.

From then on it and its descendants work on that pool. A node whose gap is too wide is split first.
"""

import heapq
from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np

from optimizer.exact.generation import generate
from optimizer.exact.master import Stalled
from optimizer.exact.node import Node, Relaxation
from optimizer.exact.pool import cut
from optimizer.exact.pricer import Priced, Pricer
from optimizer.exact.searcher import Searcher

NARROWER = 0.85  # than the last gap with too many routes in it, before listing is tried again
FIRST_ROUTES = 500  # of a pool, to start its LP with


class Tree:
    def __init__(self, pricer: Pricer, root: Node, searcher: Searcher) -> None:
        self.pricer, self.node, self.searcher = pricer, root, searcher
        self.incumbent, self.budget = searcher.incumbent, searcher.proof_budget
        self.waiting: list[tuple[float, int, Node]] = []
        self.serial = count()
        self.unclosed = np.inf  # the least bound of nodes that could be neither closed nor split
        self.too_wide = np.inf

    @property
    def bound(self) -> float:
        return min(self.incumbent.value, self.node.bound, self.unclosed, *(node.bound for *_, node in self.waiting))

    def explore(self) -> None:
        with suppress(Stalled):
            self._process(self.node)
            while self.waiting:
                *_, self.node = heapq.heappop(self.waiting)
                self._process(self.node)

    def _process(self, node: Node) -> None:
        """Closes the node or replaces it with its children; either way its own bound stops counting."""
        if node.bound < self.incumbent.cutoff and node.pool is None:
            lp = Relaxation(node, self.incumbent, self.budget, self._attend)
            priced = generate(lp, self.pricer)
            if lp.is_open:
                self._list_routes(node, priced)
        if node.bound < self.incumbent.cutoff and node.pool is not None:
            lp = Relaxation(node, self.incumbent, self.budget, self._attend)
            node.pool = cut(lp, node.pool[node.branch.admits(node.pool)])
        if node.bound < self.incumbent.cutoff:
            self._split(node, lp)
        node.bound = np.inf

    def _list_routes(self, node: Node, priced: Priced) -> None:
        gap = self.incumbent.cutoff - priced.bound
        if gap < NARROWER * self.too_wide:
            node.pool = self.pricer.enumerate(priced.duals, node.branch.open_legs(), gap)
            if node.pool is None:
                self.too_wide = gap
            else:
                node.columns = node.pool[np.argsort(node.pool.reduced_costs(priced.duals))[:FIRST_ROUTES]]

    def _split(self, node: Node, lp: Relaxation) -> None:
        if (leg := lp.leg_to_split()) is None:
            self.unclosed = min(self.unclosed, node.bound)
            return
        for branch in node.branch.split(leg):
            child = replace(
                node, branch=branch, columns=lp.master.columns, cuts=lp.master.cuts[lp.solution.cut_duals < 0]
            )
            # Nodes with a pool go first and depth-first, which frees their memory; the others go by bound.
            heapq.heappush(self.waiting, (node.bound if node.pool is None else -np.inf, -next(self.serial), child))

    def _attend(self) -> None:
        self.searcher.resume_when_due()
        if self.budget.on_progress:
            self.budget.report(self.incumbent.evaluation.cost, self.incumbent.true_bound(self.bound))
