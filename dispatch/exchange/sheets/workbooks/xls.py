"""XLS, the format of Excel before 2007."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

import olefile
from python_calamine import CalamineWorkbook

from dispatch.exchange.sheets.refusals import locked, unknown_format
from dispatch.exchange.sheets.sheet import Cell, check_gaps
from dispatch.exchange.sheets.workbooks.merges import Merge
from dispatch.exchange.sheets.workbooks.workbook import NumberedRow, Worksheet, Worksheets

OLE = b"\xd0\xcf\x11\xe0"
PAIR = struct.Struct("<HH")
END, PASSWORD, RUN_OF_NUMBERS = 0x000A, 0x002F, 0x00BD
VALUES = {0x0006, RUN_OF_NUMBERS, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E}  # each begins with row and column


def worksheets(content: bytes) -> Worksheets:
    # On opening, calamine builds every sheet as a full rectangle, so they are measured first.
    check_gaps(0, sum(_areas(_book_stream(content))))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: partial(_worksheet, book, name) for name in book.sheet_names}


def _book_stream(content: bytes) -> bytes:
    """Word files, and XLSX files that have a password, come in the same container."""
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        if container.exists("EncryptedPackage"):
            raise locked()
        for name in filter(container.exists, ("Workbook", "Book")):
            return bytes(container.openstream(name).read())
    raise unknown_format()


def _areas(stream: bytes) -> Iterator[int]:
    height = width = 0
    for kind, start, size in _records(stream):
        if kind in VALUES:
            row, column = PAIR.unpack_from(stream, start)
            count = (size - 6) // 6 if kind == RUN_OF_NUMBERS else 1
            height, width = max(height, row + 1), max(width, column + count)
        elif kind == END:
            yield height * width
            height = width = 0
        elif kind == PASSWORD:
            raise locked()
    yield height * width


def _records(stream: bytes) -> Iterator[tuple[int, int, int]]:
    """The kind of each, and where its body starts, and how long that is."""
    at = 0
    while at + PAIR.size <= len(stream):
        kind, size = PAIR.unpack_from(stream, at)
        yield kind, at + PAIR.size, size
        at += PAIR.size + size


def _worksheet(book: CalamineWorkbook, name: str) -> Worksheet:
    sheet = book.get_sheet_by_name(name)
    merges = [Merge(top, bottom, left) for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ()]
    return Worksheet(_rows(sheet.to_python(skip_empty_area=False)), merges)


def _rows(rows: list[list[Any]]) -> Iterator[NumberedRow]:
    return ((number, list(map(_cell, row))) for number, row in enumerate(rows) if row.count("") < len(row))


def _cell(value: Cell) -> Cell:
    return str(value).strip() if isinstance(value, str | bool) else value
