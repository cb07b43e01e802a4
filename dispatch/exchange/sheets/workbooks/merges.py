"""Gives the value of cells that are merged down a column to each of their rows."""

from itertools import islice
from typing import NamedTuple

from dispatch.exchange.sheets import headers
from dispatch.exchange.sheets.sheet import HEADER_DEPTH, Cell, Familiarity, check_rows


class Merge(NamedTuple):
    """Counted from 0. Only the first column matters: nothing is copied across."""

    top: int
    bottom: int
    column: int


def fill_down(rows: list[list[Cell]], merges: list[Merge], familiarity: Familiarity) -> None:
    """Titles and headers stay as they are. So do blank rows, which merely make the row above look taller."""
    merges = [merge for merge in merges if merge.bottom > merge.top and _value(rows, merge) != ""]
    if not merges:
        return
    header = _header(rows, familiarity)
    merges = [merge._replace(bottom=min(merge.bottom, len(rows) - 1)) for merge in merges if merge.top > header]
    _check_size(merges)
    for merge in merges:
        value = _value(rows, merge)
        for row in filter(None, rows[merge.top + 1 : merge.bottom + 1]):
            row += [""] * (merge.column + 1 - len(row))
            row[merge.column] = value


def _value(rows: list[list[Cell]], merge: Merge) -> Cell:
    return rows[merge.top][merge.column] if merge.top < len(rows) and merge.column < len(rows[merge.top]) else ""


def _header(rows: list[list[Cell]], familiarity: Familiarity) -> int:
    """Its place, or -1 if no row is plainly the header."""
    filled = islice((at for at, row in enumerate(rows) if row), HEADER_DEPTH)
    known = {at: headers.known(rows[at], familiarity) for at in filled}
    best = max(known, key=known.__getitem__)
    return best if known[best] >= headers.CONVINCING else -1


def _check_size(merges: list[Merge]) -> None:
    """Ranges that overlap could fill the same cells without end, and one far to the right widens all its rows."""
    check_rows(0, sum(merge.bottom - merge.top for merge in merges))
    check_rows(0, max(((merge.bottom - merge.top) * merge.column for merge in merges), default=0))
