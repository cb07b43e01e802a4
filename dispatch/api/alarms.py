"""Alarms in their senders' own forms, and the names in them that are no camera's code."""

import logging
from collections.abc import Callable
from io import BytesIO
from typing import Any

import django_filters
from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ParseError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.access import DISPATCH
from dispatch.api.base import LocalTime, RegionalFilter, RegionalViewSet, RegionField, RowSerializer
from dispatch.api.bodies import JSONParser
from dispatch.api.faults import camera_named
from dispatch.database import persevering, waiting_at_most
from dispatch.exchange.directory import Directory
from dispatch.exchange.senders import Batch, read_alertmanager, read_uptime_kuma
from dispatch.models import Alarm, AlarmName
from dispatch.work.alarm_names import forget_name, ignore_name, link_name, with_kept
from dispatch.work.alarms import take_alarms

KUMA_TRIES = 8  # at a busy database, since it never sends an alarm twice

log = logging.getLogger(__name__)


class AddressSerializer(serializers.Serializer[Any]):
    region = RegionField(required=False)
    type = serializers.CharField(max_length=100, required=False, help_text="For alarms that name no fault type.")


class ReceiptSerializer(serializers.Serializer[Any]):
    unknown = serializers.ListField(child=serializers.CharField(), help_text="Names that wait for a dispatcher.")
    skipped = serializers.ListField(child=serializers.CharField(), help_text="Why, for each alert that was left out.")


as_sent = extend_schema(
    request={"application/json": OpenApiTypes.OBJECT}, parameters=[AddressSerializer], responses=ReceiptSerializer
)


class Alarms(RegionalViewSet):
    queryset, write_roles = Alarm.objects.none(), DISPATCH
    takes_alarms = True

    @as_sent
    @action(["POST"], detail=False)
    def alertmanager(self, request: Request) -> Response:
        """The webhook of Alertmanager or Grafana. The label `camera` has the camera's code."""
        return self._take(read_alertmanager, request.data)

    @as_sent
    @action(["POST"], detail=False, url_path="uptime-kuma", parser_classes=(JSONParser, MultiPartParser))
    def uptime_kuma(self, request: Request) -> Response:
        """The webhook of Uptime Kuma. The monitor's name is the camera's code."""
        body = _json_in(request.POST) if request.content_type.startswith("multipart/") else request.data
        with waiting_at_most(settings.BUSY_SECONDS):
            return persevering(lambda: self._take(read_uptime_kuma, body), KUMA_TRIES)

    def _take(self, read: Callable[[Any, str], Batch], body: Any) -> Response:
        given = {name: value for name, value in self.request.query_params.items() if value}
        address = AddressSerializer(data=given, context=self.get_serializer_context())
        address.is_valid(raise_exception=True)
        region, batch = address.validated_data["region"], read(body, address.validated_data.get("type", ""))
        unknown = take_alarms(region, batch.alarms, Directory(region).by_code)
        if batch.skipped:  # no sender shows the answer to a request that succeeded
            log.warning("Region %s skipped %s alerts. %s", region.slug, len(batch.skipped), batch.skipped[0])
        return Response({"unknown": unknown, "skipped": batch.skipped})


def _json_in(form: Any) -> Any:
    try:
        return JSONParser().parse(BytesIO(form.get("data", "").encode()))
    except ParseError:
        raise ParseError(_("The field data must hold JSON.")) from None


class AlarmNameSerializer(RowSerializer):
    region = RegionField()
    camera = serializers.CharField(source="camera.code", allow_null=True)
    kept = serializers.IntegerField(help_text="Its alarms that wait to become faults.")
    since = LocalTime(allow_null=True, help_text="The first of those.")

    class Meta:
        model = AlarmName
        fields = ("id", "region", "name", "camera", "ignored", "kept", "since")


class LinkSerializer(serializers.Serializer[Any]):
    camera = serializers.CharField(max_length=100, help_text="Its code.")


class AlarmNameFilter(RegionalFilter):
    waiting = django_filters.BooleanFilter(method="by_waiting")

    def by_waiting(self, names: QuerySet[AlarmName], _name: str, waiting: bool) -> QuerySet[AlarmName]:
        is_waiting = Q(camera=None, ignored=False)
        return names.filter(is_waiting if waiting else ~is_waiting)


class AlarmNames(mixins.ListModelMixin, mixins.DestroyModelMixin, RegionalViewSet):
    """Names in alarms that are no camera's code. One that is deleted is listed again at its next alarm."""

    queryset = with_kept(AlarmName.objects.select_related("region", "camera"))
    serializer_class, filterset_class = AlarmNameSerializer, AlarmNameFilter
    read_roles = write_roles = DISPATCH

    @extend_schema(request=LinkSerializer)
    @action(["POST"], detail=True)
    def link(self, request: Request, pk: str) -> Response:
        """Its kept alarms become faults at their own times, and later ones go straight through."""
        name = self.get_object()
        link_name(name, camera_named(name.region, self.given(LinkSerializer)["camera"]))
        return self._now(name)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def ignore(self, request: Request, pk: str) -> Response:
        """Its kept alarms are dropped, and so are later ones."""
        ignore_name(name := self.get_object())
        return self._now(name)

    def perform_destroy(self, instance: AlarmName) -> None:
        forget_name(instance)

    def _now(self, name: AlarmName) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=name.pk)).data)
