"""The way in: where each user lands, and the first steps of an empty installation."""

from datetime import date

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import NoReverseMatch
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from dispatch.access import ADMINISTER, BELONG, VIEW, regions_for
from dispatch.links import board_url
from dispatch.money import currencies
from dispatch.operations.setup import open_region, progress
from dispatch.planning.situation import current_day
from dispatch.web.guard import Request, page
from dispatch.web.setup.region import NewRegionForm


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    regions = list(regions_for(request.user))
    if len(regions) == 1:
        return redirect("region", regions[0].slug)
    if not regions and request.user.is_superuser:
        return redirect("new-region")
    return render(request, "start/regions.html", {"regions": regions})


@require_http_methods(["GET", "POST"])
def new_region(request: HttpRequest) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied
    form = NewRegionForm(request.POST or None)
    if form.is_valid():
        open_region(form.instance)
        if form.is_zone_abroad:
            warning = _("The time zone %s is in another country. If that is a slip, change it under Data and settings.")
            messages.warning(request, warning % form.instance.time_zone)
        return redirect("checklist", form.instance.slug)
    return render(request, "start/new_region.html", {"form": form, "currencies": currencies.by_country()})


@page(BELONG)
def region_home(request: Request) -> HttpResponse:
    region = request.region
    if request.role not in VIEW:
        return redirect("my-route", region.slug)
    asks_for_board = "day" in request.GET
    if request.role in ADMINISTER and not asks_for_board and not progress(region).has_work:
        return redirect("checklist", region.slug)
    day = request.GET.get("day", "")
    try:
        return redirect(board_url(region, date.fromisoformat(day) if day else current_day(region)))
    except (ValueError, NoReverseMatch):
        raise Http404 from None


@page(ADMINISTER)
def checklist(request: Request) -> HttpResponse:
    region = request.region
    employed = region.technicians.filter(active=True)
    counts = {
        "cameras": region.cameras.count(),
        "technicians": employed.count(),
        "faults": region.faults.count(),
        "without_login": employed.filter(user=None).count(),
    }
    return render(request, "start/checklist.html", counts | {"done": progress(region), "today": region.today()})
