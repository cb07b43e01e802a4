"""Coordinates as decimals, in degrees and minutes, or as a pair in one cell."""

import re
import unicodedata
from contextlib import suppress
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from dispatch.exchange.cells.numbers import SIMPLE, number
from dispatch.exchange.cells.words import quoted
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell

PART = r"\d+(?:[.,]\d+)?"
ANGLE = re.compile(
    rf"(?P<before>[NSEWOL])?\s*(?P<sign>[+-])?\s*(?P<degrees>{PART})\s*[°d: ]?\s*"
    rf"(?:(?<=[°d: ])(?P<minutes>{PART})\s*[':m ]?\s*(?:(?<=[':m ])(?P<seconds>{PART})\s*(?:\"|'')?)?)?"
    r"\s*(?P<after>[NSEWOL])?"
)
WKT = re.compile(
    r"(?:SRID=(\d+);)?\s*(?:MULTI)?POINT\s*Z?M?\s*\(+\s*([^\s()]+)\s+([^\s()]+)(?:\s+[^\s(),]+)*\s*\)+", re.IGNORECASE
)
SEPARATORS = (
    r"\s*[;/|]\s*",
    r",\s+",
    r"(?<=[NS])[\s,]*(?=[\d-])|(?<=[EWOL])[\s,]*(?=[\d-])",
    r"[\s,]+(?=[NSEWOL]\s?\d)",
    r"\s+",
    ",",
    r"(?<=[\"'])\s+(?=-?\d+°)",
)
SIGNS = str.maketrans({"º": "°", "˚": "°", "′": "'", "’": "'", "´": "'", "″": '"', "”": '"', "−": "-", "–": "-"})


class Pair(NamedTuple):
    first: float
    second: float
    order: Literal["lat-lon", "lon-lat"]
    certain: bool  # the order is stated by the cell, and is not just the custom for its spelling
    epsg: int | None = None


def angle(cell: Cell) -> tuple[float, str]:
    """The value, and the compass letter if it has one. O is west and L is east, as in Portuguese."""
    if isinstance(cell, str) and SIMPLE.fullmatch(cell):
        return float(cell), ""
    with suppress(BadRow):
        return number(cell, "," if isinstance(cell, str) and "." not in cell else "."), ""
    parts = ANGLE.fullmatch(_tidy(str(cell)))
    if parts and not (parts["before"] and parts["after"]):
        degrees, minutes, seconds = (
            float((parts[name] or "0").replace(",", ".")) for name in ("degrees", "minutes", "seconds")
        )
        letter = parts["before"] or parts["after"] or ""
        if max(minutes, seconds) < 60 and (degrees.is_integer() or not parts["minutes"]):
            value = degrees + minutes / 60 + seconds / 3600
            return -value if parts["sign"] == "-" or letter in ("S", "W", "O") else value, letter
    raise BadRow(_("%s is not a coordinate") % quoted(cell))


def pair(cell: Cell) -> Pair:
    text = _tidy(str(cell))
    with suppress(BadRow):
        if point := WKT.fullmatch(text):
            return Pair(angle(point[2])[0], angle(point[3])[0], "lon-lat", True, int(point[1]) if point[1] else None)
    bracketed = re.search(r"[(\[]\s*([^()\[\]]*?)\s*[)\]]$", text)  # city portals put an address before it
    for separator in SEPARATORS:
        halves = re.split(separator, bracketed[1] if bracketed else text)
        with suppress(ValueError):  # not two halves, or not coordinates
            (first, letter), (second, _letter) = map(angle, halves)
            if letter:
                return Pair(first, second, "lat-lon" if letter in "NS" else "lon-lat", True)
            # People write "lat, lon"; software writes "(x y)" and "[x, y]".
            as_software = bracketed is not None and (separator == r"\s+" or text.endswith("]"))
            return Pair(first, second, "lon-lat" if as_software else "lat-lon", False)
    raise BadRow(_("%s is not a pair of coordinates") % quoted(cell))


def _tidy(text: str) -> str:
    tidied = unicodedata.normalize("NFKC", text.translate(SIGNS)).strip()
    return re.sub(r"(?<![A-Za-z])[nsewol](?![A-Za-z])", lambda letter: letter[0].upper(), tidied)
