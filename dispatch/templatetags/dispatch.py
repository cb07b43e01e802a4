"""Filters and tags that every template has."""

from datetime import date, datetime
from typing import Any

from django import template
from django.utils.safestring import mark_safe
from django.utils.translation import gettext

from dispatch import access, display
from dispatch.models import Plan, Region, Run
from dispatch.operations.health import is_served
from dispatch.operations.setup import progress
from dispatch.planning import wording
from dispatch.work import records

register = template.Library()

register.filter("precise", display.precise)
register.filter("month", display.month)
register.filter("violation", wording.violation)
register.filter("proof", wording.proof)
register.filter("scope", wording.scope)
register.filter("move", wording.move)
register.filter("notices", wording.notices)
register.filter("travel_source", wording.travel_source)
register.filter("contents", lambda tap: " ".join(records.contents(tap)))
register.filter("translated", lambda message: gettext(message) if message else "")


@register.filter
def money(amount: float | None, currency: str) -> str:
    return "–" if amount is None else display.money(amount, currency)


@register.filter
def cents(amount: int, currency: str = "") -> str:
    return display.money(amount / 100, currency)


@register.filter
def hours(minutes: float, decimals: int = 2) -> str:
    return display.number(minutes / 60, decimals)


@register.filter
def hourly(per_minute: float, currency: str) -> str:
    return display.money(60 * per_minute, currency)


@register.filter
def number(value: float | None, decimals: int = 0) -> str:
    return "–" if value is None else display.number(value, decimals)


@register.filter
def percent(share: float | None, decimals: int = 1) -> str:
    return "–" if share is None else display.percent(share, decimals)


@register.filter
def magnitude(value: float | None) -> float | None:
    return None if value is None else abs(value)


@register.filter
def day(value: date, style: str = "medium") -> str:
    return display.day(value, style)


@register.filter
def clock(value: datetime | None) -> str:
    return display.clock(value) if value else "–"


@register.filter
def moment(value: datetime | None) -> str:
    return display.moment(value) if value else "–"


@register.filter
def may(role: Any, action: str) -> bool:
    return role in {"administer": access.ADMINISTER, "dispatch": access.DISPATCH, "view": access.VIEW}[action]


@register.filter
def regions(user: Any) -> Any:
    return access.regions_for(user)


@register.simple_tag
def steps_left(region: Region, role: Any) -> int:
    """Of the set-up, for those who can take them. Invented data needs none."""
    return progress(region).left if role in access.ADMINISTER and not region.invented else 0


@register.filter
def crew_costs(costs: Any) -> list[tuple[Any, ...]]:
    return wording.crew_costs(costs)


@register.filter
def prioritised(plan: Plan) -> bool:
    return any(info.multiplier != 1 for info in plan.snapshot.job_info.values())


@register.filter
def unattended(run: Run) -> bool:
    return run.state == Run.State.QUEUED and not is_served(run)


@register.simple_tag(takes_context=True)
def current(context: template.Context, pages: str) -> str:
    """Marks a link while one of these pages is shown."""
    is_shown = context["request"].resolver_match.url_name in pages.split()
    return mark_safe('aria-current="page"') if is_shown else ""
