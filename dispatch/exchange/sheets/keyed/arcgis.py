"""The JSON with which an ArcGIS layer answers a query."""

from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from dispatch.exchange.sheets.keyed import projection
from dispatch.exchange.sheets.keyed.features import Feature, Point, Shape, mapping, objects
from dispatch.exchange.sheets.sheet import Sheet

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
WEB_MERCATOR = {"102100": "3857", "102113": "3857", "900913": "3857"}
OTHER_SHAPES = {"points": "MultiPoint", "paths": "LineString", "rings": "Polygon", "xmin": "Envelope"}

Meaning = Callable[[Any], Any]


def is_feature(record: dict[str, Any]) -> bool:
    geometry = mapping(record.get("geometry"))
    if "attributes" in record:
        return record.keys() <= {"attributes", "geometry", "centroid", "symbol", "popupTemplate"}
    return record.keys() == {"geometry"} and "x" in geometry


def read(answer: dict[str, Any], stated_epsg: int | None) -> Sheet:
    records = objects(answer["features"])
    meanings = {
        str(field.get("name")): meaning for field in objects(answer.get("fields")) if (meaning := _meaning(field))
    }
    located = any("geometry" in record for record in records)  # a layer may be a plain table
    features = (Feature(_attributes(record, meanings), _shape(record) if located else None) for record in records)
    return projection.to_sheet_in(_system(answer, records) if located else "", features, stated_epsg)


def _meaning(field: dict[str, Any]) -> Meaning | None:
    if field.get("type") == "esriFieldTypeDate":
        return _moment
    names = {
        str(each.get("code")): each.get("name") for each in objects(mapping(field.get("domain")).get("codedValues"))
    }
    return (lambda code: names.get(str(code), code)) if names else None


def _moment(milliseconds: Any) -> Any:
    with suppress(TypeError, ValueError, OverflowError):
        return EPOCH + timedelta(milliseconds=milliseconds)
    return milliseconds


def _attributes(record: dict[str, Any], meanings: dict[str, Meaning]) -> dict[str, Any]:
    attributes = mapping(record.get("attributes"))
    return {name: meanings[name](value) if name in meanings else value for name, value in attributes.items()}


def _shape(record: dict[str, Any]) -> Shape:
    match geometry := mapping(record.get("geometry")):
        case {"x": None | "NaN"}:
            return ""
        case {"x": x, "y": y} | {"points": [[x, y, *_]]}:
            return Point(x, y)
    return next((name for key, name in OTHER_SHAPES.items() if key in geometry), "")


def _system(answer: dict[str, Any], records: list[dict[str, Any]]) -> str:
    """It is stated once for the whole answer, or else with each point."""
    holders = (answer, *(mapping(record.get("geometry")) for record in records))
    reference = next(filter(None, (mapping(holder.get("spatialReference")) for holder in holders)), {})
    system = str(next(filter(None, map(reference.get, ("latestWkid", "wkid", "wkt2", "wkt"))), ""))
    return WEB_MERCATOR.get(system, system)
