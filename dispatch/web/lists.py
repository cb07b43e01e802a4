"""Cameras and faults to look through, and the history of changes."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import Count, Q
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from dispatch.access import DISPATCH, VIEW
from dispatch.insight.figure import Column, Figure
from dispatch.models import DayKind
from dispatch.money.calendar import MINUTE, Exposure
from dispatch.planning.facts import Facts
from dispatch.planning.situation import window
from dispatch.web.figures import shown
from dispatch.web.guard import Request, explaining, page
from dispatch.work.faults import reopen_fault

PAGE_SIZE = 50
SUGGESTIONS = 12


@page(VIEW)
def cameras(request: Request) -> HttpResponse:
    listed = paged(request, request.region.cameras.search(_query(request)))
    broken = request.region.faults.open().filter(camera__in=[camera.pk for camera in listed]).order_by()
    counts = dict(broken.values_list("camera").annotate(Count("pk")))
    return render(
        request, "lists/cameras.html", {"page": listed, "rows": [(camera, counts.get(camera.pk)) for camera in listed]}
    )


@page(VIEW)
def suggest_cameras(request: Request) -> JsonResponse:
    found = request.region.cameras.filter(active=True).search(_query(request))[:SUGGESTIONS]
    return JsonResponse({"cameras": list(found.values("code", "name"))})


@page(VIEW)
def camera(request: Request, pk: int) -> HttpResponse:
    """Shows the sum behind the camera's loss, for the hours that today's plan would cover."""
    found, facts = get_object_or_404(request.region.cameras, pk=pk), Facts(request.region)
    (loss,), span = facts.losses.of([found]), window(facts, request.region.today())
    minutes = (span.end - span.origin) / MINUTE
    shares = Exposure(facts.calendar, span.origin, span.end).between(0, minutes)[0] / minutes
    hourly = (60 * loss.per_minute).reshape(len(DayKind), 24).T.tolist()
    columns = [Column(_("Hour")), *(Column(str(label), "money", True) for label in DayKind.labels)]
    profile = Figure(
        "", _("Loss per hour through the day"), columns, [[f"{h:02}:00", *row] for h, row in enumerate(hourly)], "line"
    )
    context = {
        "camera": found,
        "loss": loss,
        "span": span,
        "vehicles": float(loss.vehicles @ shares),
        "per_hour": 60 * float(loss.per_minute @ shares),
        "terms": {name: request.region.term(name) for name in ("fines_per_vehicle", "fine_value", "company_share")},
        "profile": shown(profile, request.region.currency),
        "faults": found.faults.select_related("type", "camera")[:20],
    }
    return render(request, "lists/camera.html", context)


@page(VIEW)
def faults(request: Request) -> HttpResponse:
    found = request.region.faults.all()
    if request.GET.get("open"):
        found = found.open()
    if query := _query(request):
        types = request.region.fault_types.filter(name__icontains=query)
        found = found.filter(Q(camera__in=request.region.cameras.search(query)) | Q(type__in=types))
    return render(request, "lists/faults.html", {"page": paged(request, found.prefetch_related("camera", "type"))})


@page(DISPATCH, "POST")
def reopen(request: Request, pk: int) -> HttpResponse:
    fault = get_object_or_404(request.region.faults, pk=pk)
    with explaining(request):
        messages.success(request, _("Reopened: %s.") % reopen_fault(fault))
    return redirect("camera", request.region.slug, fault.camera_id)


def paged(request: Request, rows: Any) -> Page[Any]:
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))


def _query(request: Request) -> str:
    return request.GET.get("q", "").replace("\x00", "").strip()[:200]
