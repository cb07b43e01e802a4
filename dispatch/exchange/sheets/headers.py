"""Judges the first rows of a table, to choose among separators, worksheets and the files in a zip."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from dispatch.errors import Refused
from dispatch.exchange.sheets.sheet import HEADER_DEPTH, Cell, Familiarity

GLANCE = 200  # cells of a row, and characters of a cell
CONVINCING = 2  # one known word may be a title, or data


def top(rows: Iterable[list[Cell]]) -> list[list[Cell]]:
    """The rows that could be the header. What is wrong with them can wait until their table is chosen."""
    taken: list[list[Cell]] = []
    with suppress(Refused):
        taken.extend(islice(rows, HEADER_DEPTH))
    return taken


def known(row: list[Cell], familiarity: Familiarity) -> int:
    return familiarity([cell[:GLANCE] if isinstance(cell, str) else cell for cell in row[:GLANCE]])


def most_known(rows: Iterable[list[Cell]], familiarity: Familiarity) -> int:
    """Below zero if there are no rows."""
    return max((known(row, familiarity) for row in top(filter(None, rows))), default=-1)
