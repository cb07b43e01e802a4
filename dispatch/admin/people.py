from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from dispatch.admin.base import (
    Confined,
    Inline,
    ReadOnly,
    RegionalAdmin,
    RegionFilter,
    RetiringAdmin,
    SkillInline,
    administered,
)
from dispatch.models import Absence, ApiToken, Membership, Skill, Technician, TechnicianSkill
from dispatch.widgets import WeekdayBoxes
from dispatch.work.accounts import managed_by, revoke
from dispatch.work.technicians import remove_technician, save_technician


class TechnicianSkillInline(SkillInline):
    model = TechnicianSkill


class AbsenceInline(Inline):
    model = Absence


class MembershipInline(Inline):
    model = Membership

    def get_min_num(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 0 if obj and obj.is_superuser else 1

    def get_formset(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        """A user with no role would be out of their administrator's sight."""
        return super().get_formset(request, obj, validate_min=not request.user.is_superuser, **kwargs)


@admin.register(Skill)
class SkillAdmin(RegionalAdmin):
    list_display = ("name", "region")
    list_filter = (RegionFilter,)
    search_fields = ("name",)


@admin.register(Technician)
class TechnicianAdmin(RetiringAdmin):
    remove = staticmethod(remove_technician)
    form = forms.modelform_factory(Technician, fields="__all__", widgets={"working_days": WeekdayBoxes()})
    fieldsets = (
        (None, {"fields": ("region", "name", "user", "active")}),
        (_("Base"), {"fields": ("latitude", "longitude", "returns", "end_latitude", "end_longitude")}),
        (
            _("Hours"),
            {"fields": ("shift_start", "shift_end", "working_days", "break_minutes", "break_earliest", "break_latest")},
        ),
        (
            _("Driving, overtime and call-outs"),
            {"fields": ("drive_cost_per_hour", "overtime_minutes", "overtime_cost_per_hour", "call_out_cost")},
        ),
    )
    list_display = ("name", "shift_start", "shift_end", "user", "active")
    list_filter = (RegionFilter, "active")
    list_select_related = ("user",)
    search_fields = ("name",)
    inlines = (TechnicianSkillInline, AbsenceInline)

    def save_model(self, request: HttpRequest, obj: Technician, form: Any, change: bool) -> None:
        save_technician(obj)

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "user":
            kwargs["queryset"] = User.objects.filter(memberships__region__in=administered(request)).distinct()
        return super().formfield_for_foreignkey(db_field, request, **kwargs)


class MemberAdmin(Confined, UserAdmin):  # type: ignore[type-arg]
    list_display = ("username", "first_name", "last_name", "email", "is_active")
    list_filter = ("is_active", "memberships__role")
    inlines = (MembershipInline,)

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).filter(pk__in=managed_by(request.user))

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj is None:
            return ((None, {"fields": ("username", "email", "password1", "password2")}),)
        powers = ("is_superuser",) if request.user.is_superuser else ()
        return ((None, {"fields": ("username", "password", "first_name", "last_name", "email", "is_active", *powers)}),)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        return [*map(str, objs)], {}, set(), []


@admin.register(ApiToken)
class TokenAdmin(ReadOnly, Confined, admin.ModelAdmin):  # type: ignore[type-arg]
    list_display = ("name", "user", "alarms_only", "created_at", "revoked_at")
    list_display_links = None
    search_fields = ("name", "user__username")
    actions = ("revoke_tokens",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[ApiToken]:
        return super().get_queryset(request).filter(user__in=managed_by(request.user))

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.list_display

    @admin.action(description=_("Revoke"), permissions=["view"])
    def revoke_tokens(self, request: HttpRequest, tokens: QuerySet[ApiToken]) -> None:
        self.message_user(request, _("Revoked: %s.") % revoke(tokens))


admin.site.unregister([User, Group])  # importing UserAdmin registers them; roles take the place of groups
admin.site.register(User, MemberAdmin)
