"""CSV, with any of the usual separators."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.formulas import unguard
from dispatch.exchange.sheets.sheet import HEADER_DEPTH, Cell, Sheet, collect

SEPARATORS = ",;\t|"
DECLARED = re.compile(r'"?sep=(.)"?[ ,;\t]*(?=[\r\n])', re.IGNORECASE)
KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how people stop a spreadsheet from dropping leading zeros


def read(text: str, familiarity: Callable[[list[Cell]], int]) -> Sheet:
    if declared := DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:100_000], candidate, familiarity))
    return Sheet(collect(_rows(text, separator)))


def _fit(sample: str, separator: str, familiarity: Callable[[list[Cell]], int]) -> tuple[int, int]:
    rows: list[list[Cell]] = []
    with suppress(Refused):  # the sample may end inside a quoted cell
        rows.extend(islice(_rows(sample, separator), HEADER_DEPTH))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max((familiarity(row) for row in rows if len(row) > 1), default=0), max(widths.values(), default=0)


def _rows(text: str, separator: str) -> Iterator[list[Cell]]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.StringIO(text, newline="")
        ended = True

    reader, line = csv.reader(lines(), delimiter=separator, skipinitialspace=True), 0
    try:
        for row in reader:
            if ended:  # the reader hands over a cell that is still open at the end of the file
                raise csv.Error
            line = reader.line_num
            yield [_cell(cell.strip()) for cell in row]
    except csv.Error:
        raise Refused(_("A quotation mark on line %s is never closed.") % (line + 1)) from None


def _cell(text: str) -> str:
    if text[:1] == "=" and (kept := KEPT_AS_TEXT.fullmatch(text)):
        return kept[1]
    return unguard(text)
