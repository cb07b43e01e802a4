"""The way in: where each user lands, and the first steps of an empty installation."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import NoReverseMatch
from django.utils.text import slugify
from django.views.decorators.http import require_http_methods, require_safe

from dispatch.access import ADMINISTER, BELONG, VIEW, regions_for
from dispatch.links import board_url
from dispatch.models import Region
from dispatch.planning.situation import current_day
from dispatch.web.guard import Request, page
from dispatch.widgets import REGION_WIDGETS


class NewRegionForm(forms.ModelForm[Region]):
    class Meta:
        model = Region
        fields = ("name", "time_zone", "currency", "country", "subdivision")
        widgets = REGION_WIDGETS

    def save(self, commit: bool = True) -> Region:
        slug = slugify(self.instance.name)[:40] or "region"
        taken = set(Region.objects.values_list("slug", flat=True))
        self.instance.slug = next(
            s for s in (slug, *(f"{slug}-{n}" for n in range(2, len(taken) + 2))) if s not in taken
        )
        return super().save(commit)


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
    form = NewRegionForm(request.POST or None, label_suffix="")
    if form.is_valid():
        return redirect("checklist", form.save().slug)
    return render(request, "start/new_region.html", {"form": form})


@page(BELONG)
def region_home(request: Request) -> HttpResponse:
    region = request.region
    if request.role not in VIEW:
        return redirect("my-route", region.slug)
    if request.role in ADMINISTER and not (region.plans.exists() or all(_steps(region).values())):
        return redirect("checklist", region.slug)
    day = request.GET.get("day", "")
    try:
        return redirect(board_url(region, date.fromisoformat(day) if day else current_day(region)))
    except (ValueError, NoReverseMatch):
        raise Http404 from None


@page(ADMINISTER)
def checklist(request: Request) -> HttpResponse:
    region = request.region
    return render(
        request, "start/checklist.html", _steps(region) | {"planned": region.plans.exists(), "today": region.today()}
    )


def _steps(region: Region) -> dict[str, Any]:
    return {
        "cameras": region.cameras.count(),
        "technicians": region.technicians.count(),
        "faults": region.faults.count(),
    }
