"""What confines every admin page to the administrator's own regions."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any

from django.contrib import admin
from django.contrib.admin.widgets import AutocompleteSelect
from django.core.exceptions import BadRequest
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import formats
from django.utils.translation import gettext as _

from dispatch.access import ADMINISTER, regions_for
from dispatch.models import Camera, FaultType, Region, Skill, Technician

REGION_OF: dict[type[Model], str] = {
    Region: "pk",
    Camera: "region",
    Technician: "region",
    FaultType: "region",
    Skill: "region",
}


def administered(request: HttpRequest) -> QuerySet[Region]:
    return regions_for(request.user, ADMINISTER)


def local(moment: datetime | None, region: Region) -> str:
    return formats.date_format(moment.astimezone(region.zone), "SHORT_DATETIME_FORMAT") if moment else "–"


class _Autocomplete(AutocompleteSelect):
    def optgroups(self, name: str, value: Any, attr: Any = None) -> Any:
        """Django's own looks up whatever was sent, as it shows a form again."""
        return super().optgroups(name, [each for each in value if re.fullmatch(r"\d{1,18}", each)], attr)


class Confined:
    """The site has already checked the role; what is left is to show and offer only the right regions' rows."""

    def has_module_permission(self, request: HttpRequest) -> bool:
        return True

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    has_add_permission = has_change_permission = has_delete_permission = has_view_permission

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        """Django hands filters and ticked ids to the database unchecked."""
        try:
            return super().changelist_view(request, extra_context)  # type: ignore[misc]
        except (ValueError, OverflowError) as error:
            if not (request.GET or request.POST):
                raise
            raise BadRequest(str(error)) from error

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if path := REGION_OF.get(db_field.related_model):
            kwargs["queryset"] = db_field.related_model.objects.filter(**{f"{path}__in": administered(request)})
        if db_field.name in getattr(self, "autocomplete_fields", ()):
            kwargs["widget"] = _Autocomplete(db_field, admin.site)
        if db_field.related_model is Region and len(regions := administered(request)[:2]) == 1:
            kwargs["initial"] = regions[0]
        return super().formfield_for_foreignkey(db_field, request, **kwargs)  # type: ignore[misc]


class ReadOnly:
    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_add_permission = has_delete_permission = has_change_permission


class RegionFilter(admin.SimpleListFilter):
    title, parameter_name = Region._meta.verbose_name, "in_region"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self.path = model_admin.region_path
        regions = list(administered(request).values_list("slug", "name"))
        return regions if len(regions) > 1 else []

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(**{f"{self.path}__slug": self.value()}) if self.value() else queryset


class RegionalAdmin(Confined, admin.ModelAdmin):  # type: ignore[type-arg]
    region_path = "region"
    history_page = ""  # for a model whose changes are tracked wherever they are made
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    list_per_page = 50

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(**{f"{self.region_path}__in": administered(request)})

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        """Nothing moves to another region, where its faults and plans could not follow."""
        form = super().get_form(request, obj, change, **kwargs)
        if obj and "region" in form.base_fields:
            form.base_fields["region"].disabled = True
        for field in self.opts.fields if request.POST else ():
            if field.has_default() and field.name in form.base_fields.keys() - request.POST.keys():
                form.base_fields[field.name].required = False  # a form from before this field leaves it as it is
        return form

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        if not self.history_page:
            return super().history_view(request, object_id, extra_context)
        if (found := self.get_object(request, object_id)) is None:
            raise Http404
        return redirect(reverse("history", args=(found.region.slug, self.history_page), query={"id": found.pk}))


class RetiringAdmin(RegionalAdmin):
    """Deleting goes through a business action, which keeps whatever has a history."""

    remove: Callable[[Any], None]

    def get_deleted_objects(self, objs: Iterable[Any], request: HttpRequest) -> Any:
        note = _("Anything that has faults or plans is kept, marked as out of service or no longer employed.")
        return [*map(str, objs), note], {}, set(), []

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self.remove(obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        for each in queryset:
            self.delete_model(request, each)


class Inline(Confined, admin.TabularInline):  # type: ignore[type-arg]
    extra = 0


class SkillInline(Inline):
    def get_formset(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        formset: Any = super().get_formset(request, obj, **kwargs)
        if obj:
            formset.form.base_fields["skill"].queryset = obj.region.skills.all()
        return formset
