"""Each day's comparison in a few figures. They are kept, and worked out again only when what they rest on changes."""

import hashlib
from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from datetime import date
from math import isclose

import numpy as np
from numpy.typing import NDArray

from dispatch.models import DaySaving, Plan, Region
from dispatch.money.ticks import columns_of
from dispatch.planning.compare import compare, cost_as_published, pair, recorded_minutes
from dispatch.planning.mornings import driven

METHOD = 1  # raise it when the figures come to be worked out otherwise, and all that are kept are void


@dataclass(frozen=True)
class Day:
    cameras: int
    technicians: int
    optimized: float
    optimized_actual: float | None
    manual: float | None = None
    manual_actual: float | None = None
    published: float | None = None  # the cost of the plan that the technicians set out with
    published_manual: bool = False
    keeps_rules: bool = True
    forgotten: int = 0

    @property
    def counts(self) -> bool:
        return self.manual is not None and self.keeps_rules and not self.forgotten

    @property
    def saved(self) -> float:
        return self.manual - self.published if self.manual is not None and self.published is not None else 0.0

    @property
    def possible(self) -> float:
        return 0.0 if self.manual is None else self.manual - self.optimized


def day_savings(region: Region, first: date, last: date) -> dict[date, Day]:
    """Of the days that have an optimized plan."""
    stamps, kept = (
        _stamps(region, first, last),
        {each.date: each for each in region.day_savings.filter(date__range=(first, last))},
    )
    minutes = _Minutes(region, [fault for each in kept.values() for fault in each.faults])
    stale = [
        day
        for day, stamp in stamps.items()
        if day not in kept or kept[day].stamp != stamp or not isclose(kept[day].minutes, minutes.of(kept[day].faults))
    ]
    fresh = [_priced(region, day, stamps[day]) for day in stale]
    fields = {"unique_fields": ("region", "date"), "update_fields": ("stamp", "faults", "minutes", "figures")}
    DaySaving.objects.bulk_create(fresh, update_conflicts=True, **fields)  # type: ignore[arg-type]
    kept |= {each.date: each for each in fresh}
    return {day: Day(**kept[day].figures) for day in stamps}


def _stamps(region: Region, first: date, last: date) -> dict[date, str]:
    plans = region.plans.filter(date__range=(first, last)).order_by("date", "version")
    versions = defaultdict(list)
    for day, source, *signs in plans.values_list("date", "source", "pk", "revision", "state", "compared"):
        if source in (Plan.Source.OPTIMIZED, Plan.Source.MANUAL) or Plan.State.DRAFT not in signs:
            versions[day].append((source, *signs))
    optimized = {day: own for day, own in versions.items() if any(each[0] == Plan.Source.OPTIMIZED for each in own)}
    return {day: hashlib.sha256(repr((METHOD, own)).encode()).hexdigest() for day, own in optimized.items()}


def _priced(region: Region, day: date, stamp: str) -> DaySaving:
    plans = region.plans.filter(date=day).exclude(source__in=("replanned", "edited"), published_at=None)
    versions = list(plans.prefetch_related("snapshot"))
    ours, manual = pair(versions)
    assert ours is not None
    recorded = recorded_minutes([ours.snapshot])
    comparison = compare(ours, manual or ours, recorded)  # with no manual plan, no rule need stand in for one
    own, other, problem = comparison.optimized, comparison.other, comparison.optimized.estimated.problem
    figures = Day(len(problem.jobs), len(problem.crews), own.estimated.cost, own.actual.cost if own.actual else None)
    if manual:
        given = driven(versions)
        figures = replace(
            figures,
            manual=other.estimated.cost,
            manual_actual=other.actual.cost if other.actual else None,
            published=cost_as_published(comparison, given) if given else None,
            published_manual=given is not None and given.source == Plan.Source.MANUAL,
            keeps_rules=comparison.other_feasible,
            forgotten=comparison.forgotten,
        )
    faults = sorted(fault for info in ours.snapshot.job_info.values() for fault in info.faults)
    minutes = sum(_weighed(np.array(list(recorded)), np.array(list(recorded.values()))))
    return DaySaving(region=region, date=day, stamp=stamp, faults=faults, minutes=minutes, figures=asdict(figures))


class _Minutes:
    """The actual repair times of many faults, read at once."""

    def __init__(self, region: Region, faults: list[int]) -> None:
        timed = region.faults.filter(
            pk__range=(min(faults, default=0), max(faults, default=0)), actual_minutes__isnull=False
        )
        ids, minutes = columns_of(timed, "pk", "actual_minutes")
        self.known = dict(zip(ids.astype(int).tolist(), _weighed(ids, minutes), strict=True))

    def of(self, faults: list[int]) -> float:
        return sum(filter(None, map(self.known.get, faults)), 0.0)


def _weighed(faults: NDArray[np.float64], minutes: NDArray[np.float64]) -> list[float]:
    """So that their sum also changes when one fault gains the minutes that another loses."""
    return list(((minutes + 1) * (faults % 997 + 1)).tolist())
