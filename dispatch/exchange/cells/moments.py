"""Dates and times in the usual spellings of English, Portuguese, Spanish and French."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache, lru_cache

from babel.dates import get_day_names, get_month_names
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells.words import plain, quoted
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell
from dispatch.models.fields import YEARS

LANGUAGES = ("en", "pt", "es", "fr")
SPREADSHEET_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001
MONTHS = 12
DAY_AND_MONTH = re.compile(r"(?<![\d/.:-])(\d{1,2})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)")
CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2})(?:\s?[:h]\s?(?P<minute>\d{2})(?::(?P<second>\d{2})(?:[.,](?P<fraction>\d+))?)?(?:h|min)?"
    r"|h|(?=\s?[ap]\.?\s?m\b))\s?(?:(?P<half>[ap])\.?\s?m\b\.?)?"
    r"\s?(?P<zone>z\b|(?:utc|gmt)?[+-]\d{1,2}(?::?\d{2})?$|utc|gmt)?"
)
FILLERS = {
    "de",
    "del",
    "of",
    "at",
    "as",
    "a",
    "las",
    "le",
    "t",
    "feira",
    "st",
    "nd",
    "rd",
    "th",
    "er",
    "o",
    "年",
    "月",
    "日",
}


def date_order(cells: Iterable[Cell]) -> str:
    """Whether day or month comes first, as shown by any date that only one of them fits. "" if it does not matter."""
    shown_by, doubtful = {}, None
    for cell in cells:
        if isinstance(cell, str) and (parts := DAY_AND_MONTH.search(cell)):
            first, second = int(parts[1]), int(parts[3])
            if (first > MONTHS) != (second > MONTHS):
                shown_by["dmy" if first > MONTHS else "mdy"] = cell
            elif first != second and first <= MONTHS:
                doubtful = doubtful or cell
    if len(shown_by) > 1:
        examples = {order: quoted(cell) for order, cell in shown_by.items()}
        raise Refused(_("%(dmy)s has the day first and %(mdy)s the month. State the date order.") % examples)
    if doubtful and not shown_by and re.search(r"\d\.\d+\.\d", doubtful):
        return "dmy"  # nobody puts the month first with dots
    if doubtful and not shown_by:
        raise Refused(
            _("%s could have the day or the month first. State the date order: dmy or mdy.") % quoted(doubtful)
        )
    return next(iter(shown_by), "")


def moment(cell: Cell, order: str) -> datetime:
    """Naive unless the cell gives an offset. A date alone is its midnight."""
    with suppress(ValueError, OverflowError):
        if (value := _moment(cell, order)).year in YEARS:
            return value
    raise BadRow(_("%s is not a date") % quoted(cell))


def has_clock(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(CLOCK.search(cell.lower()))
    return isinstance(cell, datetime) or (isinstance(cell, float) and not cell.is_integer())


@lru_cache(maxsize=2048)
def clock(cell: Cell) -> time:
    """From 08:00, 8h, 8:00 AM, 0800, 8, a range that starts with one of those, or a spreadsheet's part of a day."""
    if isinstance(cell, datetime | time):
        return cell if isinstance(cell, time) else cell.time()
    with suppress(ValueError, OverflowError):
        if isinstance(cell, timedelta):
            return _rounded(SPREADSHEET_EPOCH + cell).time()
        text = unicodedata.normalize("NFKC", str(cell)).lower().removesuffix(".0")
        if re.fullmatch(r"0[.,]\d{3,}", text) or (isinstance(cell, float) and 0 < cell < 1):
            return _rounded(SPREADSHEET_EPOCH + timedelta(days=float(text.replace(",", ".")))).time()
        if bare := re.fullmatch(r"(\d{1,2})(?:\.?(\d{2}))?", text):
            text = f"{bare[1]}:{bare[2] or '00'}"
        if found := CLOCK.fullmatch(re.sub(r"\s*(-|–| to | a | às | à ).*", "", text)):
            return _clock(found).replace(tzinfo=None)
    raise BadRow(_("%s is not a time of day") % quoted(cell))


def weekday(word: str) -> int | None:
    return _weekdays().get(plain(word).removesuffix(" feira"))


def _moment(cell: Cell, order: str) -> datetime:
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    text = unicodedata.normalize("NFKC", str(cell))
    with suppress(ValueError):
        return datetime.fromisoformat(text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return _rounded(SPREADSHEET_EPOCH + timedelta(days=float(text.replace(",", "."))))
    if re.fullmatch(r"\d{10}(\d{3})?", text):
        return datetime.fromtimestamp(int(text[:10]), UTC)
    found = CLOCK.search(text := text.lower())
    day = _date(text.replace(found[0], " ") if found else text, order)
    return datetime.combine(day, _clock(found) if found else time())


@lru_cache(maxsize=2048)
def _date(text: str, order: str) -> date:
    tokens = re.findall(r"\d+|[^\W\d]+", plain(text))
    numbers, months = [token for token in tokens if token.isdigit()], [_months()[t] for t in tokens if t in _months()]
    if any(not (token.isdigit() or token in FILLERS or token in _months() or token in _weekdays()) for token in tokens):
        raise ValueError
    year_first = bool(numbers) and len(numbers[0]) == len("2026")
    if months and len(numbers) == len(("day", "year")):  # "mar" may be a Tuesday, so the last name is the month
        (year, day), month = map(int, numbers if year_first else reversed(numbers)), months[-1]
    elif year_first:
        year, month, day = map(int, numbers)
    else:
        day, month, year = map(int, numbers)
        day, month = (month, day) if order == "mdy" else (day, month)
    return date(year + 2000 if year < 100 else year, month, day)


def _clock(found: re.Match[str]) -> time:
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"] and hour <= MONTHS:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    zone = None
    if found["zone"]:
        offset = re.search(r"([+-])(\d{1,2}?):?(\d{2})?$", found["zone"])
        span = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)) if offset else timedelta()
        zone = timezone(-span if offset and offset[1] == "-" else span)
    micro = int((found["fraction"] or "")[:6].ljust(6, "0"))
    return time(0 if (hour, minute, found.start()) == (24, 0, 0) else hour, minute, second, micro, zone)


def _rounded(value: datetime) -> datetime:
    return (value + timedelta(milliseconds=500)).replace(microsecond=0)


@cache
def _months() -> dict[str, int]:
    names = (get_month_names(width, locale=code) for code in LANGUAGES for width in ("wide", "abbreviated"))
    return {plain(name): number for table in names for number, name in table.items()}


@cache
def _weekdays() -> dict[str, int]:
    names = (get_day_names(width, locale=code) for code in LANGUAGES for width in ("wide", "abbreviated"))
    return {plain(name).removesuffix(" feira"): number + 1 for table in names for number, name in table.items()}
