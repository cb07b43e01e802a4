"""Imports, in the same steps as on the page: upload, preview, confirm, undo."""

from dataclasses import replace
from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from dispatch.access import ADMINISTER, DISPATCH, regions_for, role_in
from dispatch.api.base import RegionalFilter, RegionalViewSet, RegionField, RowSerializer
from dispatch.api.bodies import JSONParser
from dispatch.exchange import uploads
from dispatch.exchange.cells.words import printable
from dispatch.exchange.options import DAYS, Options
from dispatch.exchange.sheets import check_size
from dispatch.exchange.undo import undo_import
from dispatch.models import Region, Run, Upload

ONLY_FOR_THE_PAGE = ("points", "folded", "checks")


class UploadSerializer(RowSerializer):
    region = RegionField(read_only=True)
    state = serializers.SerializerMethodField(help_text="working, failed, refused, previewed, imported or undone.")
    report = serializers.SerializerMethodField(help_text="As `import_data --json` prints it, with 1,000 rows at most.")

    class Meta:
        model = Upload
        fields = (
            "id",
            "region",
            "kind",
            "name",
            "state",
            "headers",
            "created_at",
            "imported_at",
            "undone_at",
            "report",
        )
        read_only_fields = fields

    def get_state(self, upload: Upload) -> str:
        if upload.imported_at:
            return "undone" if upload.undone_at else "imported"
        run = upload.runs.first()
        if run and run.state != Run.State.DONE:
            return "working" if run.is_active else "failed"
        upload.refresh_from_db(fields=("report", "headers", "imported_at"))  # the run may just have ended
        return "imported" if upload.imported_at else "refused" if "refused" in (upload.report or {}) else "previewed"

    def get_report(self, upload: Upload) -> dict[str, Any]:
        return {name: value for name, value in (upload.report or {}).items() if name not in ONLY_FOR_THE_PAGE}


class FileSerializer(serializers.Serializer[Any]):
    region = RegionField(required=False)
    kind = serializers.ChoiceField(Upload.Kind.choices)
    file = serializers.FileField()


def _lists(help_text: str) -> serializers.DictField:
    words = serializers.ListField(child=serializers.CharField(max_length=300, trim_whitespace=False))
    return serializers.DictField(child=words, required=False, help_text=help_text)


class ChoicesSerializer(serializers.Serializer[Any]):
    """What is left out stays as it was in the preview."""

    mapping = _lists("Each field's columns. An empty list leaves the field out.")
    meanings = _lists('Such as {"open": ["Stage 3"]}.')
    skip_bad = serializers.BooleanField(required=False)
    encoding = serializers.CharField(max_length=30, allow_blank=True, required=False)
    sheet = serializers.CharField(max_length=100, allow_blank=True, required=False)
    date_order = serializers.ChoiceField(("dmy", "mdy"), required=False)
    axis_order = serializers.ChoiceField(("lat-lon", "lon-lat"), required=False)
    epsg = serializers.IntegerField(min_value=1, max_value=999_999, allow_null=True, required=False)
    merge_lanes = serializers.FloatField(min_value=0, max_value=1000, allow_null=True, required=False)
    within = serializers.FloatField(min_value=0, max_value=10**6, required=False)
    days = serializers.FloatField(min_value=DAYS.least, max_value=DAYS.most, allow_null=True, required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if unknown := self.initial_data.keys() - self.fields.keys():
            raise serializers.ValidationError({printable(min(unknown), 40): "There is no such choice."})
        for name in ("mapping", "meanings"):
            if not all(key.isidentifier() and key.isascii() for key in attrs.get(name, ())):
                raise serializers.ValidationError({name: "Its keys are plain names, such as reported_at or open."})
        return attrs


class UploadFilter(RegionalFilter):
    kind = django_filters.ChoiceFilter(choices=Upload.Kind.choices)


class Imports(mixins.ListModelMixin, mixins.RetrieveModelMixin, RegionalViewSet):
    """Dispatchers may import faults, and administrators anything."""

    queryset = Upload.objects.light().select_related("region")
    serializer_class, filterset_class = UploadSerializer, UploadFilter
    read_roles = write_roles = DISPATCH
    parser_classes = (JSONParser, MultiPartParser)

    def get_queryset(self) -> QuerySet[Upload]:
        allowed = Q(kind=Upload.Kind.FAULTS) | Q(region__in=regions_for(self.request.user, ADMINISTER))
        return super().get_queryset() if self.detail else super().get_queryset().filter(allowed)

    def check_object_permissions(self, request: Request, obj: Upload) -> None:
        super().check_object_permissions(request, obj)
        self._check_kind(obj.region, obj.kind)

    @extend_schema(request={"multipart/form-data": FileSerializer}, responses={202: UploadSerializer})
    def create(self, request: Request) -> Response:
        """Starts a preview, and stores nothing else. Poll the address in `Location` while `state` is working."""
        given = self.given(FileSerializer)
        self._check_kind(given["region"], given["kind"])
        check_size((file := given["file"]).size)
        return self._accepted(uploads.receive(given["region"], given["kind"], file.name, file.read(), request.user))

    @extend_schema(request={"application/json": ChoicesSerializer}, responses={202: UploadSerializer})
    @action(["POST"], detail=True)
    def preview(self, request: Request, pk: str) -> Response:
        """Previews it again with other choices."""
        return self._revised(confirmed=False)

    @extend_schema(request={"application/json": ChoicesSerializer}, responses={202: UploadSerializer})
    @action(["POST"], detail=True)
    def confirm(self, request: Request, pk: str) -> Response:
        """Imports it. With a bad row and no `skip_bad`, it ends as previewed and nothing is stored."""
        return self._revised(confirmed=True)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def undo(self, request: Request, pk: str) -> Response:
        """Takes back the latest import of its kind. A 409 says what has been built on it."""
        undo_import(upload := self.get_object(), request.user)
        return Response(self.get_serializer(upload).data)

    def _revised(self, confirmed: bool) -> Response:
        upload = self.get_object()
        options = replace(Options(**upload.options), **self.given(ChoicesSerializer))
        uploads.revise(upload, options, self.request.user, confirmed)
        return self._accepted(upload)

    def _accepted(self, upload: Upload) -> Response:
        location = reverse("api:upload-detail", args=(upload.pk,), request=self.request)
        return Response(self.get_serializer(upload).data, status.HTTP_202_ACCEPTED, headers={"Location": location})

    def _check_kind(self, region: Region, kind: str) -> None:
        if kind not in uploads.kinds_for(role_in(self.request.user, region)):
            raise PermissionDenied
