"""The JSON with which Overpass answers a query of OpenStreetMap."""

from typing import Any

from django.utils.translation import gettext as _

from dispatch.exchange.sheets.keyed.features import Feature, Point, Shape, mapping, objects, to_sheet
from dispatch.exchange.sheets.refusals import printable
from dispatch.exchange.sheets.sheet import Sheet

KINDS = ("node", "way", "relation")


def is_answer(document: dict[str, Any]) -> bool:
    elements = document.get("elements")
    if not isinstance(elements, list):
        return False
    return "osm3s" in document or any(element.get("type") in KINDS for element in objects(elements[:1]))


def read(answer: dict[str, Any]) -> Sheet:
    """Nodes without tags only give ways their shape, unless the query asked for no tags at all."""
    elements = [element for element in objects(answer["elements"]) if element.get("type") in KINDS]
    sheet = to_sheet(map(_feature, [element for element in elements if element.get("tags")] or elements))
    if remark := answer.get("remark"):
        sheet.notes.append(_("The file may be only a part of the data. Overpass says: %s") % printable(remark))
    return sheet


def _feature(element: dict[str, Any]) -> Feature:
    named = {"feature_id": f"{element['type']}/{element.get('id')}"}  # a node and a way can share a number
    return Feature(named | mapping(element.get("tags")), _shape(element))


def _shape(element: dict[str, Any]) -> Shape:
    match element:
        case {"lat": latitude, "lon": longitude} | {"center": {"lat": latitude, "lon": longitude}}:
            return Point(longitude, latitude)
    return "" if element["type"] == "node" else str(element["type"])
