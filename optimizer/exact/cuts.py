"""Subset-row cuts (Jepsen et al.): of any three jobs, at most one route serves two or more."""

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.jit import kernel
from optimizer.exact.columns import Columns, Vector
from optimizer.exact.master import Relaxed, visit_counts

LEAST_VIOLATION = 0.02
CUTS_PER_JOB = 4  # in one round, so that the cuts spread over the day


def violated_cuts(relaxed: Relaxed, most: int) -> NDArray[np.int64]:
    visits = visit_counts(relaxed.columns, len(relaxed.duals.jobs))
    together = visits.T @ (visits * relaxed.amounts[:, None])
    shared = np.flatnonzero(((together > 1e-6) & (together < 1 - 1e-6)).any(axis=1))
    visits, together = visits[:, shared], together[np.ix_(shared, shared)]
    found = []
    for first in range(len(shared)):
        all_three = visits.T @ (visits * (relaxed.amounts * visits[:, first])[:, None])
        load = np.triu(together[first][:, None] + together[first] + together - 2 * all_three, 1)
        load[: first + 1] = 0
        found += [(-load[cell], first, *cell) for cell in zip(*np.nonzero(load > 1 + LEAST_VIOLATION), strict=True)]
    chosen: list[list[int]] = []
    uses = np.zeros(len(shared), int)
    for _, *trio in sorted(found):
        if len(chosen) < most and uses[trio].max() < CUTS_PER_JOB:
            uses[trio] += 1
            chosen.append(trio)
    return shared[np.array(chosen, np.int64).reshape(-1, 3)]


def cut_charges(columns: Columns, cuts: NDArray[np.int64], duals: Vector, jobs: int) -> Vector:
    """What the cuts add to each route's reduced cost."""
    cuts, duals = cuts[duals < 0], duals[duals < 0]
    member, charges = np.nonzero((np.arange(jobs + 1)[:, None, None] == cuts).any(axis=2)), np.zeros(len(columns))
    starts = np.searchsorted(member[0], np.arange(jobs + 2))
    if len(cuts):
        _charge(columns.stops, starts, np.ascontiguousarray(member[1]), duals, np.full(len(cuts), -1), charges)
    return charges


@kernel
def _charge(
    stops: NDArray[np.int16],
    starts: NDArray[np.int64],
    cuts_of: NDArray[np.int64],
    duals: Vector,
    marks: NDArray[np.int64],
    charges: Vector,
) -> None:
    for route in range(len(stops)):
        once, charge = 2 * route, 0.0
        for job in stops[route]:
            for index in range(starts[job], starts[job + 1]):
                cut = np.uint64(cuts_of[np.uint64(index)])
                charge -= duals[cut] * (marks[cut] == once)
                marks[cut] = once + (marks[cut] >= once)
        charges[route] = charge
