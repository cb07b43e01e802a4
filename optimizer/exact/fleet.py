"""Crews as the proof sees them. Identical crews are one `kind`, so that swapping them is never explored."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.day import Day


@dataclass(frozen=True)
class Fleet:
    kinds: list[list[int]]  # the crews of each kind
    families: list[list[int]]  # kinds that differ only in where and when they start, and can share a table of bounds

    @property
    def sizes(self) -> NDArray[np.float64]:
        return np.array([len(crews) for crews in self.kinds], np.float64)

    def model(self, kind: int) -> int:
        """The crew that stands for its kind."""
        return self.kinds[kind][0]


def fleet_of(day: Day) -> Fleet:
    families: dict[object, dict[object, list[int]]] = {}
    for crew, (leaves, *limits) in enumerate(day.crews.tolist()):
        rules, start = (*limits, day.home[crew].tobytes()), (leaves, day.travel[len(day.jobs) + crew].tobytes())
        families.setdefault(rules, {}).setdefault(start, []).append(crew)
    kinds = [crews for family in families.values() for crews in family.values()]
    return Fleet(kinds, [[kinds.index(crews) for crews in family.values()] for family in families.values()])
