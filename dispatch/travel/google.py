"""A client for `computeRouteMatrix` of the Google Routes API, written from its documentation."""

import re
import time
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
from django.conf import settings
from django.db import transaction
from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models import BilledElements
from dispatch.models.fields import Position
from dispatch.travel.cache import Block
from dispatch.travel.http import fetch_json
from dispatch.travel.provider import ProviderError

ELEMENTS_PER_MINUTE = 3000
FIELD_MASK = "originIndex,destinationIndex,status,condition,duration"  # without status, failed elements look fine
GOOGLES_TERMS = _(
    "Before you choose Google: its terms allow no other map beside its times, so routes are then drawn on no "
    "background. They also allow no keeping of its times, and every plan keeps them: ask Google whether your "
    "agreement covers that. It bills each pair of places, so the default cap of 2,500 a day covers 50 places. Its "
    "times have average traffic in them, so a congestion factor of 1 then means an average hour."
)


class GoogleRoutes:
    name = "google"
    block_side = 25  # 625 elements a request
    billed = True

    def __init__(self) -> None:
        self.keeps = timedelta(hours=settings.GOOGLE_KEEP_HOURS)

    def block(self, origins: Sequence[Position], targets: Sequence[Position]) -> Block:
        if not settings.GOOGLE_KEY:
            raise ProviderError("DISPATCH_GOOGLE_KEY is not set")
        elements = fetch_json(
            "POST",
            f"{settings.GOOGLE_URL}/distanceMatrix/v2:computeRouteMatrix",
            before_each=lambda: _spend(len(origins) * len(targets)),  # a reply lost on the way is billed too
            explain=_complaint,
            headers={"X-Goog-Api-Key": settings.GOOGLE_KEY, "X-Goog-FieldMask": FIELD_MASK},
            json={
                "origins": [_waypoint(position) for position in origins],
                "destinations": [_waypoint(position) for position in targets],
                "travelMode": "DRIVE",
                "routingPreference": "TRAFFIC_UNAWARE",  # in average traffic, and the same at every hour
            },
        )
        seconds = np.full((len(origins), len(targets)), np.nan)
        if not isinstance(elements, list) or not all(_fits(element, seconds.shape) for element in elements):
            raise ProviderError("reply is not a route matrix")
        for element in elements:  # in any order; a field at its default, such as index 0, may be left out
            seconds[element.get("originIndex", 0), element.get("destinationIndex", 0)] = _seconds(element)
        return Block(seconds, [0.0] * len(origins), [0.0] * len(targets))


def _waypoint(position: Position) -> dict[str, Any]:
    return {"waypoint": {"location": {"latLng": {"latitude": position[0], "longitude": position[1]}}}}


def _complaint(reply: Any) -> str:
    """Such as that billing is off. It comes in a list, as the elements would, and may quote the key."""
    error = (reply[0] if isinstance(reply, list) else reply)["error"]
    return str(error["message"].replace(settings.GOOGLE_KEY, "…"))


def _fits(element: Any, shape: tuple[int, ...]) -> bool:
    if not isinstance(element, dict) or "error" in element or not isinstance(element.get("status", {}), dict):
        return False
    indices = element.get("originIndex", 0), element.get("destinationIndex", 0)
    return all(type(index) is int and 0 <= index < size for index, size in zip(indices, shape, strict=True))


def _seconds(element: dict[str, Any]) -> float:
    """NaN for an element that failed, so that it is estimated today and asked for again next time."""
    if element.get("status", {}).get("code"):
        return np.nan
    if element.get("condition") == "ROUTE_NOT_FOUND":
        return np.inf
    duration = re.fullmatch(r"(\d{1,7}(\.\d+)?)s", str(element.get("duration", "0s")))
    return float(duration[1]) if duration and element.get("condition") == "ROUTE_EXISTS" else np.nan


def _spend(elements: int) -> None:
    """Counts elements against the day's cap and the minute's rate limit, over all workers."""
    while wait := _reserve(elements):
        time.sleep(wait)


@transaction.atomic
def _reserve(elements: int) -> float:
    """Returns the seconds to wait, or 0 once the elements are booked."""
    now = timezone.now()
    minute, midnight = now.replace(second=0, microsecond=0), now.replace(hour=0, minute=0, second=0, microsecond=0)
    BilledElements.objects.select_for_update().get_or_create(minute=midnight)  # the day's first row is its lock
    today = BilledElements.objects.filter(minute__gte=midnight).aggregate(total=Sum("count"))["total"]
    if today + elements > settings.GOOGLE_DAILY_ELEMENTS:
        raise ProviderError(f"daily cap of {settings.GOOGLE_DAILY_ELEMENTS} elements reached")
    billed = BilledElements.objects.get_or_create(minute=minute)[0]
    if billed.count + elements > ELEMENTS_PER_MINUTE:
        return 60 - (now - minute).total_seconds()
    billed.count += elements
    billed.save()
    return 0
