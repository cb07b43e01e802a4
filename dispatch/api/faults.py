"""Faults, as monitoring systems report them."""

from typing import Any

import django_filters
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.access import DISPATCH
from dispatch.api.base import RegionalFilter, RegionalViewSet, RegionField, RowSerializer
from dispatch.api.taps import PastVisitSerializer
from dispatch.exchange.directory import find_camera
from dispatch.models import Camera, Fault, Region
from dispatch.models.fields import validate_year
from dispatch.work import faults
from dispatch.work.records import records_for

DETAILS = ("description", "repair_minutes", "lanes_down", "priority", "deadline", "hold_until", "hold_reason")


class FaultSerializer(RowSerializer):
    region = RegionField(read_only=True)
    camera = serializers.CharField(source="camera.code", read_only=True)
    type = serializers.CharField(source="type.name", read_only=True)
    pinned_to = serializers.CharField(max_length=100, allow_null=True, required=False, help_text="A technician's name.")

    class Meta:
        model = Fault
        read_only_fields = ("external_id", "reported_at", "finished_at", "outcome")
        fields = ("id", "region", "camera", "type", *read_only_fields, *DETAILS, "pinned_to", "actual_minutes")

    def validate_pinned_to(self, name: str | None) -> Any:
        if name and not (technician := self.instance.region.technicians.filter(name=name).first()):  # type: ignore[union-attr]
            raise serializers.ValidationError(_("there is no technician %s") % name)
        return technician if name else None

    def update(self, instance: Fault, validated_data: dict[str, Any]) -> Fault:
        return faults.amend_fault(instance, **validated_data)


class ReportSerializer(RowSerializer):
    region = RegionField(required=False)
    camera = serializers.CharField(max_length=100, help_text="Its code.")
    type = serializers.CharField(max_length=100, help_text="A name that is new makes a new type.")

    class Meta:
        model = Fault
        fields = ("region", "camera", "type", "external_id", "reported_at", *DETAILS)


class ClosingSerializer(serializers.Serializer[Any]):
    outcome = serializers.ChoiceField(
        [each for each in Fault.Outcome.choices if each[0] != Fault.Outcome.VERIFIED], default=Fault.Outcome.FIXED
    )
    at = serializers.DateTimeField(required=False, validators=[validate_year])


class RecoverySerializer(serializers.Serializer[Any]):
    region = RegionField(required=False)
    external_id = serializers.CharField(
        max_length=100, required=False, help_text="The id that the fault was reported with."
    )
    camera = serializers.CharField(
        max_length=100, required=False, help_text="Or a code, to close all of its open faults."
    )
    at = serializers.DateTimeField(required=False, validators=[validate_year])

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "external_id" not in attrs and "camera" not in attrs:
            raise serializers.ValidationError(_("Give external_id or camera."))
        return attrs


class FaultFilter(RegionalFilter):
    open = django_filters.BooleanFilter("finished_at", "isnull")
    camera = django_filters.CharFilter("camera__code")
    type = django_filters.CharFilter("type__name")
    reported_from = django_filters.IsoDateTimeFilter("reported_at", "gte", validators=[validate_year])
    reported_before = django_filters.IsoDateTimeFilter("reported_at", "lt", validators=[validate_year])

    class Meta:
        model = Fault
        fields = ("external_id", "priority")


class Faults(mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.UpdateModelMixin, RegionalViewSet):
    queryset = Fault.objects.select_related("camera", "type", "pinned_to").prefetch_related("region")
    serializer_class, filterset_class, write_roles = FaultSerializer, FaultFilter, DISPATCH
    http_method_names = ("get", "post", "patch", "head", "options")

    @extend_schema(request=ReportSerializer, responses={200: FaultSerializer, 201: FaultSerializer})
    def create(self, request: Request) -> Response:
        """Reports a fault. Repeating an `external_id` stores nothing, and gives 200 with the fault that has it."""
        report = self.given(ReportSerializer)
        camera = camera_named(report.pop("region"), report.pop("camera"))
        fault, is_new = faults.report_fault(camera, report.pop("type"), **report)
        return Response(self.get_serializer(fault).data, status.HTTP_201_CREATED if is_new else status.HTTP_200_OK)

    @extend_schema(request=ClosingSerializer)
    @action(["POST"], detail=True)
    def close(self, request: Request, pk: str) -> Response:
        """Closing a closed fault changes nothing."""
        return Response(
            self.get_serializer(faults.close_fault(self.get_object(), **self.given(ClosingSerializer))).data
        )

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def reopen(self, request: Request, pk: str) -> Response:
        """For a fault that was closed by mistake. Reopening an open fault changes nothing."""
        return Response(self.get_serializer(faults.reopen_fault(self.get_object())).data)

    @extend_schema(responses=PastVisitSerializer(many=True))
    @action(["GET"], detail=True, pagination_class=None, filter_backends=())
    def visits(self, request: Request, pk: str) -> Response:
        """The latest visits to the fault's camera, newest first, with the technicians' notes, parts and photos."""
        return Response(PastVisitSerializer.of(records_for(self.get_object())))

    @extend_schema(request=RecoverySerializer, responses=FaultSerializer(many=True))
    @action(["POST"], detail=False, pagination_class=None, filter_backends=())
    def recover(self, request: Request) -> Response:
        """Closes a fault because its camera works again by itself. It is safe to repeat."""
        recovery = self.given(RecoverySerializer)
        region, at = recovery["region"], recovery.get("at")
        if "external_id" not in recovery:
            found = (
                camera_named(region, recovery["camera"])
                .faults.open()
                .breakdowns()
                .filter(**({"reported_at__lte": at} if at else {}))
            )
        elif not (found := region.faults.filter(external_id=recovery["external_id"])):
            raise NotFound(_("No fault has this external_id."))
        closed = [faults.close_fault(fault, Fault.Outcome.RECOVERED, at) for fault in found]
        return Response(self.get_serializer(closed, many=True).data)


def camera_named(region: Region, code: str) -> Camera:
    if camera := find_camera(region, code):
        return camera
    raise serializers.ValidationError({"camera": [_("there is no camera %s") % code]})
