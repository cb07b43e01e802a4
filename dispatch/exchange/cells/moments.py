"""Dates, with or without a time, in the usual spellings of English, Portuguese, Spanish and French."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time
from functools import cache, lru_cache

from babel.dates import get_month_names
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells.clocks import CLOCK, after_epoch, found_time
from dispatch.exchange.cells.weekdays import weekday
from dispatch.exchange.cells.words import LANGUAGES, plain, quoted, shown
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell
from dispatch.models.fields import YEARS

MONTHS = 12
DAY_AND_MONTH = re.compile(r"(?<![\d/.:-])(\d{1,2})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)")
# Python's own reader takes more, and makes a fraction of an hour of "20.30".
ISO = re.compile(r"\d{4}-?\d\d-?\d\d([T ]\d\d(:\d\d(:\d\d([.,]\d+)?)?|\d\d(\d\d)?)?(Z|[+-][\d:]+)?)?")
DOTTED_TIME = re.compile(r"(?<=\d)(?:[t_-]|,? )(\d{1,2})[.,](\d\d)(?:\.(\d\d)(?:\.\d+)?)?(?=\s?(?:h|[ap]\.?m\.?)?$)")
RUN_TOGETHER = re.compile(r"((?:19|20)\d{6})(\d\d|\d{4}|\d{6})")  # as Unix times these would lie after 2030
NEVER = re.compile(r"0+$|.*\b(0000|0001|1753|1899|190[01]|1969|1970|2999|3000|9999)\b|99991231$")
FILLERS = {"de", "del", "of", "at", "as", "a", "las", "le", "t", "feira", "st", "nd", "rd", "th", "er", "o", *"年月日"}


def date_order(cells: Iterable[Cell]) -> str:
    """Whether day or month comes first, as shown by any date that only one of them fits. "" if it does not matter."""
    shown_by, doubtful = {}, None
    for cell in cells:
        if isinstance(cell, str) and not cell[:4].isdigit() and (parts := DAY_AND_MONTH.search(cell)):
            first, second = int(parts[1]), int(parts[3])
            if is_never(cell):
                continue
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
    try:
        if (value := _moment(cell, order)).year in YEARS:
            return value
    except (ValueError, OverflowError):
        pass
    raise BadRow(_("%s is not a date") % quoted(cell))


def is_never(cell: Cell) -> bool:
    """Whether it is what a database writes where there is no date: zeros, an epoch, or the end of time."""
    if isinstance(cell, time):  # a spreadsheet's day zero
        return cell == time()
    return bool(NEVER.match(re.sub(r"[T ]\d\d?:.*", "", shown(cell))))


def month(cell: Cell) -> int:
    text = plain(shown(cell))
    if number := int(text) if text.isdecimal() and len(text) < 3 else _months().get(text):
        return number
    raise BadRow(_("%s is not a month") % quoted(cell))


def year_and_month(cell: Cell) -> date:
    """The first day of 2026-09, 09/2026 or Sep-26."""
    if parts := re.fullmatch(r"((?:19|20)\d\d)[-/](\d\d?)", shown(cell)):
        year, name = parts.groups()
    elif parts := re.fullmatch(r"(\d\d?(?=\W\d{4})|[^\W\d]+)[-/ ](?:20)?(\d\d)", shown(cell)):
        year, name = f"20{parts[2]}", parts[1]
    if not parts or month(name) > 12:
        raise BadRow(_("%s is not a month") % quoted(cell))
    return date(int(year), month(name), 1)


def _moment(cell: Cell, order: str) -> datetime:
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    text = unicodedata.normalize("NFKC", shown(cell))
    if ISO.fullmatch(text):
        return datetime.fromisoformat(text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return after_epoch(text)
    if parts := RUN_TOGETHER.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat("T".join(parts.groups()))
    if unix := re.fullmatch(r"(\d{10})(\.\d+|\d{3})?|/Date\((\d{10})\d{3}[+\-\d]*\)/", text):
        return datetime.fromtimestamp(int(unix[1] or unix[3]), UTC)
    if not (found := CLOCK.search(text := text.lower())) and len(re.findall(r"\d+", text)) > len("dmy"):
        found = CLOCK.search(text := DOTTED_TIME.sub(lambda at: f" {at[1]}:{at[2]}:{at[3] or '00'}", text))
    day = _date(text.replace(found[0], " ") if found else text, order)
    return datetime.combine(day, found_time(found) if found else time())


@lru_cache(maxsize=4096)
def _date(text: str, order: str) -> date:
    tokens = re.findall(r"\d+|[^\W\d]+", plain(text))
    numbers, months = [token for token in tokens if token.isdigit()], [_months()[t] for t in tokens if t in _months()]
    if any(not (token.isdigit() or token in FILLERS or token in _months() or weekday(token)) for token in tokens):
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


@cache
def _months() -> dict[str, int]:
    names = (get_month_names(width, locale=code) for code in LANGUAGES for width in ("wide", "abbreviated"))
    return {plain(name): number for table in names for number, name in table.items()}
