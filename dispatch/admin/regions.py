from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from dispatch.admin.base import Inline, RegionalAdmin, RegionFilter
from dispatch.admin.terms import TermsAdmin, TermsForm
from dispatch.models import Congestion, Holiday, Region, TravelTime
from dispatch.travel import forget_region
from dispatch.travel.forgetting import FORGOTTEN
from dispatch.travel.google import GOOGLES_TERMS
from dispatch.widgets import REGION_WIDGETS

TRAVEL = _("Travel times")
SECTIONS = {
    None: "name slug time_zone currency invented",
    _("Calendar"): "working_days extra_days country subdivision optional_holidays planning_time",
    _("Contract"): """fines_per_vehicle fine_value company_share fee_per_lane_month penalty_per_hour
        repair_deadline_hours deadline_in_working_hours late_penalty_per_hour working_hours_start working_hours_end
        terms_from withdrawn default_daily_traffic""",
    _("Planning"): "auto_publish autopilot auto_replan replan_min_gain prove_up_to proof_seconds suggest_waiting",
    _("Verification"): "verification_warning_days lapsed_is_down",
    _("Priorities"): "low_multiplier normal_multiplier high_multiplier urgent_multiplier priority_ages_hours",
    TRAVEL: "travel detour_factor speed_kmh",
    _("Photos"): "photo_days",
}


class HolidayInline(Inline):
    model = Holiday


class CongestionForm(forms.ModelForm[Congestion]):
    def save(self, commit: bool = True) -> Congestion:
        self.instance.assumed = False  # only a row that was changed is saved, and it is then the region's own
        return super().save(commit)


class CongestionInline(Inline):
    model, form = Congestion, CongestionForm
    readonly_fields = ("assumed",)


@admin.register(Region)
class RegionAdmin(TermsAdmin):
    region_path = "pk"
    form = forms.modelform_factory(Region, TermsForm, fields="__all__", widgets=REGION_WIDGETS)
    fieldsets = tuple((title, {"fields": tuple(names.split())}) for title, names in SECTIONS.items())
    list_display = ("name", "slug", "time_zone", "currency", "planning_time")
    search_fields = ("name", "slug")
    inlines = (HolidayInline, CongestionInline)
    actions = ("forget_travel",)

    @admin.action(description=_("Forget the stored travel times"))
    def forget_travel(self, request: HttpRequest, regions: QuerySet[Region]) -> None:
        for region in regions:
            forget_region(region)
        self.message_user(request, FORGOTTEN)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        about: dict[Any, Any] = {TRAVEL: {"description": GOOGLES_TERMS}} if settings.GOOGLE_KEY else {}
        return [(title, options | about.get(title, {})) for title, options in self.fieldsets]

    def get_prepopulated_fields(self, request: HttpRequest, obj: Any = None) -> dict[str, Any]:
        return {} if obj else {"slug": ("name",)}

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    has_delete_permission = has_add_permission


@admin.register(TravelTime)
class TravelTimeAdmin(RegionalAdmin):
    list_display = ("origin", "target", "minutes")
    list_filter = (RegionFilter,)
    search_fields = ("origin", "target")
