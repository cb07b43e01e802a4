"""Chooses a region's provider, and fills whatever it cannot give with straight-line estimates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.conf import settings
from django.db.models import Count, Sum
from numpy.typing import NDArray

from dispatch.models import Region
from dispatch.models.fields import Position
from dispatch.travel.cache import Cached
from dispatch.travel.company import CompanyTable
from dispatch.travel.google import GoogleRoutes
from dispatch.travel.osrm import Osrm
from dispatch.travel.provider import FARTHEST_SNAP, Matrix, Provider
from dispatch.travel.straight import straight_minutes

PROVIDERS: dict[str, Callable[[Region], Provider]] = {
    Region.Travel.OSRM: lambda _: Cached(Osrm()),
    Region.Travel.GOOGLE: lambda _: Cached(GoogleRoutes()),
    Region.Travel.TABLE: CompanyTable,
}


@dataclass(frozen=True)
class Times:
    source: str
    minutes: Matrix  # in free flow; infinite where there is no road
    estimated: NDArray[np.bool_]  # where a straight line stands in for the provider
    off_road: dict[int, float] = field(default_factory=dict)  # metres to the nearest road, by position
    failure: str = ""


def source_of(region: Region) -> str:
    return str(region.travel or (Region.Travel.OSRM if settings.OSRM_URL else Region.Travel.STRAIGHT))


def travel_times(region: Region, positions: Sequence[Position], fetch: bool = True) -> Times:
    source, straight = source_of(region), straight_minutes(region, positions, positions)
    if source == Region.Travel.STRAIGHT or len(positions) < 2:
        return Times(source, straight, np.zeros(straight.shape, np.bool_))
    table = PROVIDERS[source](region).table(positions, fetch)
    off_road = np.flatnonzero(table.snap_metres > FARTHEST_SNAP)
    np.fill_diagonal(table.seconds, 0)
    table.seconds[off_road, :] = table.seconds[:, off_road] = np.inf
    estimated = np.isnan(table.seconds)
    distances = {int(place): float(table.snap_metres[place]) for place in off_road}
    return Times(source, np.where(estimated, straight, table.seconds / 60), estimated, distances, table.failure)


def with_waypoints(region: Region, times: Times, positions: Sequence[Position], known: Sequence[int]) -> Times:
    """Widens `times`, which is for the `known` positions, by estimates for the others.

    Those are guesses at where a van is, which may lie off any road, so no provider is asked about them.
    """
    minutes = straight_minutes(region, positions, positions)
    estimated = np.full(minutes.shape, times.source != Region.Travel.STRAIGHT)
    minutes[np.ix_(known, known)], estimated[np.ix_(known, known)] = times.minutes, times.estimated
    off_road = {known[place]: metres for place, metres in times.off_road.items()}
    minutes[list(off_road), :] = minutes[:, list(off_road)] = np.inf
    return Times(times.source, minutes, estimated, off_road, times.failure)


def signature(region: Region) -> list[Any]:
    """Differs whenever something has been changed that bears on the region's times."""
    source = source_of(region)
    table = region.travel_times.aggregate(Count("pk"), Sum("minutes")) if source == Region.Travel.TABLE else {}
    return [source, region.detour_factor, region.speed_kmh, *(round(value or 0, 3) for value in table.values())]
