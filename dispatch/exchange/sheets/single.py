"""Tells the format of one file, and hands it to its reader."""

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.options import Options
from dispatch.exchange.sheets import delimited
from dispatch.exchange.sheets.archive import GZIP, ZIP, Archive
from dispatch.exchange.sheets.keyed import json_text, kml, shapefiles
from dispatch.exchange.sheets.refusals import failing_as
from dispatch.exchange.sheets.sheet import Familiarity, Sheet
from dispatch.exchange.sheets.text import decode
from dispatch.exchange.sheets.workbooks import ods, workbook, xls, xlsx


def is_document(archive: Archive) -> bool:
    """Whether a zip is one file of an office program, and not a folder of files."""
    return ods.CONTENT in archive or xlsx.TYPES in archive or xlsx.USUAL_BOOK in archive


def read(content: bytes, options: Options, familiarity: Familiarity) -> Sheet:
    if content.startswith(GZIP):
        raise _nested()
    if content.startswith(ZIP):
        return _read_zip(Archive(content), options, familiarity)
    if content.startswith(xls.OLE):
        with failing_as(_damaged_workbook()):
            return workbook.read(xls.worksheets(content), options.sheet, familiarity)
    if shapefiles.PART.match(content):
        raise Refused(_("This is one part of a shapefile. Zip its .shp, .dbf and .prj together, and import the zip."))
    text, notes = decode(content, options.encoding)
    sheet = _read_text(text, options, familiarity)
    sheet.notes += notes
    return sheet


def _read_zip(archive: Archive, options: Options, familiarity: Familiarity) -> Sheet:
    if is_document(archive):
        worksheets = ods.worksheets if ods.CONTENT in archive else xlsx.worksheets
        with failing_as(_damaged_workbook()):
            return workbook.read(worksheets(archive), options.sheet, familiarity)
    if maps := [name for name in archive.names if name.lower().endswith(".kml")]:
        return kml.read(decode(archive.read(maps[0]), options.encoding)[0])
    raise _nested()


def _read_text(text: str, options: Options, familiarity: Familiarity) -> Sheet:
    opening = text.lstrip()[:1]
    if not opening:
        raise Refused(_("The file is empty."))
    if opening == "<":
        return kml.read(text)
    if opening in "[{" and (sheet := json_text.read(text, options, familiarity)):
        return sheet
    return delimited.read(text, familiarity)


def _damaged_workbook() -> str:
    return _("The workbook is damaged. Save it again, or as CSV.")


def _nested() -> Refused:
    return Refused(_("An archive inside another is not read. Unpack it first."))
