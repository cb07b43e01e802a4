from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.errors import Refused

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 200_000_000
MOST_ROWS = 250_000
MOST_CELLS = 10_000_000
HEADER_DEPTH = 30  # rows among which the header is looked for

Cell = str | float | date | time | timedelta  # an empty cell is ""


@dataclass
class Sheet:
    rows: list[list[Cell]]
    keyed: bool = False  # made from features, so the first row is the header, and rows are numbered from the next
    epsg: int | None = None
    notes: list[str] = field(default_factory=list)


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise Refused(_("The file is over %s MB. Split it and import the parts.") % (MOST_BYTES // 10**6))


def check_rows(rows: int, cells: int = 0) -> None:
    if rows > MOST_ROWS + HEADER_DEPTH or cells > MOST_CELLS:
        limits = {"rows": display.number(MOST_ROWS), "cells": display.number(MOST_CELLS)}
        raise Refused(_("The file has over %(rows)s rows or %(cells)s cells. Split it and import the parts.") % limits)


def collect(rows: Iterable[list[Cell]]) -> list[list[Cell]]:
    """Takes rows until the limits are passed. Blank ones keep their place but are not counted."""
    taken, filled, cells = [], 0, 0
    for row in rows:
        while row and row[-1] == "":
            row.pop()
        filled, cells = filled + bool(row), cells + len(row) + 1
        check_rows(filled, cells)
        taken.append(row)
    return taken
