from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from dispatch.admin.base import Inline, RegionalAdmin, RegionFilter, RetiringAdmin
from dispatch.admin.terms import DATING, TermsForm
from dispatch.models import Camera, TrafficWeight
from dispatch.work.cameras import remove_camera, save_camera


class TrafficInline(Inline):
    model = TrafficWeight
    classes = ("collapse",)


@admin.register(Camera)
class CameraAdmin(RetiringAdmin):
    remove = staticmethod(remove_camera)
    history_page = "cameras"
    form = forms.modelform_factory(
        Camera, TermsForm, fields="__all__", widgets={"other_codes": forms.Textarea({"rows": 2})}
    )
    fields = (
        "region",
        "code",
        "name",
        "latitude",
        "longitude",
        "lanes",
        "daily_traffic",
        "daily_fines",
        "fines_days",
        "loss_per_hour",
        "other_codes",
        "verified_until",
        "active",
        "in_service_from",
        "out_of_service_at",
        *DATING,
    )
    list_display = ("code", "name", "lanes", "daily_traffic", "daily_fines", "loss_per_hour", "active")
    list_filter = (RegionFilter, "active", ("daily_traffic", admin.EmptyFieldListFilter))
    search_fields = ("code", "name", "other_codes")
    inlines = (TrafficInline,)

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """Its times are shown and read in its region's zone."""
        if camera := super().get_object(request, *args, **kwargs):
            timezone.activate(camera.region.zone)
        return camera

    def view_on_site(self, camera: Camera) -> str:
        return reverse("camera", args=(camera.region.slug, camera.pk))

    def save_model(self, request: HttpRequest, obj: Camera, form: Any, change: bool) -> None:
        save_camera(obj, form.withdraw())


@admin.register(TrafficWeight)
class TrafficWeightAdmin(RegionalAdmin):
    region_path = "camera__region"
    fields = list_display = ("camera", "day_kind", "hour", "vehicles")
    list_filter = (RegionFilter, "day_kind")
    list_select_related = ("camera",)
    search_fields = ("camera__code", "camera__name")
    autocomplete_fields = ("camera",)
