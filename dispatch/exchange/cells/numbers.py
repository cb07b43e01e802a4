"""Numbers with decimal points or commas, and with thousands marked in any of the usual ways."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from datetime import time, timedelta
from math import isfinite

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells.words import quoted
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell
from dispatch.models.fields import Range

AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1.234 is a little over one, or over a thousand
SIMPLE = re.compile(r"-?\d{1,15}(\.\d+)?", re.ASCII)
SPELLINGS = {
    ".": re.compile(r"[+-]?(\d+|[1-9]\d{0,2}(,\d{2,3})*,\d{3})?(\.\d*)?([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(\d+|[1-9]\d{0,2}(\.\d{3})+)?(,\d*)?([eE][+-]?\d+)?"),
}
DECORATION = re.compile(r"^(R\$|US\$|[$€£])\s*|\s*[$€£]$|(?<=\d)[ '’](?=\d{3}(?!\d))")
DURATION = re.compile(
    r"(?:(\d+(?:[.,]\d+)?)\s*(?:h|hrs?|hours?|horas?|heures?)\s*)?(?:([\d.,]+)\s*(?:m|mn|min\w*\.?)?)?"
)


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    return DECORATION.sub("", text)


def decimal_mark(cells: Iterable[Cell]) -> str:
    """The mark that these cells show to be the decimal one, or "" if none of them tells."""
    votes: Counter[str] = Counter()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            fitting = [mark for mark, spelling in SPELLINGS.items() if spelling.fullmatch(tidy(cell))]
            votes.update(fitting if len(fitting) == 1 else ())
    return votes.most_common(1)[0][0] if votes else ""


def number(cell: Cell, mark: str = ".") -> float:
    """`mark` is taken as the decimal mark only where both readings are possible."""
    value = None
    if isinstance(cell, float | int):
        value = float(cell)
    elif isinstance(cell, str) and re.search(r"^[^eE]*\d", text := tidy(cell)):
        for decimal, thousands in (".,", ",.") if mark == "." else (",.", ".,"):
            if SPELLINGS[decimal].fullmatch(text):
                value = float(text.replace(thousands, "").replace(decimal, "."))
                break
    if value is None or not isfinite(value):
        raise BadRow(_("%s is not a number") % quoted(cell))
    return value


def minutes(cell: Cell, mark: str = ".", unit: float = 1) -> float:
    """From 90, 90 min, 1:30 or 1h30. A bare number counts `unit` minutes each."""
    if isinstance(cell, timedelta):
        return cell / timedelta(minutes=1)
    if isinstance(cell, time):
        cell = f"{cell:%H:%M:%S}"
    if isinstance(cell, str):
        if clock := re.fullmatch(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?", cell):
            return 60 * int(clock[1]) + int(clock[2]) + int(clock[3] or 0) / 60
        if cell.lower() != cell.upper() and (parts := DURATION.fullmatch(cell.lower())) and any(parts.groups()):
            return 60 * number(parts[1] or "0") + number(parts[2] or "0", mark)
    return unit * number(cell, mark)


def within(value: float, limits: Range) -> float:
    if not limits.least <= value <= limits.most:
        shown = {"value": value, "least": limits.least, "most": limits.most}
        numbers = {name: display.precise(each) for name, each in shown.items()}
        raise BadRow(_("%(value)s is not between %(least)s and %(most)s") % numbers)
    return value
