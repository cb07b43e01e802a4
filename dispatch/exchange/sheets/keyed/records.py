"""JSON records, flattened so that `{"camera": {"id": 7}}` has a column `camera.id`."""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import Any

from dispatch.exchange.sheets.keyed import geojson
from dispatch.exchange.sheets.keyed.features import GEOMETRY, Feature, Point, to_sheet
from dispatch.exchange.sheets.sheet import Sheet, check_rows

ENVELOPES = {"fields", "record", "attributes", "properties"}  # they hold the record itself, so add nothing to a name
AXES = [*product(("longitude", "lon", "lng", "long"), ("latitude", "lat")), ("x", "y")]
LONGEST_PREFIX = 200


def read(records: list[dict[str, Any]]) -> Sheet:
    check_rows(len(records))
    flat = [dict(_flattened(record)) for record in records]
    if (place := _place(flat)) is None:
        return to_sheet(map(Feature, flat))
    return to_sheet(Feature(record, record.pop(place, None) or "") for record in flat)


def _place(records: list[dict[str, Any]]) -> str | None:
    """The column that becomes the geometry. Any other points stay in columns of their own."""
    points = Counter(name for record in records for name, value in record.items() if isinstance(value, Point))
    if points:
        return max(points, key=lambda name: (points[name], name == GEOMETRY))
    return GEOMETRY if any(record.get(GEOMETRY) for record in records) else None


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, list):
            yield prefix + key, _list(key, value)
        elif not isinstance(value, dict):
            yield prefix + key, value
        elif key in ENVELOPES and not prefix:
            yield from ((f"{key}.{name}" if name in record else name, each) for name, each in _flattened(value))
        else:
            yield from _object((prefix + key)[:LONGEST_PREFIX], value)


def _object(name: str, value: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    if value.get("type") == "Feature" and isinstance(value.get("geometry"), dict):
        value = value["geometry"]
    if "type" in value and "coordinates" in value:
        yield name, geojson.shape(value)
        return
    keys = {key.lower(): key for key in value}
    if axes := next(((keys[x], keys[y]) for x, y in AXES if x in keys and y in keys), ()):
        point = Point(value[axes[0]], value[axes[1]])
        yield name, None if point in ((None, None), ("", "")) else point
    yield from _flattened({key: each for key, each in value.items() if key not in axes}, f"{name}.")


def _list(key: str, values: list[Any]) -> Any:
    match values:
        case [latitude, longitude] if key == "geo_point_2d":  # OpenDataSoft puts the latitude first
            return Point(longitude, latitude)
    if all(isinstance(value, str | int) for value in values):  # such as skills, or working days
        return ", ".join(map(str, values))
    return json.dumps(values, ensure_ascii=False)
