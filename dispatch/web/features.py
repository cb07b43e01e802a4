"""Adds to a plan's GeoJSON what the map needs to draw it: labels, sizes, colours and tooltips."""

from math import sqrt
from typing import Any

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.web.board.timelines import badge

SMALLEST, LARGEST = 18, 38  # pixels across; between them, area follows loss


def styled(features: list[dict[str, Any]], currency: str) -> dict[str, Any]:
    everything = [each["properties"] for each in features]
    heaviest = max((details.get("loss_per_hour", 0) for details in everything), default=0) or 1
    for details in everything:
        if "crew" in details:
            letter, details["colour"] = badge(details["crew"])
            details["label"] = f"{letter}{details.get('stop', '')}"
        details["lines"] = [details.get("technician")]
        if "code" in details:
            hourly = _("%s an hour") % display.money(details["loss_per_hour"], currency)
            details["size"] = round(max(SMALLEST, LARGEST * sqrt(details["loss_per_hour"] / heaviest)))
            details["lines"] = [details["code"], details["name"], hourly, details.get("technician") or _("In no route")]
    return {"type": "FeatureCollection", "features": features}
