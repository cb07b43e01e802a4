"""Street geometry for the map, from OSRM and cached by leg."""

import logging
from collections.abc import Iterator, Sequence
from itertools import pairwise

from django.conf import settings
from django.utils import timezone

from dispatch.models import CachedShape
from dispatch.models.fields import Position
from dispatch.travel.cache import key
from dispatch.travel.osrm import Osrm
from dispatch.travel.provider import ProviderError

MOST_STOPS = 100  # in one request; OSRM's default limit is 500
Leg = tuple[Position, Position]

log = logging.getLogger(__name__)


def street_shapes(legs: Sequence[Leg]) -> dict[Leg, list[list[float]]]:
    """Longitude and latitude along each leg that can be had. The others are left for the caller to draw straight."""
    rows = CachedShape.objects.filter(origin__in={key(a) for a, _ in legs}, target__in={key(b) for _, b in legs})
    known = {(row.origin, row.target): row.points for row in rows.filter(created_at__gt=timezone.now() - Osrm.keeps)}
    missing = [leg for leg in dict.fromkeys(legs) if _keys(leg) not in known]
    fetched: dict[tuple[str, str], list[list[float]]] = {}
    try:
        for stops in _chains(missing) if settings.OSRM_URL else ():
            fetched.update(zip(map(_keys, pairwise(stops)), Osrm().shapes(stops), strict=True))
    except ProviderError as error:
        log.warning("OSRM gave no street geometry (%s); some legs are drawn straight.", error)
    new = [CachedShape(origin=a, target=b, points=fetched[a, b]) for a, b in sorted(fetched)]  # in order: no deadlock
    CachedShape.objects.bulk_create(
        new, update_conflicts=True, unique_fields=("origin", "target"), update_fields=("points", "created_at")
    )
    known |= fetched
    return {leg: known[_keys(leg)] for leg in legs if _keys(leg) in known}


def _keys(leg: Leg) -> tuple[str, str]:
    return key(leg[0]), key(leg[1])


def _chains(legs: Sequence[Leg]) -> Iterator[list[Position]]:
    """Joins legs that follow one another, so that a route takes one request."""
    chain: list[Position] = []
    for origin, target in legs:
        if chain and (chain[-1] != origin or len(chain) == MOST_STOPS):
            yield chain
            chain = []
        chain += [target] if chain else [origin, target]
    if chain:
        yield chain
