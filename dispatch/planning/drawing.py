"""The line that each route draws on a map."""

from itertools import pairwise
from typing import Any

from dispatch.models import Region, Snapshot
from dispatch.planning.pricing import Orders
from dispatch.travel import Leg, street_shapes


def route_lines(snapshot: Snapshot, orders: Orders) -> dict[Any, list[list[list[float]]]]:
    """For each technician, each leg as longitudes and latitudes: along streets where they are known."""
    routes = {name: list(pairwise(route_places(snapshot, name, jobs))) for name, jobs in orders.items()}

    def leg(origin: int, target: int) -> Leg:
        return tuple(snapshot.places[origin]), tuple(snapshot.places[target])

    shapes = {}
    if snapshot.travel_source == Region.Travel.OSRM:
        on_roads = [leg(*hop) for hops in routes.values() for hop in hops if snapshot.is_road(*hop)]
        shapes = street_shapes(on_roads)

    def line(origin: int, target: int) -> list[list[float]]:
        return [snapshot.places[origin][::-1], *shapes.get(leg(origin, target), []), snapshot.places[target][::-1]]

    return {name: [line(*hop) for hop in hops] for name, hops in routes.items()}


def route_places(snapshot: Snapshot, name: str, jobs: list[str]) -> list[int]:
    crew = snapshot.crew_info[name]
    return [
        crew.start,
        *(snapshot.info(job).place for job in jobs),
        *([crew.end] if jobs and crew.end is not None else []),
    ]
