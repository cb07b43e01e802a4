"""Cameras, traffic and technicians."""

from collections.abc import Collection
from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.access import DISPATCH, regions_for
from dispatch.api.base import CheckedSerializer, DatedSerializer, Editable, RegionalFilter, RegionField, changed
from dispatch.models import Camera, Role, Technician, TrafficWeight
from dispatch.models.fields import validate_year
from dispatch.models.technician import OVERTIME_MINUTES
from dispatch.work.cameras import remove_camera, save_camera
from dispatch.work.technicians import remove_technician, save_technician, set_hours


class CameraSerializer(DatedSerializer):
    region = RegionField(required=False)

    class Meta:
        model = Camera
        fields = (
            "id",
            "region",
            "code",
            "name",
            "other_codes",
            "latitude",
            "longitude",
            "daily_traffic",
            "daily_fines",
            "fines_days",
            "lanes",
            "loss_per_hour",
            "active",
            "in_service_from",
            "out_of_service_at",
            "verified_until",
            "terms_from",
        )

    def create(self, validated_data: dict[str, Any]) -> Camera:
        return self.update(Camera(), validated_data)

    def update(self, instance: Camera, validated_data: dict[str, Any]) -> Camera:
        since = validated_data.pop("terms_from", None)
        save_camera(changed(instance, validated_data), since if "lanes" in validated_data else None)
        return instance


class CameraFilter(RegionalFilter):
    search = django_filters.CharFilter(method="words", help_text="Words in a code or in the name.")

    class Meta:
        model = Camera
        fields = ("code", "active")

    def words(self, cameras: Any, name: str, value: str) -> Any:
        return cameras.search(value)


class Cameras(mixins.DestroyModelMixin, Editable):
    """Deleting a camera that has a history takes it out of service, and keeps that history."""

    queryset = Camera.objects.prefetch_related("region").order_by("code", "pk")
    serializer_class, filterset_class = CameraSerializer, CameraFilter

    def perform_destroy(self, instance: Camera) -> None:
        remove_camera(instance)


class OwnCamera(serializers.PrimaryKeyRelatedField[Camera]):
    def get_queryset(self) -> QuerySet[Camera]:
        view = self.context["view"]
        return Camera.objects.filter(region__in=regions_for(view.request.user, view.roles))


class TrafficSerializer(CheckedSerializer):
    camera = OwnCamera(pk_field=serializers.IntegerField(), help_text="Its id.")

    class Meta:
        model = TrafficWeight
        fields = ("id", "camera", "day_kind", "hour", "vehicles")


class TrafficFilter(django_filters.FilterSet):
    region = django_filters.CharFilter("camera__region__slug")
    camera = django_filters.CharFilter("camera__code", help_text="Its code.")

    class Meta:
        model = TrafficWeight
        fields = ("day_kind",)


class Traffic(mixins.DestroyModelMixin, Editable):
    """Vehicles by camera, kind of day and hour."""

    queryset, serializer_class, filterset_class = TrafficWeight.objects.all(), TrafficSerializer, TrafficFilter
    region_path = "camera__region"


class TechnicianSerializer(CheckedSerializer):
    region = RegionField(required=False)
    skills = serializers.SerializerMethodField()

    class Meta:
        model = Technician
        exclude = ("user",)

    def update(self, instance: Technician, validated_data: dict[str, Any]) -> Technician:
        save_technician(changed(instance, validated_data))
        return instance

    def get_skills(self, technician: Technician) -> dict[str, int]:
        return {level.skill.name: level.level for level in technician.skills.all()}


class HoursSerializer(serializers.Serializer[Any]):
    date = serializers.DateField(validators=[validate_year])
    start = serializers.TimeField(required=False)
    end = serializers.TimeField(required=False)
    overtime_minutes = serializers.IntegerField(required=False, min_value=0, max_value=int(OVERTIME_MINUTES.most))


class TechnicianFilter(RegionalFilter):
    class Meta:
        model = Technician
        fields = ("name", "active")


class Technicians(mixins.DestroyModelMixin, Editable):
    """Deleting someone who has been in a plan marks them as no longer employed, and keeps their history."""

    queryset = Technician.objects.prefetch_related("region", "skills__skill").order_by("name", "pk")
    serializer_class, filterset_class = TechnicianSerializer, TechnicianFilter

    def perform_destroy(self, instance: Technician) -> None:
        remove_technician(instance)

    @property
    def roles(self) -> Collection[Role]:
        return DISPATCH if self.action == "hours" else super().roles

    @extend_schema(request=HoursSerializer, responses={204: None})
    @action(["POST"], detail=True)
    def hours(self, request: Request, pk: str) -> Response:
        """One day's own hours. What is left out is as usual, but whoever leaves early works no overtime."""
        technician, given = self.get_object(), self.given(HoursSerializer)
        set_hours(technician, given.pop("date"), **given)
        return Response(status=status.HTTP_204_NO_CONTENT)
