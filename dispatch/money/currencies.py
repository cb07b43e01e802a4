"""The currency that each country pays in."""

from functools import cache

from babel import Locale
from babel.numbers import get_territory_currencies


@cache
def by_country() -> dict[str, str]:
    tender = {country: get_territory_currencies(country) for country in map(str, Locale("en").territories)}
    return {country: _own(country, codes) for country, codes in tender.items() if codes}


def _own(country: str, codes: list[str]) -> str:
    """Where a neighbour's money is tender too, the country's own is the one that begins with its code."""
    return next((code for code in reversed(codes) if code.startswith(country)), codes[-1])
