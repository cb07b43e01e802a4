"""Cameras' legal verifications."""

from typing import Any

import django_filters
from rest_framework import mixins, serializers

from dispatch.access import DISPATCH
from dispatch.api.base import RegionalViewSet, RegionField, RowSerializer
from dispatch.api.faults import camera_named
from dispatch.models import Certificate
from dispatch.work.certificates import enter_certificate, withdraw_certificate


class CertificateSerializer(RowSerializer):
    zone_path = "camera.region.zone"
    region = RegionField(required=False, write_only=True)
    camera = serializers.CharField(source="camera.code", max_length=100, help_text="Its code.")

    class Meta:
        model = Certificate
        fields = ("id", "region", "camera", "valid_until", "verified_at", "number", "replaces", "entered_at")
        extra_kwargs = {"verified_at": {"required": False}}  # noqa: RUF012

    def create(self, validated_data: dict[str, Any]) -> Certificate:
        camera = camera_named(validated_data.pop("region"), validated_data.pop("camera")["code"])
        return enter_certificate(camera, **validated_data, user=self.context["request"].user)


class CertificateFilter(django_filters.FilterSet):
    region = django_filters.CharFilter("camera__region__slug")
    camera = django_filters.CharFilter("camera__code")


class Certificates(mixins.ListModelMixin, mixins.CreateModelMixin, mixins.DestroyModelMixin, RegionalViewSet):
    """Entering one sets its camera's `verified_until`, and ends any wait for it. Only the latest can be deleted."""

    queryset = Certificate.objects.select_related("camera__region")
    serializer_class, filterset_class = CertificateSerializer, CertificateFilter
    region_path, write_roles = "camera__region", DISPATCH

    def perform_destroy(self, instance: Certificate) -> None:
        withdraw_certificate(instance)
