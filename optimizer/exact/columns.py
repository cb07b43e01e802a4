"""Routes as columns of the master problem, in arrays: there may be a million of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Duals:
    jobs: Vector  # what serving each job is worth
    kinds: Vector  # what using a crew of each kind costs, as a number up to 0

    def toward(self, other: Duals, share: float) -> Duals:
        return Duals(self.jobs + share * (other.jobs - self.jobs), self.kinds + share * (other.kinds - self.kinds))


@dataclass(frozen=True)
class Columns:
    stops: NDArray[np.int16]  # a row for each route, padded with the number of jobs, which is no job
    kinds: NDArray[np.int64]
    costs: Vector

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> Columns:
        return Columns(self.stops[chosen], self.kinds[chosen], self.costs[chosen])

    @classmethod
    def of(cls, routes: Sequence[tuple[int, Sequence[int], float]], jobs: int) -> Columns:
        """From the kind, jobs and cost of each route."""
        stops = np.full((len(routes), max((len(route) for _, route, _ in routes), default=1)), jobs, np.int16)
        for row, (_, route, _) in zip(stops, routes, strict=True):
            row[: len(route)] = route
        return cls(stops, np.array([kind for kind, _, _ in routes], np.int64), np.array([cost for *_, cost in routes]))

    @classmethod
    def joined(cls, parts: Iterable[Columns], jobs: int) -> Columns:
        parts = [cls.of([], jobs), *parts]
        stops = np.full((sum(map(len, parts)), max(part.stops.shape[1] for part in parts)), jobs, np.int16)
        row = 0
        for part in parts:
            stops[row : row + len(part), : part.stops.shape[1]] = part.stops
            row += len(part)
        return cls(
            stops, np.concatenate([part.kinds for part in parts]), np.concatenate([part.costs for part in parts])
        )

    def reduced_costs(self, duals: Duals) -> Vector:
        worth, reduced = np.append(duals.jobs, 0), self.costs - duals.kinds[self.kinds]
        for position in self.stops.T:
            reduced -= worth[position]
        return reduced

    def legs(self, jobs: int) -> Iterator[tuple[Any, Any]]:
        """All first legs, then all second ones. Kind k starts at `jobs + 1 + k`, and `jobs` ends a route."""
        return pairwise([jobs + 1 + self.kinds, *self.stops.T, np.full(len(self), jobs)])
