"""One column of a table, and what its cells look like."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, time, timedelta
from functools import cached_property
from itertools import islice, pairwise

from dispatch.exchange.cells import clocks, coordinates, moments, numbers, weekdays
from dispatch.exchange.cells.words import is_nothing, shown
from dispatch.exchange.columns.header import header
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell

Rows = Sequence[tuple[int, list[Cell]]]  # numbered as in a spreadsheet

SAMPLE = 100  # filled cells that are looked at
MOST = 0.8  # of them, for a column to be taken for what they look like
FEW_KINDS = 30
LONGEST_LOOKED_AT = 200
LIKE_A_DATE = re.compile(r"\d{1,4}([/.-])\w{1,3}\1\d{2,4}|\d:\d\d.*\b(19|20)\d\d\b")
PORTAL_ROW = re.compile(r"_id|_?row_?(id|num\w*)?|objectid\w*|(ogc_)?fid|cartodb_id|index|unnamed.*|#.*")


class Column:
    def __init__(self, at: int, name: str, rows: Rows) -> None:
        self.at, self.name, self.header, self.rows = at, name, header(name), rows

    @cached_property
    def sample(self) -> list[Cell]:
        """From the whole length of the file, since a log may list what is open first."""
        spread = (cells[self.at] for _row, cells in self.rows[:: len(self.rows) // SAMPLE + 1])
        found = [cell for cell in spread if not is_nothing(cell)]
        return found if len(found) > SAMPLE // 5 else list(islice(self.filled(), SAMPLE))

    def filled(self) -> "filter[Cell]":
        return filter(lambda cell: not is_nothing(cell), (cells[self.at] for _row, cells in self.rows))

    @cached_property
    def values(self) -> set[Cell]:
        return set(self.filled())

    def share(self, test: Callable[[Cell], object]) -> float:
        """Of the sampled cells that pass. A test may also fail by raising `BadRow`."""
        return sum(passes(test, cell) for cell in self.sample) / max(1, len(self.sample))

    def mostly(self, test: Callable[[Cell], object]) -> bool:
        return self.share(test) >= MOST

    @property
    def has_few_kinds(self) -> bool:
        return len(self.values) <= FEW_KINDS

    @cached_property
    def tells_rows_apart(self) -> bool:
        return len(self.values) >= MOST * sum(1 for _cell in self.filled()) > 0

    @cached_property
    def counts_rows(self) -> bool:
        """Whether it is 1, 2, 3: a number that the next export gives to another row."""
        cells = [shown(cells[self.at]) for _row, cells in self.rows[:SAMPLE]]
        if not all(cell.isdecimal() and len(cell) < 10 and cell == str(int(cell)) for cell in cells):
            return False
        return cells[:1] in (["0"], ["1"]) and all(int(b) == int(a) + 1 for a, b in pairwise(cells))

    @property
    def is_a_portals_own(self) -> bool:
        """Open-data portals and GIS programs number the rows afresh at each export."""
        return bool(PORTAL_ROW.fullmatch(self.name.lower())) and self.mostly(is_whole)


def passes(test: Callable[[Cell], object], cell: Cell) -> bool:
    try:
        return test(cell[:LONGEST_LOOKED_AT] if isinstance(cell, str) else cell) is not False
    except BadRow:
        return False


def is_date(cell: Cell) -> bool:
    """Plainly so, which a serial number is not. It may still turn out to be an impossible one."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return not numbers.SIMPLE.fullmatch(cell) and (bool(LIKE_A_DATE.search(cell)) or passes(may_be_date, cell))


def may_be_date(cell: Cell) -> bool:
    readable = any(passes(lambda each: moments.moment(each, order), cell) for order in ("dmy", "mdy"))  # noqa: B023
    return readable or (isinstance(cell, str) and bool(LIKE_A_DATE.search(cell)))


def has_time(cell: Cell) -> bool:
    """Whether a date has a time of day. A whole hour that is marked as UTC may be only some midnight."""
    written = moments.moment(cell, "dmy" if passes(lambda each: moments.moment(each, "dmy"), cell) else "mdy")
    return bool(written.minute or written.second or (written.hour and written.tzinfo != UTC))


def is_clock(cell: Cell) -> bool:
    """Plainly so, which a bare number is not."""
    if isinstance(cell, date):  # some spreadsheets keep a time of day on their day zero
        return moments.is_never(cell)
    if isinstance(cell, str):
        is_dated = LIKE_A_DATE.match(cell) and not moments.is_never(cell)
        return bool(re.search(r"\d\s?[:hap]", cell.lower())) and not is_dated and passes(clocks.span, cell)
    return isinstance(cell, time | timedelta)


def may_be_clock(cell: Cell) -> bool:
    return isinstance(cell, date) or passes(clocks.span, cell)


def is_range(cell: Cell) -> bool:
    return clocks.span(cell).end is not None


def is_number(cell: Cell) -> bool:
    return passes(numbers.number, cell)


def is_whole(cell: Cell) -> bool:
    """Data frames write the whole numbers of a column with gaps as 2.0."""
    return shown(cell).removesuffix(".0").isdecimal()


def has_digits(cell: Cell) -> bool:
    return any(sign.isdigit() for sign in shown(cell)) and not is_date(cell)


def is_words(cell: Cell) -> bool:
    return isinstance(cell, str) and any(sign.isalpha() for sign in cell) and not is_date(cell) and not_a_pair(cell)


def is_weekday(cell: Cell) -> bool:
    return weekdays.weekday(shown(cell)) is not None


def is_pair(cell: Cell) -> bool:
    found = coordinates.pair(cell)
    return found.certain or not (found.first.is_integer() and found.second.is_integer())  # not "78,200"


def not_a_pair(cell: Cell) -> bool:
    """An address with its coordinates after it is more than a pair."""
    return not passes(is_pair, cell) or bool(re.search(r"(?!point)\b[^\W\d]{3,}", shown(cell), re.IGNORECASE))
