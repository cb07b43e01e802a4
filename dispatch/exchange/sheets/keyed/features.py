"""Makes a row of each feature or record, with its point in a `geometry` column."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, NamedTuple

from dispatch.exchange.sheets.sheet import Cell, Sheet, check_columns, check_rows

GEOMETRY, RENAMED = "geometry", "property_geometry"


class Point(NamedTuple):
    """As the file gives it: what is not a number is for the importer to reject."""

    x: Any
    y: Any

    def __str__(self) -> str:
        return f"POINT ({self.x} {self.y})"


Shape = Point | str  # what is not a point is named, so that its row can be told why it will not do


class Feature(NamedTuple):
    properties: Mapping[str, Any]
    shape: Shape | None = None  # None in a plain table, which gets no column for it


def to_sheet(features: Iterable[Feature]) -> Sheet:
    records: list[Mapping[str, Any]] = []
    names: dict[str, Any] = {}
    for feature in features:
        records.append(record := _record(feature))
        names |= record
        check_columns(len(names))
        check_rows(len(records), len(records) * len(names))
    header: list[Cell] = [*names] or [GEOMETRY]
    return Sheet([header, *([_cell(record.get(name)) for name in names] for record in records)], keyed=True)


def mapping(value: Any) -> dict[str, Any]:
    """What should be an object in a JSON file may be null, or anything else."""
    return value if isinstance(value, dict) else {}


def objects(value: Any) -> list[dict[str, Any]]:
    return [mapping(each) for each in value] if isinstance(value, list) else []


def _record(feature: Feature) -> Mapping[str, Any]:
    properties = feature.properties
    if GEOMETRY in properties:
        properties = {RENAMED if name == GEOMETRY else name: value for name, value in properties.items()}
    return properties if feature.shape is None else {**properties, GEOMETRY: feature.shape}


def _cell(value: Any) -> Cell:
    return value if isinstance(value, float | date) else "" if value is None else str(value).strip()
