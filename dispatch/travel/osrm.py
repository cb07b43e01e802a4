"""A client for OSRM's table and route services."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

import numpy as np
from django.conf import settings

from dispatch.models.fields import Position
from dispatch.travel.cache import Block
from dispatch.travel.http import fetch_json
from dispatch.travel.provider import ProviderError

LONGEST_DRIVE = 30 * 24 * 3600  # seconds; anything more is nonsense
HEADER_PER_PLACE, HEADER_BESIDES = 48, 1024  # bytes that OSRM allows a request, by its `--max-table-size`
LEAST_HEADER, OTHER_HEADERS = 8192, 512
SHAPE_TIMEOUT = 3.0  # a page may be waiting, and straight lines will do


class Osrm:
    billed = False
    keeps = timedelta(days=180)  # roads change

    def __init__(self) -> None:
        self.url = settings.OSRM_URL
        self.block_side = max(1, settings.OSRM_TABLE_SIZE)
        self.longest_address = max(LEAST_HEADER, HEADER_PER_PLACE * self.block_side + HEADER_BESIDES) - OTHER_HEADERS
        self.name = f"osrm:{hashlib.sha256(self.url.encode()).hexdigest()[:16]}"  # another server has another map

    def block(self, origins: Sequence[Position], targets: Sequence[Position]) -> Block:
        points = {position: index for index, position in enumerate(dict.fromkeys([*origins, *targets]))}
        sources, destinations = (";".join(str(points[at]) for at in side) for side in (origins, targets))
        listed = [*points] if len(points) > 1 else [*points, *points]  # it refuses a single coordinate
        address = self._address("table", listed, f"sources={sources}&destinations={destinations}&generate_hints=false")
        if len(address) > self.longest_address and len(targets) > 1:
            one, other = (self.block(origins, half) for half in _halves(targets))
            snaps = np.maximum(one.origin_snaps, other.origin_snaps).tolist(), [*one.target_snaps, *other.target_snaps]
            return Block(np.hstack([one.seconds, other.seconds]), *snaps)
        return self._table(_get(address), origins, targets)

    def _table(self, reply: Any, origins: Sequence[Position], targets: Sequence[Position]) -> Block:
        with _expecting("a table"):
            seconds = np.array(
                [[np.inf if cell is None else cell for cell in row] for row in reply["durations"]], float
            )
            snaps = [
                np.array([point["distance"] for point in reply[side]], float) for side in ("sources", "destinations")
            ]
            sound = ((seconds >= 0) & (seconds < LONGEST_DRIVE)) | (seconds == np.inf)
            if not (
                seconds.shape == (len(origins), len(targets)) == (len(snaps[0]), len(snaps[1]))
                and sound.all()
                and np.isfinite(np.concatenate(snaps)).all()
            ):
                raise ValueError
            return Block(seconds, snaps[0].tolist(), snaps[1].tolist())

    def shapes(self, stops: Sequence[Position]) -> list[list[list[float]]]:
        """The streets of each leg, as longitude and latitude. Turning back at a stop is allowed, as in a table."""
        query = "steps=true&geometries=geojson&overview=false&continue_straight=false&generate_hints=false"
        reply = _get(self._address("route", stops, query), retries=False, timeout=SHAPE_TIMEOUT)
        with _expecting("a route"):
            legs = [_leg_points(leg) for leg in reply["routes"][0]["legs"]]
            if len(legs) != len(stops) - 1:
                raise ValueError
            return legs

    def _address(self, service: str, positions: Sequence[Position], query: str) -> str:
        if not self.url:
            raise ProviderError("DISPATCH_OSRM_URL is not set")
        coordinates = ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in positions)
        return f"{self.url}/{service}/v1/driving/{coordinates}?{query}"


def _get(address: str, **options: Any) -> Any:
    reply = fetch_json("GET", address, explain=_complaint, **options)
    if not isinstance(reply, dict) or reply.get("code") != "Ok":
        raise ProviderError("reply is not Ok")
    return reply


def _complaint(reply: Any) -> str:
    return "DISPATCH_OSRM_TABLE_SIZE is over the server's --max-table-size" if reply["code"] == "TooBig" else ""


def _halves(positions: Sequence[Position]) -> tuple[Sequence[Position], Sequence[Position]]:
    return positions[: len(positions) // 2], positions[len(positions) // 2 :]


def _leg_points(leg: Any) -> list[list[float]]:
    points = np.array([point for step in leg["steps"] for point in step["geometry"]["coordinates"]], float)
    if points.shape[1] != 2 or not np.isfinite(points).all():
        raise ValueError
    return list(points[np.append(True, np.diff(points, axis=0).any(axis=1))].tolist())


@contextmanager
def _expecting(what: str) -> Iterator[None]:
    try:
        yield
    except (KeyError, IndexError, TypeError, ValueError, OverflowError):
        raise ProviderError(f"reply is not {what}") from None
