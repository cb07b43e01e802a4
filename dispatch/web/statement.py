"""The monthly statement: its page, its printable sheet and its workbook."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from dispatch.access import ADMINISTER, VIEW
from dispatch.errors import Refused
from dispatch.exchange.statements import AMOUNTS, to_workbook
from dispatch.money import statement as statements
from dispatch.money.calendar import DAY, next_month
from dispatch.money.lines import Line, month_name
from dispatch.web.downloads import download
from dispatch.web.guard import Request, explaining, page
from dispatch.web.lists import paged, search_text

TOTALS = (*AMOUNTS, "lanes", "down_minutes", "excused_minutes", "missed", "deductions")


@page(VIEW)
def statement(request: Request) -> HttpResponse:
    found, words = statements.statement(request.region, month := _month(request)), search_text(request).casefold()
    lines = [line for line in found.lines if words in f"{line.code} {line.name}".casefold()]
    context = {
        "page": paged(request, sorted(lines, key=_plainness)),
        "before": month_name(month - DAY),
        "after": month_name(next_month(month)),
    }
    return render(request, "statement/page.html", _context(found) | context)


@page(VIEW)
def sheet(request: Request) -> HttpResponse:
    return render(request, "statement/sheet.html", _context(statements.statement(request.region, _month(request))))


@page(VIEW)
def workbook(request: Request) -> HttpResponse:
    found = statements.statement(request.region, _month(request))
    return download(request.region, to_workbook(found), f"statement-{month_name(found.month)}", "xlsx")


@page(ADMINISTER, "POST")
def close(request: Request) -> HttpResponse:
    name = month_name(month := _month(request))
    with explaining(request):
        statements.close_month(request.region, month, request.user)
        messages.success(request, _("%s is closed.") % name)
    return redirect(reverse("statement", args=(request.region.slug,), query={"month": name}))


def _month(request: Request) -> date:
    try:
        text = request.GET.get("month")
        return statements.parse_month(text) if text else statements.last_month(request.region)
    except Refused:
        raise Http404 from None


def _context(found: statements.Statement) -> dict[str, Any]:
    totals = {name: found.total(name) for name in TOTALS} | {"availability": found.availability}
    is_adjusted = any(line.adjustments for line in found.lines)
    return {"statement": found, "month": month_name(found.month), "totals": totals, "is_adjusted": is_adjusted}


def _plainness(line: Line) -> tuple[bool, int, float]:
    """Those that need looking at come first."""
    return not line.adjustments, -line.deductions, -line.down_minutes - line.excused_minutes
