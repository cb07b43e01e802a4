"""How sure is the plan? Replays both plans of a comparison on the same drawn repair times."""

from dataclasses import dataclass

import numpy as np

from dispatch.insight.repair_times import RepairTimes
from dispatch.planning.compare import Comparison
from dispatch.planning.facts import Facts
from dispatch.planning.pricing import price

STOPS_REPLAYED = 4000  # in all, so that the page stays quick
LIKELY = (10, 90)  # percentiles


@dataclass(frozen=True)
class Risk:
    replays: int
    repairs: int  # in the history that times were drawn from
    optimized: list[float]  # the likely range of each cost
    other: list[float]
    wins: float  # the share of replays in which the optimized plan is cheaper
    ties: float


def risk(comparison: Comparison) -> Risk | None:
    """None if too few repairs have been timed. The same day always gives the same figures."""
    snapshot, jobs = comparison.plan.snapshot, comparison.optimized.estimated.problem.job_by_id
    history = RepairTimes(Facts(comparison.plan.region))
    if not history.enough or not jobs:
        return None
    replays, chance = (
        int(np.clip(STOPS_REPLAYED // len(jobs), 30, 300)),
        np.random.default_rng(snapshot.date.toordinal()),
    )
    drawn = {
        str(code): job.service * history.draw(snapshot.job_info[code].types[0], replays, chance)
        for code, job in jobs.items()
    }

    def costs(replay: int) -> list[float]:
        minutes = {code: float(times[replay]) for code, times in drawn.items()}
        sides = (comparison.optimized, comparison.other)
        return [price(snapshot, side.orders, only=drawn, repair_minutes=minutes).cost for side in sides]

    ours, theirs = np.transpose([costs(replay) for replay in range(replays)])
    tied = np.isclose(ours, theirs, rtol=1e-9)
    ranges = (np.percentile(side, LIKELY).tolist() for side in (ours, theirs))
    return Risk(
        replays,
        len(history.ratios),
        next(ranges),
        next(ranges),
        float(((ours < theirs) & ~tied).mean()),
        float(tied.mean()),
    )
