"""The map on which a technician's base is pinned."""

import re
from pathlib import Path
from typing import Any
from zoneinfo import TZPATH

from dispatch.models import Technician
from dispatch.models.fields import Position
from dispatch.web import maps

ANGLE = r"([-+]\d{%d})(\d\d)(?:\d\d)?"  # degrees, minutes and perhaps seconds


def pin_map(technician: Technician) -> dict[str, Any]:
    """It opens on the cameras and bases, or failing those on the city that the time zone is named after."""
    region = technician.region
    cameras = list(region.cameras.filter(active=True).values_list("latitude", "longitude"))
    others = region.technicians.filter(active=True).exclude(pk=technician.pk)
    bases = [{"name": each.name, "at": each.position} for each in others]
    known = [*cameras, *(each.position for each in others), *([technician.position] if technician.pk else [])]
    landmarks = {"cameras": cameras, "bases": bases, "city": None if known else zone_city(region.time_zone)}
    return {"landmarks": landmarks, "map": maps.draw("landmarks", known, function="pinBase")}


def zone_city(zone: str) -> Position | None:
    tables = (Path(folder, "zone.tab") for folder in TZPATH)
    text = next((table.read_text(encoding="utf-8") for table in tables if table.is_file()), "")
    if not (row := re.search(rf"\t{ANGLE % 2}{ANGLE % 3}\t{re.escape(zone)}\s", text)):
        return None
    return _degrees(row[1], row[2]), _degrees(row[3], row[4])


def _degrees(whole: str, minutes: str) -> float:
    return int(whole) + int(whole[0] + minutes) / 60
