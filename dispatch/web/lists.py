"""Cameras and faults to look through."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import Count, Q
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from dispatch.access import DISPATCH, VIEW
from dispatch.web.guard import Request, explaining, page
from dispatch.work.faults import reopen_fault

PAGE_SIZE = 50
SUGGESTIONS = 12


@page(VIEW)
def cameras(request: Request) -> HttpResponse:
    listed = paged(request, request.region.cameras.search(search_text(request)))
    broken = request.region.faults.open().filter(camera__in=[camera.pk for camera in listed]).order_by()
    counts = dict(broken.values_list("camera").annotate(Count("pk")))
    rows = [(camera, counts.get(camera.pk)) for camera in listed]
    has_fines = any(camera.daily_fines is not None for camera in listed)
    return render(request, "lists/cameras.html", {"page": listed, "rows": rows, "has_fines": has_fines})


@page(VIEW)
def suggest_cameras(request: Request) -> JsonResponse:
    found = request.region.cameras.filter(active=True).search(search_text(request))[:SUGGESTIONS]
    return JsonResponse({"cameras": list(found.values("code", "name"))})


@page(VIEW)
def faults(request: Request) -> HttpResponse:
    found = request.region.faults.all()
    if request.GET.get("open"):
        found = found.open()
    if query := search_text(request):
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


def search_text(request: Request) -> str:
    return request.GET.get("q", "").replace("\x00", "").strip()[:200]
