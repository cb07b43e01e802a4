"""ODS, which says "this cell, a million times" in a few bytes. Repeats stay folded until they are known to fit."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from dispatch.exchange.sheets import markup
from dispatch.exchange.sheets.archive import Archive
from dispatch.exchange.sheets.refusals import locked, unknown_format
from dispatch.exchange.sheets.sheet import Cell, check_columns, check_rows
from dispatch.exchange.sheets.workbooks import ods_cells
from dispatch.exchange.sheets.workbooks.merges import Merge
from dispatch.exchange.sheets.workbooks.workbook import NumberedRow, Worksheet, Worksheets

CONTENT, MANIFEST = "content.xml", "META-INF/manifest.xml"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
SPREADSHEET, SHEET, ROW = f"{ods_cells.OFFICE}spreadsheet", f"{TABLE}table", f"{TABLE}table-row"
ROWS_REPEATED, COLUMNS_REPEATED = f"{TABLE}number-rows-repeated", f"{TABLE}number-columns-repeated"
ROWS_SPANNED = f"{TABLE}number-rows-spanned"

Run = tuple[int, int, Cell]  # equal cells side by side: the first one's column, how many they are, and their value


@dataclass
class FoldedSheet:
    rows: list[tuple[range, tuple[Run, ...]]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    height: int = 0

    def add(self, row: Element) -> None:
        numbers = range(self.height, self.height + _count(row, ROWS_REPEATED))
        if runs := tuple(self._runs(row)):
            self.rows.append((numbers, runs))
        self.height = numbers.stop

    def unfold(self) -> Worksheet:
        return Worksheet(self._unfolded_rows(), self.merges)

    def _runs(self, row: Element) -> Iterator[Run]:
        column = 0
        for cell in row:
            length = _count(cell, COLUMNS_REPEATED)
            if (value := ods_cells.value(cell)) != "":
                yield column, length, value
                if (span := _count(cell, ROWS_SPANNED)) > 1:
                    self.merges.append(Merge(self.height, self.height + span - 1, column))
            column += length

    def _unfolded_rows(self) -> Iterator[NumberedRow]:
        for numbers, runs in self.rows:
            width, repeats = sum(runs[-1][:2]), numbers.stop - numbers.start
            check_columns(width)
            check_rows(repeats, repeats * width)
            cells: list[Cell] = [""] * width
            for start, length, value in runs:
                cells[start : start + length] = [value] * length
            yield from ((number, cells.copy()) for number in numbers)


def worksheets(archive: Archive) -> Worksheets:
    if MANIFEST in archive and b"encryption-data" in archive.read(MANIFEST):
        raise locked()
    sheets, sheet = {}, FoldedSheet()
    for element in markup.stream(archive.read(CONTENT))[1]:
        if element.tag == ROW:
            sheet.add(element)
            element.clear()
        elif element.tag == SHEET:
            if name := element.get(f"{TABLE}name"):  # one without is the copy kept of a linked range
                sheets[markup.restored(name)] = sheet.unfold
            sheet = FoldedSheet()
        elif element.tag == SPREADSHEET:
            return sheets
    raise unknown_format()


def _count(element: Element, attribute: str) -> int:
    return max(1, int(count)) if (count := element.get(attribute)) else 1
