"""A lower bound that takes no search, for days too big for column generation."""

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.day import Day


def shortest_ways_in(day: Day) -> NDArray[np.float64]:
    return np.asarray(day.travel.min(axis=0, where=~np.eye(*day.travel.shape, dtype=np.bool_), initial=np.inf))


def quick_bound(day: Day) -> float:
    """In the kernels' terms of cost. Each job is given its shortest way in, and the crews become equal machines."""
    jobs, first = day.jobs, float(day.crews.leaves.min())
    work = shortest_ways_in(day) + jobs.service
    alone = jobs.weight * np.maximum(first + work, jobs.release + jobs.service)
    separately = float(np.minimum(alone, jobs.defer).sum())
    # The queue has every job in it, which is fair only if none would rather be deferred than join its far end.
    crews = len(day.crews)
    queue_ends = first + (work.sum() - work) / crews + work
    if (jobs.defer < jobs.weight * queue_ends).any():
        return separately
    # Eastman, Even and Isaacs: one machine in Smith's order, spread over all crews.
    order = np.argsort(-jobs.weight / np.maximum(work, 1e-12))
    weight, work = jobs.weight[order], work[order]
    queued = weight @ work.cumsum() / crews + (crews - 1) / (2 * crews) * weight @ work
    return max(separately, float(queued + first * weight.sum()))
