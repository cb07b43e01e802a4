"""What technicians record: taps at stops and on the road, photos, and the taps that were set aside."""

from typing import Any
from uuid import uuid4

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from dispatch.access import BELONG, DISPATCH, REPAIR, may_work_as, role_in
from dispatch.api.base import RegionalFilter, RegionalViewSet, RegionField, RowSerializer
from dispatch.api.serializers import Plain
from dispatch.models import Photo, RoadTap, StrayTap, Tap, Visit
from dispatch.models.fields import validate_year
from dispatch.models.routine import LONGEST_ITEM, MOST_ITEMS
from dispatch.models.visit import MINUTES_LEFT
from dispatch.work.photos import photos_for
from dispatch.work.presses import RoadPress
from dispatch.work.records import Record
from dispatch.work.road import record_road_tap
from dispatch.work.strays import settle


class PressSerializer(Plain):
    key = serializers.UUIDField(default=uuid4, help_text="Make one for each tap, and send it again with any retry.")
    at = serializers.DateTimeField(required=False)
    note = serializers.CharField(max_length=500, required=False, allow_blank=True)


class TapSerializer(PressSerializer):
    kind = serializers.ChoiceField(Tap.Kind.choices)
    reason = serializers.ChoiceField(Tap.Reason.choices, required=False)
    hold_until = serializers.DateField(required=False, validators=[validate_year])
    undoes = serializers.UUIDField(required=False, help_text="For an undo: that tap's key. The latest if left out.")
    parts = serializers.CharField(max_length=500, required=False, allow_blank=True)
    minutes_left = serializers.FloatField(
        required=False, min_value=MINUTES_LEFT.least, max_value=MINUTES_LEFT.most, help_text="For the kind `failed`."
    )
    failed_items = serializers.ListField(
        child=serializers.CharField(max_length=LONGEST_ITEM), max_length=MOST_ITEMS, required=False,
        help_text="For `fixed` at a task's stop: the texts of the checklist's items that failed. Each opens a fault.",
    )  # fmt: skip
    photo = serializers.FileField(required=False, help_text="For the kind `photo`, in a multipart form.")


class StoredTapSerializer(RowSerializer):
    zone_path = "visit.region.zone"
    user = serializers.CharField(allow_null=True)
    failed_items = serializers.ListField(child=serializers.CharField())
    photo = serializers.SerializerMethodField(help_text="Its address. It gives 404 once undone or no longer kept.")

    class Meta:
        model = Tap
        exclude = ("id", "visit")

    def get_photo(self, tap: Tap) -> str | None:
        return reverse("api:photo-detail", args=(tap.key,)) if tap.kind == Tap.Kind.PHOTO else None


class VisitSerializer(RowSerializer):
    class Meta:
        model = Visit
        fields = ("state", "departed_at", "started_at", "finished_at")


class PastVisitSerializer(VisitSerializer):
    """Its context has the `records`, by visit."""

    technician = serializers.CharField(source="technician.name")
    taps = serializers.SerializerMethodField()
    lacks = serializers.SerializerMethodField(help_text="Of `note`, `parts` and `photo`, what was asked for in vain.")

    class Meta(VisitSerializer.Meta):
        fields = ("date", "technician", *VisitSerializer.Meta.fields, "taps", "lacks")  # type: ignore[assignment]

    @classmethod
    def of(cls, records: list[Record]) -> Any:
        by_visit = {record.visit: record for record in records}
        return cls(list(by_visit), many=True, context={"records": by_visit}).data

    @extend_schema_field(StoredTapSerializer(many=True))
    def get_taps(self, visit: Visit) -> Any:
        return StoredTapSerializer(self.context["records"][visit].taps, many=True).data

    def get_lacks(self, visit: Visit) -> list[str]:
        return sorted(self.context["records"][visit].lacks)


class Photos(RegionalViewSet):
    queryset, region_path, read_roles = Photo.objects.all(), "tap__visit__region", BELONG
    lookup_field, lookup_url_kwarg, lookup_value_regex = "tap__key", "key", r"[-0-9a-f]{32,36}"

    def get_queryset(self) -> QuerySet[Photo]:
        return photos_for(self.request.user)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)  # a client may well ask for an image

    @extend_schema(responses={(200, "image/jpeg"): OpenApiTypes.BINARY})
    def retrieve(self, request: Request, key: str) -> HttpResponse:
        """By its tap's key. A technician gets their own, and those of the cameras on their route."""
        return HttpResponse(bytes(self.get_object().image), content_type="image/jpeg")


class RoadPressSerializer(PressSerializer):
    region = RegionField(required=False)
    technician = serializers.CharField(max_length=100, required=False, help_text="A name. Yours if it is left out.")
    kind = serializers.ChoiceField(RoadTap.Kind.choices)
    undoes = serializers.UUIDField(required=False, help_text="For an undo: that tap's key.")
    camera = serializers.CharField(max_length=100, required=False, help_text="For a report: its code.")
    type = serializers.CharField(max_length=100, required=False, help_text="For a report: a known type's name.")

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        return {"region": fields.pop("region"), **fields}  # first, since it sets the time zone of `at`


class RoadTapSerializer(RowSerializer):
    zone_path = "technician.region.zone"
    technician = serializers.CharField(source="technician.name")
    user = serializers.CharField(allow_null=True)

    class Meta:
        model = RoadTap
        exclude = ("id",)


class RoadTapFilter(django_filters.FilterSet):
    region = django_filters.CharFilter("technician__region__slug")
    technician = django_filters.CharFilter("technician__name")
    since = django_filters.IsoDateTimeFilter("at", "gte", validators=[validate_year])


class RoadTaps(mixins.ListModelMixin, RegionalViewSet):
    queryset = RoadTap.objects.select_related("technician__region", "user")
    serializer_class, filterset_class = RoadTapSerializer, RoadTapFilter
    region_path, write_roles = "technician__region", REPAIR

    @extend_schema(request=RoadPressSerializer, responses={200: RoadTapSerializer})
    def create(self, request: Request) -> Response:
        """A break, or a fault found on the road. A tap sent twice with one `key` counts once."""
        given = self.given(RoadPressSerializer)
        region, name = given.pop("region"), given.pop("technician", None)
        technician = region.technicians.filter(**{"name": name} if name else {"user": request.user}).first()
        if technician is None:
            raise serializers.ValidationError({"technician": [_("there is no technician %s") % (name or request.user)]})
        if not may_work_as(request.user, role_in(request.user, region), technician.user_id):
            raise PermissionDenied
        return Response(self.get_serializer(record_road_tap(technician, RoadPress(**given), request.user)).data)


class StrayTapSerializer(RowSerializer):
    region = RegionField()
    technician = serializers.CharField(allow_null=True)
    user = serializers.CharField(allow_null=True)
    sent = serializers.DictField(source="fields", child=serializers.CharField())

    class Meta:
        model = StrayTap
        exclude = ("photo", "fields")


class StrayTapFilter(RegionalFilter):
    waiting = django_filters.BooleanFilter("settled_at", "isnull")


class StrayTaps(mixins.ListModelMixin, RegionalViewSet):
    """Taps that were refused when a phone sent them, and that it has handed in."""

    queryset = StrayTap.objects.select_related("region", "technician", "user").defer("photo")
    serializer_class, filterset_class = StrayTapSerializer, StrayTapFilter
    read_roles = write_roles = DISPATCH

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def record(self, request: Request, pk: str) -> Response:
        """At its own time, on the route that it was made for. One that is settled already stays as it is."""
        return Response(self.get_serializer(settle(self.get_object(), True, request.user)).data)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def dismiss(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(settle(self.get_object(), False, request.user)).data)
