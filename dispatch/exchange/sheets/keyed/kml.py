"""KML, as a row for each placemark."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.sheets import markup
from dispatch.exchange.sheets.keyed.features import Feature, Point, Shape, to_sheet
from dispatch.exchange.sheets.refusals import printable, unknown_format
from dispatch.exchange.sheets.sheet import Sheet

DECLARATION = re.compile(r"^\s*<\?xml[^>]*\?>")  # it names an encoding that the text is no longer in


def read(text: str) -> Sheet:
    try:
        root = markup.parse(DECLARATION.sub("", text).encode(errors="surrogatepass"))
    except (ParseError, DefusedXmlException) as error:
        raise Refused(_("The file is not valid KML: %s.") % printable(error)) from None
    if not root.tag.lower().endswith(("kml", "document", "folder")):
        raise unknown_format()
    return to_sheet(map(_feature, root.iterfind(".//{*}Placemark")))


def _feature(placemark: Element) -> Feature:
    fields = {tag: placemark.findtext(f"{{*}}{tag}") for tag in ("name", "description")}
    fields |= {data.get("name", ""): data.findtext("{*}value") for data in placemark.iterfind(".//{*}Data")}
    fields |= {data.get("name", ""): data.text for data in placemark.iterfind(".//{*}SimpleData")}
    properties = {markup.restored(name): markup.restored(text or "") for name, text in fields.items()}
    return Feature(properties, _shape(markup.restored(placemark.findtext(".//{*}Point/{*}coordinates", ""))))


def _shape(coordinates: str) -> Shape:
    x, y, *_height = [*map(str.strip, coordinates.split(",")), ""]
    return Point(x, y) if coordinates else ""
