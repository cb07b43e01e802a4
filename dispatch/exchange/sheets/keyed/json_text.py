"""Parses JSON and JSON Lines, and tells which service's layout they have."""

import json
import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.options import Options
from dispatch.exchange.sheets import headers
from dispatch.exchange.sheets.keyed import arcgis, envelopes, geojson, overpass, records
from dispatch.exchange.sheets.keyed.features import objects
from dispatch.exchange.sheets.refusals import printable
from dispatch.exchange.sheets.sheet import Familiarity, Sheet, check_rows

SURELY_JSON = re.compile(r"""[\s\[]*+\{\s*+(["'][^\n"']*["']\s*:|"[^\n"]*$|$)|\s*+[\[{][ \t]*[\r\n]""")
SIGN = re.compile(r"\S")


def read(text: str, options: Options, familiarity: Familiarity) -> Sheet | None:
    """None if the text only begins with a bracket, as a CSV may."""
    try:
        values = list(_values(text))
        return _sheet(values[0] if len(values) == 1 else values, options, familiarity)
    except RecursionError:
        raise _unknown_layout() from None
    except ValueError as error:
        if SURELY_JSON.match(text):
            raise Refused(_("The file is not valid JSON: %s.") % error) from None
        return None


def _values(text: str) -> Iterator[Any]:
    decoder, at, count = json.JSONDecoder(strict=False), 0, 0  # a raw NUL is for its own row to answer for
    while sign := SIGN.search(text, at):
        value, at = decoder.raw_decode(text, sign.start())
        check_rows(count := count + 1)
        yield value


def _sheet(document: Any, options: Options, familiarity: Familiarity) -> Sheet:
    if envelopes.are_records(document):
        return _listed({}, objects(document), options)
    if not isinstance(document, dict):
        raise _unknown_layout()
    if overpass.is_answer(document):
        return overpass.read(document)
    if document.get("type") == "Feature":
        return _listed(document, [document], options)
    if isinstance(document.get("features"), list):
        return _listed(document, objects(document["features"]), options)
    if found := envelopes.find(document):
        return _listed(*found, options)
    return _lone_record(document, familiarity)


def _listed(holder: dict[str, Any], listed: list[dict[str, Any]], options: Options) -> Sheet:
    first = next(filter(None, listed), {})
    if holder.get("type") == "FeatureCollection" or geojson.is_feature(first):
        sheet = geojson.read(holder | {"features": listed})
    elif "geometryType" in holder or arcgis.is_feature(first):
        sheet = arcgis.read(holder | {"features": listed}, options.epsg)
    else:
        sheet = records.read(listed)
    if envelopes.is_partial(holder, len(listed)):
        sheet.notes.append(_("The file says that it is only a part of the data. Download and import the rest too."))
    return sheet


def _lone_record(document: dict[str, Any], familiarity: Familiarity) -> Sheet:
    """JSON Lines may have one line."""
    match document:
        case {"error": {"code": int(code), "message": message}}:
            error = {"code": code, "message": printable(message)}
            raise Refused(_("The file is not data, but an error from ArcGIS: %(message)s (%(code)s).") % error)
    if "error" in document or headers.known([*document], familiarity) < headers.CONVINCING:
        raise _unknown_layout()
    return records.read([document])


def _unknown_layout() -> Refused:
    return Refused(_("The file is JSON, but not a list of records, GeoJSON, or the answer of ArcGIS or Overpass."))
