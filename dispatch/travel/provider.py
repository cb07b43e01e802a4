"""The interface that every source of travel times has."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray

from dispatch.models.fields import Position

Matrix = NDArray[np.float64]
FARTHEST_SNAP = 500  # metres. OSRM answers Ok for a point at sea; only the distance to its road gives it away.


class ProviderError(Exception):
    """The routing service is at fault. The message is safe to show: it never holds a key."""


@dataclass
class Table:
    """Free-flow times between positions, as far as they are known."""

    seconds: Matrix  # NaN where unknown, infinite where there is no road
    snap_metres: Matrix  # from each position to the nearest road
    failure: str = ""  # why some cells are unknown, if something went wrong

    @classmethod
    def unknown(cls, size: int) -> Self:
        return cls(np.full((size, size), np.nan), np.zeros(size))


class Provider(Protocol):
    def table(self, positions: Sequence[Position], fetch: bool) -> Table:
        """Without `fetch`, answers only from what is stored, and stores nothing."""
