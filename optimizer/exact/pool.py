"""A node whose routes have all been listed: pricing is a scan, so cuts can be added freely."""

import numpy as np

from optimizer.exact.columns import Columns
from optimizer.exact.cuts import violated_cuts
from optimizer.exact.node import Relaxation

MOST_CUTS = 300
CUTS_PER_ROUND = 40
ROUTES_PER_ROUND = 200
STALLING = 0.95  # a round of cuts that leaves this share of the gap is the last


def cut(lp: Relaxation, pool: Columns) -> Columns:
    """Raises the node's bound, and returns what is left of the pool."""
    pool = _scan(lp, pool)
    while lp.is_open and len(lp.master.cuts) < MOST_CUTS and len(cuts := violated_cuts(lp.solution, CUTS_PER_ROUND)):
        gap = lp.incumbent.value - lp.node.bound
        lp.add_cuts(cuts)
        pool = _scan(lp, pool)
        if lp.incumbent.value - lp.node.bound > STALLING * gap:
            break
    return pool


def _scan(lp: Relaxation, pool: Columns) -> Columns:
    """Solves the LP over the whole pool, then drops the routes that its duals rule out."""
    moved = True
    while True:
        reduced, duals = lp.reduced_costs(pool), lp.capped(lp.solution.duals)
        least = np.zeros(len(lp.sizes))
        np.minimum.at(least, pool.kinds[reduced < 0], reduced[reduced < 0])
        bound = float(duals.jobs.sum() + lp.solution.cut_duals.sum() + (duals.kinds + least) @ lp.sizes)
        lp.raise_bound(bound)
        gaining = np.flatnonzero(reduced < -lp.tolerance)
        if not (len(gaining) and lp.is_open and moved):
            break
        moved = lp.add(pool[gaining[np.argsort(reduced[gaining])[:ROUTES_PER_ROUND]]])
    gap = lp.incumbent.cutoff - bound
    lp.drop_above(gap)
    return pool[reduced < gap]
