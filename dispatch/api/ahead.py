"""The week's plan and advice on shifts. Each is a run, whose findings are those of its command."""

from collections.abc import Collection
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from dispatch.access import ADMINISTER, VIEW
from dispatch.api.base import RegionalFilter, RegionalViewSet, RegionField
from dispatch.api.serializers import Plain, RunSerializer
from dispatch.insight.shifts import EARLIEST, LATEST, apply_roster
from dispatch.insight.simulation import MOST_RATE
from dispatch.insight.week import first_day
from dispatch.models import Role, Run
from dispatch.models.fields import validate_year
from dispatch.planning.facts import Facts
from dispatch.planning.runs import request_plan

CLOCK = r"^([01]\d|2[0-3]):[0-5]\d$"


class FindingsSerializer(RunSerializer):
    findings = serializers.DictField(allow_null=True, help_text="Null until it is done. The manual lists its fields.")

    class Meta(RunSerializer.Meta):
        fields = (*RunSerializer.Meta.fields, "findings")  # type: ignore[assignment]


class WeekOrderSerializer(Plain):
    region = RegionField(required=False)


class AdviceOrderSerializer(WeekOrderSerializer):
    seed = serializers.IntegerField(default=1, min_value=0, max_value=10**9)
    rate = serializers.FloatField(required=False, min_value=0, max_value=MOST_RATE, help_text="Faults a day.")
    earliest = serializers.RegexField(CLOCK, default=EARLIEST, help_text="No shift starts before.")
    latest = serializers.RegexField(CLOCK, default=LATEST, help_text="No shift ends after.")
    fixed = serializers.ListField(child=serializers.IntegerField(), default=list, help_text="Ids of those who stay.")
    weekend = serializers.BooleanField(default=False)
    one_more = serializers.BooleanField(default=False)


class ApplyingSerializer(Plain):
    roster = serializers.IntegerField(help_text="Its place in `findings.rosters`, from 0.")
    since = serializers.DateField(validators=[validate_year])


class _Findings(mixins.ListModelMixin, mixins.RetrieveModelMixin, RegionalViewSet):
    serializer_class, filterset_class, write_roles = FindingsSerializer, RegionalFilter, VIEW

    def started(self, run: Run) -> Response:
        location = reverse(f"api:{self.basename}-detail", args=(run.pk,), request=self.request)
        return Response(self.get_serializer(run).data, status.HTTP_202_ACCEPTED, headers={"Location": location})


class Weeks(_Findings):
    queryset = Run.objects.filter(kind=Run.Kind.WEEK).select_related("region")

    @extend_schema(request=WeekOrderSerializer, responses={202: FindingsSerializer})
    def create(self, request: Request) -> Response:
        """Plans five working days, and publishes nothing. Poll the address in `Location`."""
        region = self.given(WeekOrderSerializer)["region"]
        return self.started(request_plan(region, first_day(Facts(region)), Run.Kind.WEEK, request.user))


class ShiftAdvice(_Findings):
    queryset = Run.objects.filter(kind=Run.Kind.SHIFTS).select_related("region")

    @property
    def roles(self) -> Collection[Role]:
        return ADMINISTER if self.action == "apply" else super().roles

    @extend_schema(request=AdviceOrderSerializer, responses={202: FindingsSerializer})
    def create(self, request: Request) -> Response:
        """Searches by simulation for better shift starts. Poll the address in `Location`."""
        options: dict[str, Any] = self.given(AdviceOrderSerializer)
        region = options.pop("region")
        for unknown in set(options["fixed"]).difference(region.technicians.values_list("pk", flat=True)):
            raise serializers.ValidationError({"fixed": [_("there is no technician %s") % unknown]})
        return self.started(request_plan(region, region.today(), Run.Kind.SHIFTS, request.user, options))

    @extend_schema(request=ApplyingSerializer, responses={204: None})
    @action(["POST"], detail=True)
    def apply(self, request: Request, pk: str) -> Response:
        """Breaks move with their shifts, and the planning time to before the earliest."""
        run, given = self.get_object(), self.given(ApplyingSerializer)
        apply_roster(run, given["roster"], given["since"])
        return Response(status=status.HTTP_204_NO_CONTENT)
