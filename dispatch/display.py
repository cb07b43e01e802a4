"""Money, numbers and dates as the reader's language writes them."""

from collections.abc import Sequence
from datetime import date, datetime, tzinfo
from functools import lru_cache

from babel import dates, numbers
from django.utils import timezone
from django.utils.translation import get_language, to_locale

# Babel is slow, and each redrawing of a board shows nearly the same amounts and days as the last.
_currency = lru_cache(10_000)(numbers.format_currency)
_decimal = lru_cache(10_000)(numbers.format_decimal)
_date = lru_cache(1000)(dates.format_date)


def money(amount: float, currency: str) -> str:
    amount = round(amount, 2) + 0.0  # never "-0.00"
    return _currency(amount, currency, locale=locale()) if currency else number(amount, 2)


def number(value: float, decimals: int = 0) -> str:
    return _decimal(round(value, decimals) + 0.0, f"#,##0.{'0' * decimals}".rstrip("."), locale())


def precise(value: float) -> str:
    """As many decimals as the value has, up to six."""
    return numbers.format_decimal(value, "#,##0.######", locale())


def percent(share: float, decimals: int = 1) -> str:
    return f"{number(100 * share, decimals)}%"


def day(value: date, style: str = "medium") -> str:
    return _date(value, style, locale())


def clock(value: datetime, zone: tzinfo | None = None) -> str:
    """To the nearest minute, in the active time zone unless another is given."""
    local = datetime.fromtimestamp(value.timestamp() + 30, zone or timezone.get_current_timezone())
    return f"{local.hour:02}:{local.minute:02}"


def moment(value: datetime, zone: tzinfo | None = None) -> str:
    local = timezone.localtime(value, zone)
    return f"{day(local.date())} {local:%H:%M}"


def month(value: date) -> str:
    return dates.format_skeleton("yMMMM", value, locale=locale())


def some(names: Sequence[str], most: int = 10) -> str:
    return ", ".join(names[:most]) + (f", … ({number(len(names))})" if len(names) > most else "")


def locale() -> str:
    return to_locale(get_language() or "en")
