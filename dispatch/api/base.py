"""The one place where the API restricts access, and what its serializers share."""

from collections.abc import Collection
from copy import copy
from datetime import datetime
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeVar

import django_filters
from django.db import models
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.exceptions import PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from dispatch.access import ADMINISTER, BELONG, VIEW, regions_for, role_in
from dispatch.models import Region, Role
from dispatch.models.fields import validate_year

Row = TypeVar("Row", bound=models.Model)


class RegionalViewSet(viewsets.GenericViewSet[Any]):
    """Another region's objects do not exist (404). Within a region, too low a role is refused (403)."""

    region_path = "region"
    read_roles: Collection[Role] = VIEW
    write_roles: Collection[Role] = ADMINISTER
    lookup_value_regex = r"\d{1,18}"

    @property
    def roles(self) -> Collection[Role]:
        return self.read_roles if self.request.method in SAFE_METHODS else self.write_roles

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not (self.detail or request.user.is_superuser or regions_for(request.user, self.roles).exists()):
            raise PermissionDenied

    def get_queryset(self) -> QuerySet[Any]:
        regions = regions_for(self.request.user, BELONG if self.detail else self.roles)
        return super().get_queryset().filter(**{f"{self.region_path}__in": regions})

    def check_object_permissions(self, request: Request, obj: Any) -> None:
        region = self.region_of(obj)
        if role_in(request.user, region) not in self.roles:
            raise PermissionDenied
        timezone.activate(region.zone)

    def region_of(self, obj: Any) -> Region:
        return obj if isinstance(obj, Region) else attrgetter(self.region_path.replace("__", "."))(obj)

    @cached_property
    def viewed(self) -> set[int]:
        """The regions in which the user may see everything."""
        return set(regions_for(self.request.user, VIEW).values_list("pk", flat=True))

    def given(self, shape: type[serializers.BaseSerializer[Any]]) -> dict[str, Any]:
        """The request's body, checked."""
        serializer = shape(data=self.request.data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class Editable(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.CreateModelMixin, mixins.UpdateModelMixin, RegionalViewSet
):
    http_method_names = ("get", "post", "patch", "delete", "head", "options")


@extend_schema_field({"type": "string", "description": "The region's short name. Needed only when you have several."})
class RegionField(serializers.Field[Region, Any, str, Any]):
    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        if data is serializers.empty and self.root.instance is None:
            return False, None
        return super().validate_empty_values(data)

    def to_internal_value(self, data: Any) -> Region:
        view = self.context["view"]
        matching = [region for region in regions_for(view.request.user, view.roles) if data in (None, region.slug)]
        if len(matching) != 1:
            raise serializers.ValidationError(_("Name one of the regions in which you may do this."))
        if self.root.instance and self.root.instance.region != matching[0]:
            raise serializers.ValidationError(_("Nothing can move to another region."))
        timezone.activate(matching[0].zone)  # for the fields after this one: a time with no offset is the region's
        return matching[0]

    def to_representation(self, value: Region) -> str:
        return value.slug


class LocalTime(serializers.DateTimeField):
    """Written with the offset of its object's region."""

    def get_attribute(self, instance: Any) -> datetime | None:
        self.zone = attrgetter(self.parent.zone_path)(instance)  # type: ignore[attr-defined]
        moment: datetime | None = super().get_attribute(instance)
        return moment

    def to_representation(self, value: datetime) -> str:
        return value.astimezone(self.zone).isoformat()


class RowSerializer(serializers.ModelSerializer[Any]):
    zone_path = "region.zone"
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {models.DateTimeField: LocalTime}

    def get_fields(self) -> Any:
        """DRF forgets that a read-only choice may be blank, and the schema would then forbid that."""
        fields = super().get_fields()
        model: Any = self.Meta.model
        for own in model._meta.fields:
            shown = fields.get(own.name)
            if own.blank and isinstance(own, models.CharField) and isinstance(shown, serializers.ChoiceField):
                shown.allow_blank = True
        return fields

    def get_unique_together_constraints(self, model: Any) -> Any:
        """None, or DRF would make their fields required. The model checks them, and a repeated report is no error."""
        return []


class GuardedSerializer(RowSerializer):
    """Technicians may read its rows, but get no field that tells of money."""

    for_technicians: Collection[str] = ()

    def to_representation(self, instance: Any) -> dict[str, Any]:
        shown = super().to_representation(instance)
        view = self.context.get("view")
        if view is None or view.region_of(instance).pk in view.viewed:
            return shown
        return {name: value for name, value in shown.items() if name in self.for_technicians}


class CheckedSerializer(RowSerializer):
    """Holds the whole row against the model's own rules and constraints, which DRF would leave to the database."""

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        model: Any = self.Meta.model
        changed(copy(self.instance) if self.instance else model(), attrs).full_clean()
        return attrs


def changed(row: Row, values: dict[str, Any]) -> Row:
    for name, value in values.items():
        setattr(row, name, value)
    return row


class DatedSerializer(CheckedSerializer):
    terms_from = serializers.DateField(
        write_only=True,
        required=False,
        validators=[validate_year],
        help_text="The day from which the given terms or lanes hold. Without it, today; or always, for a first value.",
    )


class RegionalFilter(django_filters.FilterSet):
    region = django_filters.CharFilter("region__slug")
