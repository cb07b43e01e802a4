"""GeoJSON, as a row for each feature."""

import json
import re
from typing import Any

from dispatch.exchange.sheets.keyed.features import Feature, Point, Shape, mapping, objects, to_sheet
from dispatch.exchange.sheets.sheet import Sheet

EPSG = re.compile(r"EPSG:+(?:[\d.]+:)?(\d{1,9})", re.IGNORECASE)


def is_feature(record: dict[str, Any]) -> bool:
    return record.get("type") == "Feature" or {"geometry", "properties"} <= record.keys()


def read(collection: dict[str, Any]) -> Sheet:
    sheet = to_sheet(map(_feature, objects(collection["features"])))
    if code := EPSG.search(json.dumps(collection.get("crs"))):
        sheet.epsg = int(code[1])
    return sheet


def shape(geometry: dict[str, Any]) -> Shape:
    match geometry:
        case {"type": "Point", "coordinates": [x, y, *_]} | {"type": "MultiPoint", "coordinates": [[x, y, *_]]}:
            return Point(x, y)
    return str(geometry.get("type") or "")


def _feature(feature: dict[str, Any]) -> Feature:
    named = {"feature_id": feature["id"]} if "id" in feature else {}
    return Feature(named | mapping(feature.get("properties")), shape(mapping(feature.get("geometry"))))
