from datetime import date, datetime
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.access import DISPATCH, VIEW
from dispatch.campaigns import acceptance, bookings, runs, sacrifice, tasks
from dispatch.campaigns.cells import needs_text
from dispatch.campaigns.fields import FIELDS
from dispatch.campaigns.sheet import template
from dispatch.campaigns.standing import Standing
from dispatch.campaigns.workbook import to_workbook
from dispatch.errors import Refused, cleaned
from dispatch.models import Campaign, CampaignPlan
from dispatch.web.campaigns import forms, gantt
from dispatch.web.downloads import download, table_download
from dispatch.web.guard import Request, explaining, page


@page(VIEW, "GET", "HEAD", "POST")
def campaigns(request: Request) -> HttpResponse:
    form = forms.NewForm(_posted(request), request.FILES or None)
    if form.is_valid():
        try:
            made, notes = tasks.start_campaign(request.region, form.cleaned_data["name"], form.content())
        except Refused as refusal:
            form.add_error("file", str(refusal).splitlines())
        else:
            return _imported(request, made, notes)
    context = {"campaigns": request.region.campaigns.with_progress(), "form": form, "fields": FIELDS}
    return render(request, "campaigns/list.html", context)


@page(VIEW, "GET", "HEAD", "POST")
def campaign(request: Request, pk: int) -> HttpResponse:
    """A POST is a newer sheet, or asks for a plan."""
    found, data = _campaign(request, pk), _posted(request)
    is_sheet = data is not None and "sheet" in data
    sheet = forms.SheetForm(data, request.FILES) if is_sheet else forms.SheetForm()
    form = forms.PlanForm(found, None if is_sheet else data)
    try:
        if sheet.is_valid():
            notes = tasks.replace_tasks(found, sheet.content(), sheet.cleaned_data["may_remove"])
            return _imported(request, found, notes)
        if form.is_valid():
            runs.request_teams(found, *form.choices, request.user)
            return redirect(request.path)
    except Refused as refusal:
        (sheet if is_sheet else form).add_error(None, str(refusal).splitlines())
    return render(request, "campaigns/page.html", _context(request, pk) | {"form": form, "sheet": sheet})


@page(DISPATCH, "POST")
def change(request: Request, pk: int) -> HttpResponse:
    found = _campaign(request, pk)
    with explaining(request):
        match request.POST.get("action"):
            case "accept":
                acceptance.accept(found, cleaned(forms.AcceptForm(request.POST))["plan"], request.user)
                messages.success(request, _("Its teams are off repairs on their days."))
            case "price":
                runs.request_price(found, request.user)
            case "discard":
                runs.discard_draft(found)
            case "withdraw":
                acceptance.withdraw(found)
                messages.success(request, _("Its technicians are back on repairs."))
            case "rebook":
                bookings.undo_recalls(found)
            case "delete":
                runs.delete_campaign(found)
                return redirect("campaigns", request.region.slug)
    return redirect("campaign", request.region.slug, pk)


@page(DISPATCH, "POST")
def tick(request: Request, pk: int) -> HttpResponse:
    found = _campaign(request, pk)
    try:
        given = cleaned(forms.TickForm(request.POST))
        tasks.tick(found, [given["code"]], given["done"])
    except Refused as refusal:
        return HttpResponse(str(refusal), "text/plain; charset=utf-8", status=409)
    return HttpResponse(status=204)


@page(VIEW)
def download_template(request: Request, file_format: str) -> HttpResponse:
    return table_download(template(request.region), "campaign-template", file_format)


@page(VIEW)
def workbook(request: Request, pk: int) -> HttpResponse:
    found = _campaign(request, pk)
    plan = _on_show(request, list(found.plans.all()))
    content = to_workbook(found, Standing(plan) if plan else None)
    return download(request.region, content, slugify(found.name) or str(pk), "xlsx")


def _campaign(request: Request, pk: int) -> Campaign:
    return get_object_or_404(request.region.campaigns.with_progress(), pk=pk)


def _posted(request: Request) -> Any:
    if request.method != "POST":
        return None
    if request.role not in DISPATCH:
        raise PermissionDenied
    return request.POST


def _imported(request: Request, found: Campaign, notes: list[str]) -> HttpResponse:
    summary, *others = notes
    messages.success(request, summary)
    for note in others:
        messages.warning(request, note)
    return redirect("campaign", request.region.slug, found.pk)


def _on_show(request: Request, plans: list[CampaignPlan]) -> CampaignPlan | None:
    """The draft, unless there is none or the accepted one is asked for."""
    return max(plans, key=lambda plan: plan.is_accepted == ("accepted" in request.GET), default=None)


def _context(request: Request, pk: int) -> dict[str, Any]:
    found = _campaign(request, pk)
    run = runs.runs_of(found).first()  # before its plan, which it may be about to store
    standings = {plan: Standing(plan) for plan in found.plans.all()}
    context: dict[str, Any] = {
        "campaign": found,
        "run": run,
        "tasks": [(task, needs_text(task.needs)) for task in found.tasks.all()],
        "accepted": (accepted := next((each for plan, each in standings.items() if plan.is_accepted), None)),
        "recalled": bookings.coming(found).filter(is_recalled=True).select_related("technician").order_by("date"),
        "has_both": len(standings) > 1,
    }
    if plan := _on_show(request, list(standings)):
        kept = standings[plan].in_hand
        context |= {"plan": plan, "standing": standings[plan], "bars": gantt.bars(standings[plan])}
        context |= {} if plan.is_accepted else {"week": _parsed(plan.week), "is_priced": sacrifice.is_current(plan)}
        context["given_up"] = [code for code in accepted.in_hand if code not in kept] if accepted else []
    return context


def _parsed(week: dict[str, Any]) -> dict[str, Any]:
    days = {name: date.fromisoformat(week[name]) for name in ("first_day", "last_day")}
    unstaffed = display.some([display.day(date.fromisoformat(day), "EEE d MMM") for day in week["unstaffed"]])
    return week | days | {"made_at": datetime.fromisoformat(week["made_at"]), "unstaffed": unstaffed}
