"""XLSX, XLS and ODS workbooks, and KMZ, which is a zip too."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.sheets.geographic import read_kml
from dispatch.exchange.sheets.sheet import HEADER_DEPTH, MOST_UNPACKED_BYTES, Cell, Sheet, check_rows, collect
from dispatch.exchange.sheets.text import decode

Worksheets = Mapping[str, Callable[[], Iterator[list[Cell]]]]


def read(content: bytes, wanted: str, familiarity: Callable[[list[Cell]], int]) -> Sheet:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that are of no concern here
            if not content.startswith(b"PK"):
                return _choose(_other_sheets(content), wanted, familiarity)
            archive = _checked_archive(content)
            if maps := [name for name in archive.namelist() if name.lower().endswith(".kml")]:
                return read_kml(decode(archive.read(maps[0]))[0])
            if "content.xml" in archive.namelist():
                _check_repeats(archive.read("content.xml"))
                return _choose(_other_sheets(content), wanted, familiarity)
            return _choose(_xlsx_sheets(content), wanted, familiarity)
    except Refused:
        raise
    except Exception as error:  # a damaged file can fail anywhere inside the libraries
        raise Refused(_("The workbook is damaged or has a password. Save it again, or as CSV.")) from error


def _choose(sheets: Worksheets, wanted: str, familiarity: Callable[[list[Cell]], int]) -> Sheet:
    if wanted and wanted not in sheets:
        raise Refused(
            _("There is no sheet %(name)s. The workbook has: %(all)s.") % {"name": wanted, "all": ", ".join(sheets)}
        )
    if len(sheets) == 1:
        wanted = next(iter(sheets))
    name = wanted or max(
        sheets, key=lambda name: max(map(familiarity, islice(sheets[name](), HEADER_DEPTH)), default=-1)
    )
    return Sheet(collect(sheets[name]()), notes=[] if wanted else [_("Only the sheet %s was read.") % name])


def _checked_archive(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        limit = MOST_UNPACKED_BYTES // 10**6
        raise Refused(_("The workbook unpacks to over %s MB. Split it and import the parts.") % limit)
    return archive


def _check_repeats(document: bytes) -> None:
    """ODS says "this row, a million times" in a few bytes, and calamine would build them all."""
    for row in re.finditer(rb'number-rows-repeated="(\d{4,})"', document):
        if b"value-type" in document[row.end() : document.find(b"</table:table-row>", row.end())]:
            check_rows(int(row[1]))


def _xlsx_sheets(content: bytes) -> Worksheets:
    """Read with openpyxl, which unlike calamine gives each cell's format, and so the zeros that it shows."""
    import openpyxl

    def rows(sheet: Any) -> Iterator[list[Cell]]:
        sheet.reset_dimensions()  # the stated ones are often wrong
        return ([_shown(cell) for cell in row] for row in sheet.iter_rows())

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {sheet.title: partial(rows, sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}


def _shown(cell: Any) -> Cell:
    value = cell.value
    if type(value) is int and len(pattern := cell.number_format) > 1 and not pattern.strip("0"):
        return str(value).zfill(len(pattern))
    return _cell(value)


def _other_sheets(content: bytes) -> Worksheets:
    from python_calamine import CalamineWorkbook

    def rows(name: str) -> Iterator[list[Cell]]:
        sheet = book.get_sheet_by_name(name)
        check_rows(sheet.height, sheet.total_height * sheet.total_width)
        return ([_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False))

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: partial(rows, name) for name in book.sheet_names}


def _cell(value: Any) -> Cell:
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value).strip()
    cell: Cell = value
    return cell
