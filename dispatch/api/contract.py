"""Regions and their contracts: terms, fault types, holidays, excused downtime and statements."""

from typing import Any

import django_filters
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.access import BELONG, DISPATCH, VIEW
from dispatch.api.base import (
    CheckedSerializer,
    DatedSerializer,
    Editable,
    GuardedSerializer,
    RegionalFilter,
    RegionalViewSet,
    RegionField,
    RowSerializer,
    changed,
)
from dispatch.api.statement import MonthSerializer, StatementSerializer
from dispatch.exchange import statements
from dispatch.exchange.directory import find_camera
from dispatch.models import EarlierValue, Excuse, FaultType, Holiday, Region
from dispatch.money.changes import save_terms
from dispatch.money.excuses import save_excuse, withdraw_excuse
from dispatch.money.statement import close_month, last_month, parse_month, statement
from dispatch.travel import forget_region, rush_hours
from dispatch.travel.google import GOOGLES_TERMS
from dispatch.work.verification import prepare_types


class TermsSerializer(DatedSerializer):
    def create(self, validated_data: dict[str, Any]) -> Any:
        model: Any = self.Meta.model
        return self.update(model(), validated_data)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        since = validated_data.pop("terms_from", None)
        save_terms(changed(instance, validated_data), since, validated_data.keys())
        prepare_types(instance if isinstance(instance, Region) else instance.region)
        return instance


class RegionSerializer(TermsSerializer, GuardedSerializer):
    """A technician gets only its names and its calendar."""

    for_technicians = (
        "id", "name", "slug", "time_zone", "currency", "invented", "working_days", "extra_days", "country",
        "subdivision", "optional_holidays", "planning_time",
    )  # fmt: skip

    class Meta:
        model = Region
        exclude = ("lapsed_is_down_since",)
        extra_kwargs = {"travel": {"help_text": GOOGLES_TERMS}}  # noqa: RUF012


class Regions(Editable):
    """Only a superuser can add one. It shows its latest terms."""

    queryset, serializer_class = Region.objects.all(), RegionSerializer
    region_path, read_roles = "pk", BELONG
    lookup_field, lookup_value_regex = "slug", r"[-\w]+"

    def create(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if not request.user.is_superuser:
            raise PermissionDenied
        return super().create(request, *args, **kwargs)

    @extend_schema(parameters=[OpenApiParameter("month", description="YYYY-MM")], responses=StatementSerializer)
    @action(["GET"], detail=True, read_roles=VIEW)
    def statement(self, request: Request, slug: str) -> Response:
        """Of last month, unless another is named."""
        region, month = self.get_object(), request.query_params.get("month")
        return Response(statements.to_dict(statement(region, parse_month(month) if month else last_month(region))))

    @extend_schema(request=MonthSerializer, responses=StatementSerializer)
    @action(["POST"], detail=True)
    def close(self, request: Request, slug: str) -> Response:
        """Freezes a month's statement. Closing a closed month changes nothing."""
        region = self.get_object()
        month = parse_month(self.given(MonthSerializer)["month"])
        return Response(statements.to_dict(close_month(region, month, request.user)))

    @extend_schema(request=None, responses={204: None})
    @action(["POST", "DELETE"], detail=True, url_path="assumed-rush-hours")
    def assumed_rush_hours(self, request: Request, slug: str) -> Response:
        """POST gives a typical city's congestion to the hours that have no factor. DELETE takes it away again."""
        (rush_hours.assume if request.method == "POST" else rush_hours.withdraw)(self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses={204: None})
    @action(["DELETE"], detail=True, url_path="travel-cache")
    def travel_cache(self, request: Request, slug: str) -> Response:
        """Forgets what OSRM or Google has said of the region's places, as after a change to the map."""
        forget_region(self.get_object())
        return Response(status=204)


class EarlierValueSerializer(RowSerializer):
    region = RegionField()
    camera = serializers.CharField(source="camera.code", allow_null=True)
    fault_type = serializers.CharField(allow_null=True)
    value = serializers.JSONField(source="term", help_text="A camera has 0 lanes while it is out of service.")

    class Meta:
        model = EarlierValue
        fields = ("id", "region", "camera", "fault_type", "name", "until", "value")


class EarlierValues(mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, RegionalViewSet):
    """What terms and lanes were before their latest values. Deleting one lets the next hold in its place."""

    queryset = EarlierValue.objects.select_related("region", "camera", "fault_type")
    serializer_class, filterset_class = EarlierValueSerializer, RegionalFilter


class FaultTypeSerializer(TermsSerializer):
    region = RegionField(required=False)

    class Meta:
        model = FaultType
        exclude = ("needs_verification_since",)


class FaultTypes(Editable):
    queryset, serializer_class, filterset_class = FaultType.objects.all(), FaultTypeSerializer, RegionalFilter


class HolidaySerializer(CheckedSerializer):
    region = RegionField(required=False)

    class Meta:
        model = Holiday
        fields = "__all__"


class Holidays(mixins.DestroyModelMixin, Editable):
    """A region's own, beside those of its country."""

    queryset, serializer_class, filterset_class = Holiday.objects.all(), HolidaySerializer, RegionalFilter


class ExcuseSerializer(RowSerializer):
    region = RegionField(required=False)
    camera = serializers.CharField(source="camera.code", max_length=100, allow_null=True, help_text="Null for all.")

    class Meta:
        model = Excuse
        fields = ("id", "region", "camera", "begins_at", "ends_at", "reason")

    def create(self, validated_data: dict[str, Any]) -> Excuse:
        return self.update(Excuse(region=validated_data["region"]), validated_data)

    def update(self, instance: Excuse, validated_data: dict[str, Any]) -> Excuse:
        if code := validated_data.pop("camera", {}):
            instance.camera = find_camera(instance.region, code["code"]) if code["code"] else None
            if code["code"] and instance.camera is None:
                raise serializers.ValidationError({"camera": [_("there is no camera %s") % code["code"]]})
        save_excuse(changed(instance, validated_data))
        return instance


class ExcuseFilter(RegionalFilter):
    camera = django_filters.CharFilter("camera__code")


class Excuses(mixins.DestroyModelMixin, Editable):
    """Times in which a camera forfeits no fee and no penalty, and its deadlines wait."""

    queryset = Excuse.objects.select_related("region", "camera")
    serializer_class, filterset_class, write_roles = ExcuseSerializer, ExcuseFilter, DISPATCH

    def perform_destroy(self, instance: Excuse) -> None:
        withdraw_excuse(instance)
