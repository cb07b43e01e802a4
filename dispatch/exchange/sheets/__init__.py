"""Reads any supported file as rows of cells. The format is told from the content, never from the name."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.options import Options
from dispatch.exchange.sheets import delimited, geographic, workbook
from dispatch.exchange.sheets.sheet import Cell, Sheet, check_size
from dispatch.exchange.sheets.text import decode

__all__ = ["Cell", "Sheet", "check_size", "read_sheet"]

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_sheet(content: bytes, options: Options, familiarity: Callable[[list[Cell]], int]) -> Sheet:
    """`familiarity` counts the known headers in a row, which settles the separator and the worksheet."""
    check_size(len(content))
    if content.startswith((ZIP, OLE)):
        return workbook.read(content, options.sheet, familiarity)
    text, notes = decode(content, options.encoding)
    opening = text.lstrip()[:1]
    if not opening:
        raise Refused(_("The file is empty."))
    if opening == "<":
        sheet = geographic.read_kml(text)
    elif opening == "{":
        sheet = geographic.read_geojson(text)
    else:
        sheet = delimited.read(text, familiarity)
    sheet.notes += notes
    return sheet
