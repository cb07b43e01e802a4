"""Planned work: routines, their open tasks, and those that were done."""

from collections.abc import Collection
from typing import Any

import django_filters
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.access import DISPATCH
from dispatch.api.base import Editable, RegionalFilter, RegionalViewSet, RegionField, RowSerializer, changed
from dispatch.api.faults import camera_named
from dispatch.api.serializers import Plain
from dispatch.exchange.directory import Directory
from dispatch.models import CheckItem, Completion, Region, Role, Routine
from dispatch.models.fields import SKILL_LEVEL, validate_year
from dispatch.models.routine import LONGEST_ITEM
from dispatch.money.duties import put_off_until, tasks_of
from dispatch.work import completions
from dispatch.work.routines import remove_routine, save_routine


class ItemSerializer(Plain):
    text = serializers.CharField(max_length=LONGEST_ITEM)
    fault_type = serializers.CharField(
        max_length=100, allow_null=True, default=None, help_text="The name of the type that it opens if it fails."
    )


class RoutineSerializer(RowSerializer):
    region = RegionField(required=False)
    cameras = serializers.ListField(
        source="codes", child=serializers.CharField(), required=False, help_text="Codes, if it is not `everywhere`."
    )
    skills = serializers.DictField(
        source="levels", required=False, help_text="Levels, by name.",
        child=serializers.IntegerField(min_value=int(SKILL_LEVEL.least), max_value=int(SKILL_LEVEL.most)),
    )  # fmt: skip
    checklist = ItemSerializer(many=True, required=False)

    class Meta:
        model = Routine
        fields = (
            "id", "region", "name", "every_days", "minutes", "first_due", "everywhere", "cameras", "skills",
            "checklist", "active",
        )  # fmt: skip

    def create(self, validated_data: dict[str, Any]) -> Routine:
        return self.update(Routine(region=validated_data["region"]), validated_data)

    def update(self, instance: Routine, validated_data: dict[str, Any]) -> Routine:
        region = instance.region
        codes, levels, items = (validated_data.pop(name, None) for name in ("codes", "levels", "checklist"))
        if codes:
            validated_data.setdefault("everywhere", False)
        find, skills = Directory(region).by_code, {skill.name: skill for skill in region.skills.all()}
        cameras = codes and [find(code) or _unknown("cameras", code) for code in codes]
        levels = levels and {skills.get(name) or _unknown("skills", name): level for name, level in levels.items()}
        save_routine(
            changed(instance, validated_data), cameras, levels, items and [_item(region, each) for each in items]
        )
        return instance


def _item(region: Region, given: dict[str, Any]) -> CheckItem:
    name = given.get("fault_type")
    kind = name and (region.fault_types.reportable().filter(name=name).first() or _unknown("checklist", name))
    return CheckItem(text=given.get("text") or _unknown("checklist", ""), fault_type=kind)


def _unknown(field: str, name: str) -> Any:
    raise serializers.ValidationError({field: [_("“%s” is not known in this region.") % name]})


class TaskSerializer(Plain):
    camera = serializers.CharField()
    due = serializers.DateField()
    last_done = serializers.DateField(allow_null=True)
    put_off_until = serializers.DateField(allow_null=True)


class DoingSerializer(Plain):
    camera = serializers.CharField(max_length=100, help_text="Its code.")
    date = serializers.DateField(required=False, validators=[validate_year], help_text="Today, if it is left out.")


class PuttingOffSerializer(Plain):
    camera = serializers.CharField(max_length=100, help_text="Its code.")
    until = serializers.DateField(
        allow_null=True, validators=[validate_year], help_text="The first day on which it may be planned again."
    )


class CompletionSerializer(RowSerializer):
    camera = serializers.CharField(source="camera.code")
    technician = serializers.CharField(source="visit.technician.name", allow_null=True)
    failed_items = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Completion
        fields = ("id", "routine", "camera", "date", "due", "technician", "failed_items", "faults")


class Routines(mixins.DestroyModelMixin, Editable):
    """Recurring tasks. Deleting one that has been planned or done keeps it, as no longer in use."""

    queryset = Routine.objects.select_related("region").order_by("name", "pk")
    serializer_class, filterset_class = RoutineSerializer, RegionalFilter

    @property
    def roles(self) -> Collection[Role]:
        return DISPATCH if self.action in ("done", "put_off") else super().roles

    def perform_destroy(self, instance: Routine) -> None:
        remove_routine(instance)

    @extend_schema(responses=TaskSerializer(many=True))
    @action(["GET"], detail=True, filter_backends=())
    def tasks(self, request: Request, pk: str) -> Response:
        """One for each of its cameras, the earliest due first."""
        routine = self.get_object()
        codes, region = dict(routine.region.cameras.values_list("pk", "code")), routine.region
        put_off = put_off_until(region, region.today())
        rows: Any = [
            task._asdict() | {"camera": codes[task.camera], "put_off_until": put_off.get(task.key)}
            for task in sorted(tasks_of(routine) if routine.active else (), key=lambda task: task.due)
        ]
        return self.get_paginated_response(TaskSerializer(self.paginate_queryset(rows), many=True).data)

    @extend_schema(request=DoingSerializer, responses=CompletionSerializer)
    @action(["POST"], detail=True)
    def done(self, request: Request, pk: str) -> Response:
        """Records work that no phone did. Saying it twice for one day changes nothing."""
        routine, given = self.get_object(), self.given(DoingSerializer)
        camera = camera_named(routine.region, given["camera"])
        return Response(
            CompletionSerializer(completions.complete(routine, camera, given.get("date"), request.user)).data
        )

    @extend_schema(request=PuttingOffSerializer, responses={204: None})
    @action(["POST"], detail=True, url_path="put-off")
    def put_off(self, request: Request, pk: str) -> Response:
        """The task keeps its due date."""
        routine, given = self.get_object(), self.given(PuttingOffSerializer)
        completions.put_off(routine, camera_named(routine.region, given["camera"]), given["until"], request.user)
        return Response(status=status.HTTP_204_NO_CONTENT)


class CompletionFilter(django_filters.FilterSet):
    region = django_filters.CharFilter("routine__region__slug")
    routine = django_filters.CharFilter("routine__name")
    camera = django_filters.CharFilter("camera__code")
    since = django_filters.DateFilter("date", "gte")


class Completions(mixins.ListModelMixin, mixins.DestroyModelMixin, RegionalViewSet):
    """Tasks that were done. One that a tap recorded is taken back by undoing the tap."""

    queryset = Completion.objects.select_related("camera", "visit__technician").prefetch_related("faults")
    serializer_class, filterset_class = CompletionSerializer, CompletionFilter
    region_path, write_roles = "routine__region", DISPATCH

    def perform_destroy(self, instance: Completion) -> None:
        completions.withdraw_completion(instance)
