"""Plans and runs are read-only here. They are made and changed on the board."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from dispatch import display
from dispatch.admin.base import Inline, ReadOnly, RegionalAdmin, RegionFilter, local
from dispatch.links import plan_url
from dispatch.models import Plan, Route, Run


class RouteInline(ReadOnly, Inline):
    model = Route
    fields = ("name", "cameras")
    readonly_fields = ("cameras",)

    @admin.display(description=_("cameras"))
    def cameras(self, route: Route) -> str:
        return ", ".join(route.plan.orders.get(route.name, ()))


@admin.register(Plan)
class PlanAdmin(ReadOnly, RegionalAdmin):
    history_page = "plans"
    list_display = ("date", "version", "state", "source", "loss", "author", "made", "region")
    fields = (*list_display, "why", "note", "publisher", "feasible")
    list_filter = (RegionFilter, "state", "source", "date")
    list_select_related = ("region", "author")
    search_fields = ("date", "note", "author__username")
    inlines = (RouteInline,)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Plan]:
        return super().get_queryset(request).defer("orders", "left_out")

    def view_on_site(self, plan: Plan) -> str:
        return plan_url(plan)

    @admin.display(description=_("loss"), ordering="cost")
    def loss(self, plan: Plan) -> str:
        return display.money(plan.cost, plan.region.currency)

    @admin.display(description=_("made at"), ordering="created_at")
    def made(self, plan: Plan) -> str:
        return local(plan.created_at, plan.region)


@admin.register(Run)
class RunAdmin(ReadOnly, RegionalAdmin):
    list_display = ("kind", "date", "state", "scheduled", "attempts", "requester", "asked", "region")
    fields = (*list_display, "error")
    list_filter = (RegionFilter, "state", "kind", "scheduled")
    list_select_related = ("region", "requester")

    @admin.display(description=_("asked at"), ordering="created_at")
    def asked(self, run: Run) -> str:
        return local(run.created_at, run.region)
