"""A node of the branching tree, and the LP that is solved at it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from optimizer.budget import Budget
from optimizer.exact.branch import Branch, Leg
from optimizer.exact.columns import Columns, Duals, Vector
from optimizer.exact.cuts import cut_charges
from optimizer.exact.incumbent import Incumbent
from optimizer.exact.master import Master, Relaxed, Stalled

MOST_COLUMNS = 1500  # in the LP, beyond which the less promising half is dropped
LEGS_PROBED = 8


@dataclass
class Node:
    branch: Branch
    bound: float
    columns: Columns  # to start its LP with
    duals: Duals  # the best seen
    pool: Columns | None = None  # once listed: every route that a better plan in this branch could need
    cuts: NDArray[np.int64] = field(default_factory=lambda: np.zeros((0, 3), np.int64))


class Relaxation:
    """A node's LP. Bounds are never read from it, but computed from its duals, so its slips cannot falsify them."""

    def __init__(self, node: Node, incumbent: Incumbent, budget: Budget, attend: Callable[[], None]) -> None:
        """`attend` is called before each solve, and may improve the incumbent."""
        self.node, self.incumbent, self.budget, self.attend = node, incumbent, budget, attend
        self.sizes, self.defer = incumbent.fleet.sizes, incumbent.defer_costs(node.branch.served())
        self.master = Master(self.defer, self.sizes, scale=max(incumbent.evaluation.cost / len(self.defer), 1e-3))
        self.master.add_cuts(node.cuts)
        self.master.add(node.columns[node.branch.admits(node.columns)])
        self.solution = self._solve()

    @property
    def is_open(self) -> bool:
        return self.node.bound < self.incumbent.cutoff

    @property
    def tolerance(self) -> float:
        """Of one route's reduced cost."""
        return float(self.incumbent.tolerance / (4 * self.sizes.sum()))

    def raise_bound(self, bound: float) -> None:
        self.node.bound = max(self.node.bound, bound)

    def capped(self, duals: Duals) -> Duals:
        """Lagrange's bound holds for any duals that value no job above the cost of deferring it."""
        return Duals(np.minimum(duals.jobs, self.defer), duals.kinds)

    def reduced_costs(self, columns: Columns) -> Vector:
        charges = cut_charges(columns, self.master.cuts, self.solution.cut_duals, len(self.defer))
        return columns.reduced_costs(self.capped(self.solution.duals)) + charges

    def add(self, columns: Columns) -> bool:
        """Solves again with more routes, and tells whether that changed anything."""
        if len(self.master.columns) > MOST_COLUMNS:
            self.drop_above(float(np.median(self.reduced_costs(self.master.columns))))
        self.master.add(columns)
        before, self.solution = self.solution, self._solve()
        return not before.has_duals_of(self.solution)

    def add_cuts(self, cuts: NDArray[np.int64]) -> None:
        self.master.add_cuts(cuts)
        self.solution = self._solve()

    def drop_above(self, reduced_cost: float) -> None:
        self.master.drop(self.reduced_costs(self.master.columns) > max(reduced_cost, self.incumbent.tolerance))

    def leg_to_split(self) -> Leg | None:
        """The leg whose two branches raise the LP most, judged on the routes at hand."""
        value, branch = self.solution.value, self.node.branch

        def rise(leg: Leg) -> float:
            admitted = (side.admits(self.master.columns) for side in branch.split(leg))
            values = [self.master.probe(routes, self.budget.remaining) for routes in admitted]
            return float(
                (np.clip(values, value, max(value, self.incumbent.value)) - value + self.incumbent.tolerance).prod()
            )

        return max(
            branch.fractional_legs(self.solution.columns, self.solution.amounts)[:LEGS_PROBED], key=rise, default=None
        )

    def _solve(self) -> Relaxed:
        if self.budget.spent():
            raise Stalled
        self.attend()
        solution = self.master.solve(self.budget.remaining)
        if solution.value < self.incumbent.cutoff and (solution.amounts > 0.5).all():
            self.incumbent.offer(solution.columns)
        return solution
