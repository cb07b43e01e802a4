"""The Week page."""

from datetime import date, datetime
from itertools import zip_longest
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from dispatch.access import VIEW
from dispatch.insight import week_wording
from dispatch.insight.week import first_day, stamp
from dispatch.models import Run
from dispatch.money.calendar import MINUTE
from dispatch.planning.facts import Facts
from dispatch.planning.runs import request_plan
from dispatch.web.guard import Request, page
from dispatch.web.lists import paged, search_text

FRESH = 10 * MINUTE  # for which a week's plan is shown as it is, though things have changed


@page(VIEW, "GET", "HEAD", "POST")
def week(request: Request) -> HttpResponse:
    """It asks for a new plan by itself when it has none, or only an old one."""
    region, runs = request.region, request.region.runs.filter(kind=Run.Kind.WEEK)
    day = first_day(Facts(region))
    if request.method == "POST":
        request_plan(region, day, Run.Kind.WEEK, request.user)
        return redirect(request.get_full_path())
    latest, done = runs.defer("findings").first(), runs.filter(state=Run.State.DONE, date=day).first()
    found = done and done.findings
    has_changed = not found or found["stamp"] != stamp(region)
    is_recent = latest and latest.date == day and (latest.is_active or timezone.now() - latest.created_at < FRESH)
    context = {"run": latest, "has_changed": has_changed, "asks": has_changed and not is_recent}
    return render(request, "ahead/week.html", context | (_shown(request, found) if found else {}))


def _shown(request: Request, found: dict[str, Any]) -> dict[str, Any]:
    rows, words = found["faults"], search_text(request).casefold()
    missing = {row["fault"] for row in rows if row["misses"]}
    listed = [row for row in rows if words in f"{row['code']} {row['name']} {row['type']}".casefold()]
    listed = [row for row in listed if row["misses"]] if request.GET.get("late") else listed
    shown = paged(request, listed)
    return {
        "found": _parsed(found),
        "trend": week_wording.trend(found),
        "days": list(map(_parsed, found["days"])),
        "technicians": [(each["name"], _days_of(each)) for each in found["technicians"]],
        "missing": missing,
        "overdue": sum(row["is_overdue"] for row in rows),
        "undated": sum(row["date"] is None and row["cause"] != "under_way" for row in rows),
        "idle_minutes": sum(day["idle_minutes"] for day in found["days"]),
        "page": shown,
        "rows": [_parsed(row) | {"why": row["cause"] and week_wording.cause(row)} for row in shown],
    }


def _days_of(technician: dict[str, Any]) -> list[tuple[Any, str | None]]:
    """Each with its campaign."""
    return list(zip_longest((own and _parsed(own) for own in technician["days"]), technician.get("campaigns", ())))


def _parsed(stored: dict[str, Any]) -> dict[str, Any]:
    moments = (name for name in ("made_at", "start", "end", "finish", "due", "deadline") if stored.get(name))
    parsed: dict[str, Any] = {name: datetime.fromisoformat(stored[name]) for name in moments}
    return (
        stored
        | parsed
        | {name: date.fromisoformat(stored[name]) for name in ("date", "hold_until") if stored.get(name)}
    )
