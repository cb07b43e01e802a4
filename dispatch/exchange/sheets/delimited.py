"""CSV, with any of the usual separators."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.formulas import unguard
from dispatch.exchange.sheets import headers
from dispatch.exchange.sheets.sheet import MOST_BYTES, Cell, Familiarity, Sheet, collect

SEPARATORS = ",;\t|"
DECLARED = re.compile(r'"?sep=(.)"?[ ,;\t]*(?=[\r\n])', re.IGNORECASE)
KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how people stop a spreadsheet from dropping leading zeros
SAMPLE = 100_000  # characters from which the separator is told
SUSPECT = 131_072  # characters in a row of several lines, beyond which it may be many rows behind a stray quote

# The limit belongs to the whole process. It is raised once and never put back, so no thread sees it change.
csv.field_size_limit(max(csv.field_size_limit(), MOST_BYTES))


def read(text: str, familiarity: Familiarity) -> Sheet:
    if declared := DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:SAMPLE], candidate, familiarity))
    return Sheet(collect(_rows(text, separator)))


def _fit(sample: str, separator: str, familiarity: Familiarity) -> tuple[int, int]:
    rows = [row for row in headers.top(_rows(sample, separator)) if len(row) > 1]
    return headers.most_known(rows, familiarity), max(Counter(map(len, rows)).values(), default=0)


def _rows(text: str, separator: str) -> Iterator[list[Cell]]:
    stream, ended = io.StringIO(text, newline=""), False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from stream
        ended = True

    reader, line, start = csv.reader(lines(), delimiter=separator, skipinitialspace=True), 0, 0
    try:
        for row in reader:
            if ended:  # the reader hands over a cell that is still open at the end of the file
                raise csv.Error
            if (end := stream.tell()) - start > SUSPECT and reader.line_num > line + 1:
                _check_quotes(text[start:end], separator)
            line, start = reader.line_num, end
            yield [_unwrapped(cell) if cell.startswith(("=", "'")) else cell for cell in map(str.strip, row)]
    except csv.Error:
        raise Refused(_("A quotation mark on line %s is never closed.") % (line + 1)) from None


def _check_quotes(row: str, separator: str) -> None:
    """A mark that really closes a cell is followed by a separator. One that opens a later cell is not."""
    next(csv.reader(io.StringIO(row, newline=""), delimiter=separator, skipinitialspace=True, strict=True))


def _unwrapped(text: str) -> str:
    return kept[1] if (kept := KEPT_AS_TEXT.fullmatch(text)) else unguard(text)
