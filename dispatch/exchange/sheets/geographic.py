"""GeoJSON and KML, as a row for each feature with its point in a `geometry` column."""

import json
import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.sheets.sheet import Cell, Sheet, check_rows


def read_geojson(text: str) -> Sheet:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Refused(_("The file is not valid JSON: %s.") % error) from None
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list):
        raise Refused(_("The file is JSON, but not a GeoJSON FeatureCollection."))
    sheet = _sheet([_feature(feature if isinstance(feature, dict) else {}) for feature in features])
    if code := re.search(r"EPSG:+(?:[\d.]+:)?(\d+)", json.dumps(document.get("crs")), re.IGNORECASE):
        sheet.epsg = int(code[1])
    return sheet


def read_kml(text: str) -> Sheet:
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", text))
    except (ParseError, DefusedXmlException) as error:
        raise Refused(_("The file is not valid KML: %s.") % error) from None
    if not root.tag.lower().endswith(("kml", "document", "folder")):
        raise Refused(_("This is not a file that can be read. Use CSV, XLSX, XLS, ODS, GeoJSON or KML."))
    return _sheet([_placemark(placemark) for placemark in root.iterfind(".//{*}Placemark")])


def _feature(feature: dict[str, Any]) -> dict[str, Any]:
    geometry, properties = feature.get("geometry"), feature.get("properties")
    geometry = geometry if isinstance(geometry, dict) else {}
    point = geometry.get("coordinates")
    if geometry.get("type") == "MultiPoint" and isinstance(point, list) and len(point) == 1:
        point, geometry = point[0], {"type": "Point"}
    shape = _wkt(point) if geometry.get("type") == "Point" and isinstance(point, list) else geometry.get("type")
    named = {"feature_id": feature["id"]} if "id" in feature else {}
    return named | (properties if isinstance(properties, dict) else {}) | {"geometry": shape}


def _placemark(placemark: Element) -> dict[str, Any]:
    fields = {tag: placemark.findtext(f"{{*}}{tag}") for tag in ("name", "description")}
    fields |= {data.get("name", ""): data.findtext("{*}value") for data in placemark.iterfind(".//{*}Data")}
    fields |= {data.get("name", ""): data.text for data in placemark.iterfind(".//{*}SimpleData")}
    point = placemark.findtext(".//{*}Point/{*}coordinates")
    return fields | {"geometry": point and _wkt([part.strip() for part in point.split(",")])}


def _wkt(coordinates: list[Any]) -> str:
    return f"POINT ({' '.join(map(str, coordinates[:2]))})"


def _sheet(features: list[dict[str, Any]]) -> Sheet:
    headers = list({name: None for feature in features for name in feature}) or ["geometry"]
    check_rows(len(features), len(features) * len(headers))
    rows = [[_cell(feature.get(name)) for name in headers] for feature in features]
    return Sheet([list(headers), *rows], keyed=True)


def _cell(value: Any) -> Cell:
    return value if type(value) is float else "" if value is None else str(value).strip()
