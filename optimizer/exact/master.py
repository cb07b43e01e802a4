"""The master problem: choose routes so that each job is served once, or deferred. HiGHS solves its relaxation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimizer.exact.columns import Columns, Duals, Vector
from optimizer.highs import DUAL_SIMPLEX, PRIMAL_SIMPLEX, is_solved, quiet_lp


class Stalled(Exception):
    """Time is up, or the LP solver gave no usable answer. Bounds found so far still hold."""


@dataclass(frozen=True)
class Relaxed:
    value: float
    duals: Duals
    cut_duals: Vector  # up to 0
    columns: Columns  # the routes in use
    amounts: Vector

    def has_duals_of(self, other: "Relaxed") -> bool:
        pairs = (
            (self.duals.jobs, other.duals.jobs),
            (self.duals.kinds, other.duals.kinds),
            (self.cut_duals, other.cut_duals),
        )
        return all(np.array_equal(ours, theirs) for ours, theirs in pairs)


class Master:
    """Rows are jobs, then kinds of crew, then cuts. Columns are the deferrals, then routes."""

    def __init__(self, defer: Vector, sizes: Vector, scale: float) -> None:
        self.jobs, self.kinds, self.scale = len(defer), len(sizes), scale
        self.columns = Columns.of([], self.jobs)
        self.cuts = np.zeros((0, 3), np.int64)
        self.lp = quiet_lp()
        self.lp.setOptionValue("dual_feasibility_tolerance", 1e-9)
        ones, none = np.ones(self.jobs), np.zeros(0, np.int32)
        lower, upper = np.append(ones, np.full(self.kinds, -np.inf)), np.append(ones, sizes)
        self.lp.addRows(len(lower), lower, upper, 0, none, none, np.zeros(0))
        self._add_columns(defer, np.eye(self.jobs))

    def add(self, columns: Columns) -> None:
        visits = visit_counts(columns, self.jobs)
        crews = np.eye(self.kinds)[columns.kinds]
        self._add_columns(columns.costs, np.hstack([visits, crews, cut_coefficients(visits, self.cuts)]))
        self.columns = Columns.joined([self.columns, columns], self.jobs)
        self.lp.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)

    def add_cuts(self, cuts: NDArray[np.int64]) -> None:
        """Each cut is three jobs, and says that at most one route serves two or more of them."""
        starts, indices, values = _sparse(cut_coefficients(visit_counts(self.columns, self.jobs), cuts).T)
        count = len(cuts)
        self.lp.addRows(
            count, np.full(count, -np.inf), np.ones(count), len(values), starts, indices + self.jobs, values
        )
        self.cuts = np.vstack([self.cuts, cuts])
        self.lp.setOptionValue("simplex_strategy", DUAL_SIMPLEX)

    def drop(self, unwanted: NDArray[np.bool_]) -> None:
        self.lp.deleteCols(int(unwanted.sum()), (self.jobs + np.flatnonzero(unwanted)).astype(np.int32))
        self.columns = self.columns[~unwanted]

    def probe(self, admitted: NDArray[np.bool_], seconds: float) -> float:
        """The LP's value with only these routes."""
        barred = (self.jobs + np.flatnonzero(~admitted)).astype(np.int32)
        zeros = np.zeros(len(barred))
        self.lp.changeColsBounds(len(barred), barred, zeros, zeros)
        self.lp.setOptionValue("simplex_strategy", DUAL_SIMPLEX)
        self._run(seconds)
        value = self.lp.getObjectiveValue() * self.scale
        self.lp.changeColsBounds(len(barred), barred, zeros, np.full(len(barred), np.inf))
        return float(value)

    def solve(self, seconds: float) -> Relaxed:
        self._run(seconds)
        return self._relaxed()

    def _run(self, seconds: float) -> None:
        self.lp.setOptionValue("time_limit", self.lp.getRunTime() + min(seconds, 1e9))
        for _ in range(2):
            self.lp.run()
            if is_solved(self.lp):
                return
            self.lp.clearSolver()  # numerical trouble: try once more without the old basis
            self.lp.setOptionValue("simplex_strategy", DUAL_SIMPLEX)
        raise Stalled

    def _relaxed(self) -> Relaxed:
        solution = self.lp.getSolution()
        jobs, kinds, cuts = np.split(np.array(solution.row_dual) * self.scale, [self.jobs, self.jobs + self.kinds])
        amounts = np.array(solution.col_value)[self.jobs :]
        used, value = amounts > 1e-9, self.lp.getObjectiveValue() * self.scale
        return Relaxed(value, Duals(jobs, np.minimum(kinds, 0)), np.minimum(cuts, 0), self.columns[used], amounts[used])

    def _add_columns(self, costs: Vector, coefficients: Vector) -> None:
        starts, indices, values = _sparse(coefficients)
        count = len(costs)
        self.lp.addCols(
            count, costs / self.scale, np.zeros(count), np.full(count, np.inf), len(values), starts, indices, values
        )


def visit_counts(columns: Columns, jobs: int) -> Vector:
    visits = np.zeros((len(columns), jobs + 1))
    np.add.at(visits, (np.arange(len(columns))[:, None], columns.stops), 1)
    return visits[:, :jobs]


def cut_coefficients(visits: Vector, cuts: NDArray[np.int64]) -> Vector:
    return np.asarray(visits[:, cuts[:, 0]] + visits[:, cuts[:, 1]] + visits[:, cuts[:, 2]] >= 2, np.float64)


def _sparse(dense: Vector) -> tuple[NDArray[np.int32], NDArray[np.int32], Vector]:
    lines, indices = np.nonzero(dense)
    return (
        np.searchsorted(lines, np.arange(len(dense))).astype(np.int32),
        indices.astype(np.int32),
        dense[lines, indices],
    )
