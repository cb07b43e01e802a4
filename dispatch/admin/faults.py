from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.admin.base import RegionalAdmin, RegionFilter, SkillInline, administered, local
from dispatch.admin.terms import DATING, TermsAdmin, TermsForm
from dispatch.models import Fault, FaultType, RequiredSkill
from dispatch.widgets import LazySelect, lanes_choices
from dispatch.work.faults import close_fault, share_with_repair


def _lanes_widget(*first: tuple[str, Any]) -> dict[str, Any]:
    return {"lanes_down": LazySelect(lambda: [*first, *lanes_choices()])}


class RequiredSkillInline(SkillInline):
    model = RequiredSkill


@admin.register(FaultType)
class FaultTypeAdmin(TermsAdmin):
    form = forms.modelform_factory(FaultType, TermsForm, fields="__all__", widgets=_lanes_widget())
    fieldsets = (
        (None, {"fields": ("region", "name", "repair_minutes", "wait_minutes")}),
        (_("Contract"), {"fields": ("lanes_down", "repair_deadline_hours", "deadline_in_working_hours", *DATING)}),
        (_("On closing"), {"fields": ("asks_note", "asks_parts", "asks_photo", "needs_verification")}),
    )
    list_display = ("name", "repair_minutes", "repair_deadline_hours", "region")
    list_filter = (RegionFilter,)
    search_fields = ("name",)
    inlines = (RequiredSkillInline,)


@admin.register(Fault)
class FaultAdmin(RegionalAdmin):
    history_page = "faults"
    form = forms.modelform_factory(Fault, fields="__all__", widgets=_lanes_widget(("", _("As its type does"))))
    fieldsets = (
        (None, {"fields": ("camera", "type", "reported_at", "lanes_down", "description", "external_id")}),
        (
            _("Planning"),
            {"fields": ("repair_minutes", "priority", "pinned_to", "deadline", "hold_until", "hold_reason")},
        ),
        (_("Outcome"), {"fields": ("finished_at", "outcome", "actual_minutes")}),
    )
    list_display = ("camera", "type", "reported", "priority", "hold_until", "finished")
    list_filter = (RegionFilter, ("finished_at", admin.EmptyFieldListFilter), "priority", "outcome")
    list_select_related = ()  # joins before the limit are slow on a long history; the page's rows are prefetched
    search_fields = ("camera__code", "camera__name", "type__name", "external_id")
    autocomplete_fields = ("camera",)
    actions = ("mark_fixed",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Fault]:
        return super().get_queryset(request).prefetch_related("camera", "type", "region")

    def save_model(self, request: HttpRequest, fault: Fault, form: Any, change: bool) -> None:
        super().save_model(request, fault, form, change)
        share_with_repair(fault, form.changed_data)

    @admin.display(description=_("reported at"), ordering="reported_at")
    def reported(self, fault: Fault) -> str:
        return local(fault.reported_at, fault.region)

    @admin.display(description=_("finished at"), ordering="finished_at")
    def finished(self, fault: Fault) -> str:
        return local(fault.finished_at, fault.region)

    @admin.action(description=_("Mark as fixed now"))
    def mark_fixed(self, request: HttpRequest, faults: QuerySet[Fault]) -> None:
        for fault in faults.filter(type__unverified=""):
            close_fault(fault, Fault.Outcome.FIXED)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """With regions in several time zones, "now" depends on a camera that has not been chosen yet."""
        several = administered(request).values("time_zone").distinct().order_by().count() > 1
        return super().get_changeform_initial_data(request) | ({"reported_at": None} if several else {})

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        """Times are shown and read in the zone of the camera's region."""
        camera, regions = request.POST.get("camera", ""), administered(request)
        if camera.isdecimal():
            region = regions.filter(cameras=int(camera[:18])).first()
        else:
            region = fault.region if object_id and (fault := self.get_object(request, object_id)) else None
        if region:
            timezone.activate(region.zone)
        return super().changeform_view(request, object_id, *args, **kwargs)
