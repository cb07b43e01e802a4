"""Times of day, and ranges of them."""

import re
import unicodedata
from contextlib import suppress
from datetime import datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from dispatch.exchange.cells.words import quoted
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell

SPREADSHEET_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001
NOON, DAY_MINUTES = 12, 1440
CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2})(?:\s?[:h]\s?(?P<minute>\d{2})(?::(?P<second>\d{2})(?:[.,](?P<fraction>\d+))?)?(?:h|min)?"
    r"|h|(?=\s?[ap]\.?\s?m\b))\s?(?:(?P<half>[ap])\.?\s?m\b\.?)?"
    r"\s?(?P<zone>z\b|(?:utc|gmt)?\s?[+-]\d{1,2}(?::?\d{2})?(?: utc)?$|utc|gmt)?"
)
DATED = re.compile(r"\d{1,4}([/.-])\d\d?\1\d{1,4}[t ]?")
UNTIL = re.compile(r"\s*[-–—~]\s*|\s+(?:to|till|until|a|as|às|à|até|hasta)\s+")


class Span(NamedTuple):
    start: time
    end: time | None  # if the cell gives a range

    @property
    def minutes(self) -> int:
        return minutes_between(self.start, self.end) if self.end else 0


def clock(cell: Cell) -> time:
    """From 08:00, 8h, 8:00 AM, 0800, 8, a range that starts with one of those, or a spreadsheet's part of a day."""
    return span(cell).start


@lru_cache(maxsize=4096)
def span(cell: Cell) -> Span:
    if isinstance(cell, datetime | time):
        return Span(cell if isinstance(cell, time) else cell.time(), None)
    with suppress(ValueError, OverflowError):
        if isinstance(cell, timedelta):
            return Span(rounded(SPREADSHEET_EPOCH + cell).time(), None)
        text = unicodedata.normalize("NFKC", str(cell)).lower().removesuffix(".0")
        if re.fullmatch(r"0[.,]\d{3,}", text) or (isinstance(cell, float) and 0 < cell < 1):
            return Span(after_epoch(text).time(), None)
        if dated := DATED.match(text):  # some systems put a date, any date, before a time of day
            return Span(_one(text[dated.end() :])[0], None)
        return _range(*UNTIL.split(re.sub(r"^(from|das?|de)\s+", "", text), maxsplit=1))
    raise BadRow(_("%s is not a time of day") % quoted(cell))


def minutes_between(start: time, end: time) -> int:
    """Forwards, through midnight if need be."""
    return (60 * (end.hour - start.hour) + end.minute - start.minute) % DAY_MINUTES


def found_time(found: re.Match[str]) -> time:
    """Of a match of `CLOCK`."""
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"] and hour <= NOON:
        hour = hour % NOON + (NOON if found["half"] == "p" else 0)
    micro = int((found["fraction"] or "")[:6].ljust(6, "0"))
    hour = 0 if (hour, minute, found.start()) == (24, 0, 0) else hour
    return time(hour, minute, second, micro, offset(found["zone"]) if found["zone"] else None)


def offset(text: str) -> timezone:
    """From Z, UTC, -03:00 or GMT+1."""
    parts = re.search(r"([+-])\s?(\d{1,2}?):?(\d{2})?(?!\d|:)", text)
    ahead = timedelta(hours=int(parts[2]), minutes=int(parts[3] or 0)) if parts else timedelta()
    return timezone(-ahead if parts and parts[1] == "-" else ahead)


def after_epoch(days: str) -> datetime:
    return rounded(SPREADSHEET_EPOCH + timedelta(days=float(days.replace(",", "."))))


def rounded(value: datetime) -> datetime:
    return (value + timedelta(milliseconds=500)).replace(microsecond=0)


def _range(first: str, last: str = "") -> Span:
    """In "5:00-6:00 PM" the start is in whichever half of the day makes the range shorter."""
    start, has_half = _one(first)
    with suppress(ValueError):
        end, end_has_half = _one(last)
        if end_has_half and not has_half and start.hour <= NOON:
            halves = (start.replace(hour=start.hour % NOON + half) for half in (0, NOON))
            start = min(halves, key=lambda each: minutes_between(each, end) or DAY_MINUTES)
        return Span(start, end)
    return Span(start, None)


def _one(text: str) -> tuple[time, bool]:
    text = re.sub(r"^(\d{1,2})(?:[.,]?(\d{2}))?(?![\d:h]| [:h])", lambda bare: f"{bare[1]}:{bare[2] or '00'}", text)
    if not (found := CLOCK.fullmatch(re.sub(r"\s?(hs|hrs?)$", "", text))):
        raise ValueError
    return found_time(found).replace(tzinfo=None), bool(found["half"])
