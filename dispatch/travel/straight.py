"""Distance as the crow flies, and the driving time guessed from it."""

from collections.abc import Sequence

import numpy as np

from dispatch.models import Region
from dispatch.models.fields import Position
from dispatch.travel.provider import Matrix

EARTH_RADIUS = 6_371_009  # metres


def metres_between(origins: Sequence[Position], targets: Sequence[Position]) -> Matrix:
    """Great-circle distances, a row for each origin."""
    here, there = (np.radians(np.reshape(positions, (-1, 2))) for positions in (origins, targets))
    north, east = (np.sin(np.subtract.outer(here[:, axis], there[:, axis]) / 2) ** 2 for axis in (0, 1))
    haversine = north + np.outer(np.cos(here[:, 0]), np.cos(there[:, 0])) * east
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def metres(one: Position, other: Position) -> float:
    return 0.0 if one == other else float(metres_between([one], [other])[0, 0])


def straight_minutes(region: Region, origins: Sequence[Position], targets: Sequence[Position]) -> Matrix:
    return metres_between(origins, targets) * (region.detour_factor * 60 / 1000 / region.speed_kmh)
