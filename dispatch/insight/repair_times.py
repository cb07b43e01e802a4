"""How far real repairs stray from their estimates, by the region's history."""

import numpy as np
from numpy.typing import NDArray

from dispatch.planning.facts import Facts
from dispatch.work.estimates import PLAUSIBLE

FEWEST_REPAIRS = 20
FEWEST_OF_A_TYPE = 10  # for that type to be drawn from its own repairs
MOST_REPAIRS = 2000  # the latest


class RepairTimes:
    def __init__(self, facts: Facts) -> None:
        timed = facts.region.faults.filter(actual_minutes__isnull=False).order_by("-reported_at", "-pk")
        types = facts.region.fault_types.in_bulk()
        typical = {pk: facts.estimates.usual(kind) for pk, kind in types.items()}
        self.by_type: dict[str, list[float]] = {}
        for kind, estimate, actual in timed.values_list("type", "repair_minutes", "actual_minutes")[:MOST_REPAIRS]:
            expected = typical[kind] if estimate is None else estimate
            if actual and expected / PLAUSIBLE <= actual <= expected * PLAUSIBLE:
                self.by_type.setdefault(types[kind].name, []).append(actual / expected)
        self.ratios = [ratio for ratios in self.by_type.values() for ratio in ratios]

    @property
    def enough(self) -> bool:
        return len(self.ratios) >= FEWEST_REPAIRS

    def draw(self, type_name: str, count: int, chance: np.random.Generator) -> NDArray[np.float64]:
        """Ratios of actual to estimated time."""
        own = self.by_type.get(type_name, [])
        ratios = own if len(own) >= FEWEST_OF_A_TYPE else self.ratios
        return np.array([ratios[index] for index in chance.integers(len(ratios), size=count)])
