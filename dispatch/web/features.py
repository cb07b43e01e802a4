"""Adds to a plan's GeoJSON what the map needs to draw it: labels, sizes, colours and tooltips."""

from math import sqrt
from typing import Any

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.web.board.timelines import badge

SMALLEST, LARGEST = 20, 32  # pixels across; between them, area follows loss


def styled(features: list[dict[str, Any]], currency: str) -> dict[str, Any]:
    everything = [each["properties"] for each in features]
    heaviest = max((details.get("loss_per_hour", 0) for details in everything), default=0) or 1
    hourly, in_no_route = _("%s an hour"), _("In no route")
    for details in everything:
        if "crew" in details:
            letter, details["colour"] = badge(details["crew"])
            details["label"] = f"{letter}{details.get('stop', '')}"
        details["lines"] = [details.get("technician")]
        if "code" in details:
            loss = details.get("loss_per_hour")
            details["size"] = round(max(SMALLEST, LARGEST * sqrt((loss or 0) / heaviest)))
            details["lines"] = [details["code"], details["name"], details.pop("work", "")]
            details["lines"] += [] if loss is None else [hourly % display.money(loss, currency)]
            details["lines"] += [details.get("technician") or in_no_route, details.pop("remark", "")]
    return {"type": "FeatureCollection", "features": features}
