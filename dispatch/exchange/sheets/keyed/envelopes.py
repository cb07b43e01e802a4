"""Finds the list of records in the answer of a data portal, and whether it is only one page of them."""

from collections.abc import Iterator
from typing import Any

from dispatch.exchange.sheets.keyed.features import mapping, objects

USUAL = ("features", "records", "data", "results", "value", "items", "rows", "result")
DESCRIPTIONS = {"fields", "columns", "links", "errors", "meta", "metadata", "facet_groups"}
TOTALS = ("total", "total_count", "totalCount", "nhits", "count", "@odata.count", "numberMatched")
MORE = ("exceededTransferLimit", "next", "@odata.nextLink")
DEPTH = 3


def find(document: dict[str, Any]) -> tuple[dict[str, Any], list[dict[str, Any]]] | None:
    """The object that holds the records, and the records: under a usual name, or else in the longest list."""
    if found := list(_lists(document, DEPTH)):
        holder, key = max(found, key=lambda at: (bool(at[0][at[1]]), at[1] in USUAL, len(at[0][at[1]])))
        return holder, _records(holder, holder[key])
    return None


def is_partial(holder: dict[str, Any], count: int) -> bool:
    said = mapping(holder.get("properties")) | holder  # where ArcGIS says it in GeoJSON
    return any(map(said.get, MORE)) or any(type(total := said.get(key)) is int and total > count for key in TOTALS)


def are_records(value: Any) -> bool:
    return isinstance(value, list) and (not value or any(isinstance(each, dict) for each in value))


def _lists(holder: dict[str, Any], depth: int) -> Iterator[tuple[dict[str, Any], str]]:
    for key, value in holder.items():
        if key in DESCRIPTIONS:
            continue
        if isinstance(value, dict) and depth > 1:
            yield from _lists(value, depth - 1)
        elif (are_records(value) and (value or key in USUAL)) or (key == "records" and _is_table(holder)):
            yield holder, key


def _is_table(holder: dict[str, Any]) -> bool:
    """CKAN names its columns apart, and may then give each record as a plain list."""
    fields = objects(holder.get("fields"))
    return bool(fields) and all("id" in field for field in fields) and isinstance(holder.get("records"), list)


def _records(holder: dict[str, Any], rows: list[Any]) -> list[dict[str, Any]]:
    if not _is_table(holder):
        return objects(rows)
    names = [str(field["id"]) for field in holder["fields"]]
    records = [dict(zip(names, row, strict=False)) if isinstance(row, list) else mapping(row) for row in rows]
    for record in records:
        record.pop("_id", None)  # CKAN's row number, which would pass for a code
    return records
