"""Reads the cells of an XLSX worksheet as a stream.

openpyxl's own reader takes several times as long. calamine drops error cells and number formats, and sets aside memory
for all the empty space between cells.
"""

import re
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from string import digits
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from dispatch.exchange.sheets import markup
from dispatch.exchange.sheets.sheet import Cell
from dispatch.exchange.sheets.workbooks.merges import Merge
from dispatch.exchange.sheets.workbooks.workbook import NumberedRow

ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
LONGEST_FORMAT = 255  # that Excel allows

Format = Callable[[float], Cell]


class CellReader:
    def __init__(self, book: Element, strings: bytes, styles: bytes) -> None:
        mac = any(settings.get("date1904") in ("1", "true") for settings in book.iterfind("{*}workbookPr"))
        self.strings = list(_shared_strings(strings)) if strings else []
        self.formats = _formats(markup.parse(styles), MAC_EPOCH if mac else WINDOWS_EPOCH) if styles else {}

    def rows(self, worksheet: bytes, merges: list[Merge]) -> Iterator[NumberedRow]:
        """Adds to `merges` on the way: they are listed after the rows."""
        space, elements = markup.stream(worksheet)
        row_tag, merge_tag, number = f"{space}row", f"{space}mergeCell", 0
        for element in elements:
            if element.tag == row_tag:
                number = int(float(element.get("r", number + 1)))
                if cells := self._cells(element, space):
                    yield number - 1, cells
                element.clear()
            elif element.tag == merge_tag:
                left, top, _right, bottom = range_boundaries(element.get("ref", ""))
                if left and top and bottom:
                    merges.append(Merge(top - 1, bottom - 1, left - 1))
                element.clear()

    def _cells(self, row: Element, space: str) -> list[Cell]:
        cells: list[Cell] = []
        value_tag, column = f"{space}v", 0
        for cell in row:
            column = column_index_from_string(place.rstrip(digits)) if (place := cell.get("r")) else column + 1
            if (value := self._value(cell, cell.findtext(value_tag), space)) == "":
                continue
            if column == len(cells) + 1:
                cells.append(value)
            else:
                cells += [""] * (column - len(cells))
                cells[column - 1] = value
        return cells

    def _value(self, cell: Element, text: str | None, space: str) -> Cell:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return "" if (inline := cell.find(f"{space}is")) is None else _string(inline, space)
        if not text:
            return ""
        if kind == "n":
            number = float(text) if "." in text or "E" in text or "e" in text else int(text)
            return shown(number) if (shown := self.formats.get(cell.get("s", "0"))) else number
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return str(text in ("1", "true"))
        return from_ISO8601(text) if kind == "d" else plain_text(text)


def plain_text(text: str) -> str:
    return markup.restored(markup.unescaped(text, ESCAPE) if "_x" in text else text).strip()


def _shared_strings(document: bytes) -> Iterator[str]:
    space, elements = markup.stream(document)
    tag = f"{space}si"
    for element in elements:
        if element.tag == tag:
            yield _string(element, space)
            element.clear()


def _string(string: Element, space: str) -> str:
    """Its own text and that of its styled runs, but not their pronunciation."""
    text = string.findtext(f"{space}t", "")
    for run in string.findall(f"{space}r"):
        text += run.findtext(f"{space}t", "")
    return plain_text(text)


def _formats(styles: Element, epoch: datetime) -> dict[str, Format]:
    """By style, those that make a number into something else."""
    own = {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    patterns = BUILTIN_FORMATS | own
    used = (patterns.get(int(style.get("numFmtId", 0)), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(at): shown for at, pattern in enumerate(used) if (shown := _format(pattern, epoch))}


def _format(pattern: str, epoch: datetime) -> Format | None:
    if is_date_format(pattern):
        return partial(_moment, epoch, is_timedelta_format(pattern))
    return partial(_padded, len(pattern)) if 1 < len(pattern) <= LONGEST_FORMAT and not pattern.strip("0") else None


def _moment(epoch: datetime, is_duration: bool, days: float) -> Cell:
    try:
        moment: Cell = from_excel(days, epoch, is_duration)
    except (OverflowError, ValueError):
        return "#VALUE!"
    return moment


def _padded(width: int, number: float) -> Cell:
    return str(number).zfill(width) if isinstance(number, int) else number
