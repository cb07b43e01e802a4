"""A part of the space of plans, and how to split one in two."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from optimizer.exact.columns import Columns, Vector

WHOLE = 1e-6  # how near to a whole number counts as whole
Leg = tuple[int, int]


@dataclass(frozen=True)
class Branch:
    """The plans that drive some legs and avoid others. Legs are numbered as in `Columns.legs`."""

    jobs: int
    kinds: int
    driven: tuple[Leg, ...] = ()
    avoided: tuple[Leg, ...] = ()

    def split(self, leg: Leg) -> tuple[Branch, Branch]:
        return replace(self, driven=(*self.driven, leg)), replace(self, avoided=(*self.avoided, leg))

    def open_legs(self) -> NDArray[np.bool_]:
        allowed = np.ones((self.jobs + 1 + self.kinds, self.jobs + 1), np.bool_)
        for origin, target in self.driven:
            allowed[:, target] = False
            if origin < self.jobs:  # a kind's start may have other legs out, for its other crews
                allowed[origin, :] = False
            allowed[origin, target] = True
        for leg in self.avoided:
            allowed[leg] = False
        return allowed

    def admits(self, columns: Columns) -> NDArray[np.bool_]:
        admitted, allowed = np.ones(len(columns), np.bool_), self.open_legs()
        for leg in columns.legs(self.jobs) if self.driven or self.avoided else ():
            admitted &= allowed[leg]
        return admitted

    def served(self) -> list[int]:
        """Jobs that no plan of this branch defers."""
        return [node for leg in self.driven for node in leg if node < self.jobs]

    def fractional_legs(self, columns: Columns, amounts: Vector) -> list[Leg]:
        """Legs that a solution drives only in part, the most evenly split first. With none, it is a plan."""
        flow = np.zeros((self.jobs + 1 + self.kinds, self.jobs + 1))
        for legs in columns.legs(self.jobs):
            np.add.at(flow, legs, amounts)
        doubt = np.minimum(flow, 1 - flow)[:, : self.jobs]
        for leg in self.driven:
            doubt[leg] = 0
        ranked = np.argsort(-doubt, axis=None, kind="stable")[: (doubt > WHOLE).sum()]
        return [divmod(int(cell), self.jobs) for cell in ranked]
