"""A dispatcher's own routes, as pasted codes or as the day's sheet."""

from collections.abc import Mapping

from dispatch.exchange.routing.names import Entry, Names
from dispatch.exchange.routing.sheet import from_sheet
from dispatch.models import Plan
from dispatch.planning.pricing import Orders

__all__ = ["from_pasted", "from_sheet"]


def from_pasted(plan: Plan, texts: Mapping[str, str]) -> Orders:
    """`texts` has each technician's codes, in order."""
    names = Names(plan)
    entries = [Entry(name, name, code) for name, text in texts.items() for code in names.codes_in(text)]
    return {name: [] for name in texts} | names.orders(entries)
