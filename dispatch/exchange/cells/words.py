"""Text, and words that stand for a choice."""

import re
import unicodedata
from functools import lru_cache

from django.utils.translation import gettext as _

from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell

LANGUAGES = ("en", "pt", "es", "fr")
UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
INVISIBLE = "\u200b\u200e\u200f\u202a\u202c\ufeff"
NOTHING = {
    "",
    "-",
    "--",
    "–",
    "—",
    "na",
    "n/a",
    "#n/a",
    "#n/d",
    "n/d",
    "nd",
    "null",
    "none",
    "nan",
    "s/d",
    "\\n",
    "nat",
}
ROUNDED = re.compile(r"\d[.,]\d+e\+\d+|\de\+\d\d", re.IGNORECASE)  # what a spreadsheet makes of a long number


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower case with no accents, and single spaces between its words."""
    letters = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return " ".join(re.findall(r"[^\W_]+", letters.casefold()))


def shown(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def quoted(cell: Cell) -> str:
    """A cell as it is named in a message."""
    return f"“{printable(cell, 60)}”"


def printable(cell: Cell, most: int) -> str:
    """Short, and fit for any database and terminal."""
    short = UNPRINTABLE.sub("�", shown(cell)[: most + 1])
    return short if len(short) <= most else short[: most - 1] + "…"


def is_nothing(cell: Cell) -> bool:
    """Whether a cell that should hold a number, a date or a choice says that there is none."""
    return isinstance(cell, str) and cell.lower() in NOTHING


def text(cell: Cell, most: int, lines: bool = False) -> str:
    if isinstance(cell, str) and len(cell) <= most and cell.isascii() and cell.isprintable():
        return cell.strip()
    value = unicodedata.normalize("NFC", shown(cell)).strip(INVISIBLE).strip()
    if UNPRINTABLE.search(value):
        raise BadRow(_("%s holds a character that cannot be printed") % quoted(value))
    if len(value) > most:
        raise BadRow(_("%(value)s is longer than %(most)s characters") % {"value": quoted(value), "most": most})
    return value if lines else re.sub(r"\s*[\r\n]\s*", " ", value).replace("\xa0", " ")


def code(cell: Cell) -> str:
    if ROUNDED.fullmatch(value := text(cell, 100)):
        raise BadRow(_("%s is a long number that a spreadsheet has rounded, so the code is lost") % quoted(value))
    return value


@lru_cache(maxsize=512)
def among(stems: str) -> re.Pattern[str]:
    """Matches in full any of these words, in which a * stands for any ending."""
    return re.compile("|".join(stem.replace("*", r"\w*") for stem in stems.split()) or "(?!)")
