"""How long a repair is expected to take. One late tap must not be able to spoil that."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from datetime import datetime
from functools import cached_property, lru_cache

import numpy as np
from django.db.models import Count
from django.utils import timezone
from numpy.typing import NDArray

from dispatch.models import Fault, FaultType, Region

DEFAULT_COUNTS_AS = 3  # timed repairs
PLAUSIBLE = 4  # times the usual, or one part in as many
SHORTEST_USUAL = 5  # minutes, so that a type whose default is 0 can still be learned

Timed = dict[int, NDArray[np.float64]]  # minutes, by type


class Estimates:
    """From the repairs that had been timed by `until`. With `kept_for`, they are kept until a fault changes."""

    def __init__(self, region: Region, until: datetime | None = None, kept_for: Hashable = None) -> None:
        self.region, self.until, self.kept_for = region, until or timezone.now(), kept_for
        self._usual: dict[int, float] = {}

    def minutes(self, fault: Fault) -> float:
        return self.usual(fault.type) if fault.repair_minutes is None else fault.repair_minutes

    def usual(self, kind: FaultType) -> float:
        if kind.pk not in self._usual:
            self._usual[kind.pk] = learned(kind.repair_minutes, self._timed.get(kind.pk, np.zeros(0)))
        return self._usual[kind.pk]

    @cached_property
    def _timed(self) -> Timed:
        if self.kept_for is None:
            return _timed_by(self.region, self.until)
        latest_change = Fault.history.filter(region=self.region).order_by("-pk").values_list("pk").first()
        return _kept(self.region, self.until, self.kept_for, latest_change)


@lru_cache(maxsize=8)
def _kept(region: Region, until: datetime, *_key: Hashable) -> Timed:
    return _timed_by(region, until)


def _timed_by(region: Region, until: datetime) -> Timed:
    """Counted by value, which the index `fault_repair_means` answers alone. The few later ones are taken off."""
    timed = Fault.objects.filter(type__in=region.fault_types.all(), actual_minutes__isnull=False)
    too_late = Counter(region.faults.filter(finished_at__gt=until).order_by().values_list("type", "actual_minutes"))
    by_type: dict[int, list[float]] = defaultdict(list)
    for kind, minutes, count in timed.order_by().values_list("type", "actual_minutes").annotate(count=Count("*")):
        by_type[kind] += [minutes or 0.0] * (count - too_late[kind, minutes])
    return {kind: np.array(minutes) for kind, minutes in by_type.items()}


def learned(default: float, timed: NDArray[np.float64]) -> float:
    """The median of the plausible times, pulled to the default while they are few.

    The default has a vote in what is plausible, but a run of longer or shorter repairs outvotes it.
    """
    centre = np.quantile(np.append(timed, [default] * DEFAULT_COUNTS_AS), 0.5, method="lower")
    plausible = timed[(timed >= centre / PLAUSIBLE) & (timed <= max(centre, SHORTEST_USUAL) * PLAUSIBLE)]
    if not len(plausible):
        return default
    return round(float(np.average([np.median(plausible), default], weights=[len(plausible), DEFAULT_COUNTS_AS])), 1)
