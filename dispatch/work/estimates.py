"""How long a repair is expected to take. One late tap must not be able to spoil that."""

from collections import Counter, defaultdict
from datetime import datetime
from functools import cached_property

import numpy as np
from django.db.models import Count
from django.utils import timezone
from numpy.typing import NDArray

from dispatch.models import Fault, FaultType, Region

DEFAULT_COUNTS_AS = 3  # timed repairs
PLAUSIBLE = 4  # times the usual, or one part in as many
SHORTEST_USUAL = 5  # minutes, so that a type whose default is 0 can still be learned


class Estimates:
    """From the repairs that had been timed by `until`."""

    def __init__(self, region: Region, until: datetime | None = None) -> None:
        self.region, self.until = region, until or timezone.now()
        self._usual: dict[int, float] = {}

    def minutes(self, fault: Fault) -> float:
        return self.usual(fault.type) if fault.repair_minutes is None else fault.repair_minutes

    def usual(self, kind: FaultType) -> float:
        if kind.pk not in self._usual:
            self._usual[kind.pk] = learned(kind.repair_minutes, np.array(self._timed[kind.pk]))
        return self._usual[kind.pk]

    @cached_property
    def _timed(self) -> dict[int, list[float]]:
        timed = Fault.objects.filter(type__in=self.region.fault_types.all(), actual_minutes__isnull=False)
        # Counted by value, which the index `fault_repair_means` answers alone. The few later ones are taken off.
        later = self.region.faults.filter(finished_at__gt=self.until).order_by()
        too_late = Counter(later.values_list("type", "actual_minutes"))
        by_type: dict[int, list[float]] = defaultdict(list)
        for kind, minutes, count in timed.order_by().values_list("type", "actual_minutes").annotate(count=Count("*")):
            by_type[kind] += [minutes or 0.0] * (count - too_late[kind, minutes])
        return by_type


def learned(default: float, timed: NDArray[np.float64]) -> float:
    """The median of the plausible times, pulled to the default while they are few.

    The default has a vote in what is plausible, but a run of longer or shorter repairs outvotes it.
    """
    centre = np.quantile(np.append(timed, [default] * DEFAULT_COUNTS_AS), 0.5, method="lower")
    plausible = timed[(timed >= centre / PLAUSIBLE) & (timed <= max(centre, SHORTEST_USUAL) * PLAUSIBLE)]
    if not len(plausible):
        return default
    return round(float(np.average([np.median(plausible), default], weights=[len(plausible), DEFAULT_COUNTS_AS])), 1)
