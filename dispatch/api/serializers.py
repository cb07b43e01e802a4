"""Plans, runs and taps as the API reads and writes them."""

from typing import Any
from uuid import uuid4

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from dispatch.api.base import RegionField, RowSerializer
from dispatch.models import Plan, Route, Run, Stop, Tap, Visit
from dispatch.models.fields import validate_year
from dispatch.models.region import PROOF_SECONDS
from dispatch.planning import wording
from dispatch.planning.compare import Comparison
from dispatch.planning.runs import PLANNING

Plain = serializers.Serializer[Any]


class StopSerializer(RowSerializer):
    zone_path = "route.plan.region.zone"
    camera = serializers.CharField(source="code")
    technician = serializers.CharField(source="route.name")
    plan = serializers.IntegerField(source="route.plan_id")

    class Meta:
        model = Stop
        exclude = ("route", "code")


class RouteSerializer(RowSerializer):
    zone_path = "plan.region.zone"
    technician = serializers.CharField(source="name")
    stops = StopSerializer(many=True)

    class Meta:
        model = Route
        fields = ("technician", "ends_at", "stops")


class LeftOutSerializer(Plain):
    camera = serializers.CharField(source="job")
    cause = serializers.CharField()
    reason = serializers.CharField()
    cost = serializers.FloatField()


class PlanSummarySerializer(RowSerializer):
    region = RegionField()
    author = serializers.CharField(allow_null=True)
    invented = serializers.BooleanField(source="region.invented")

    class Meta:
        model = Plan
        fields: tuple[str, ...] = (
            "id", "region", "date", "version", "revision", "state", "source", "why", "note", "author", "created_at",
            "published_at", "cost", "deferred_cost", "objective", "feasible", "invented",
        )  # fmt: skip


class PlanSerializer(PlanSummarySerializer):
    currency = serializers.CharField(source="snapshot.currency")
    gap = serializers.FloatField(
        allow_null=True, help_text="The most by which it exceeds the best possible; 0 if proven."
    )
    routes = serializers.SerializerMethodField()
    left_out = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField()

    class Meta(PlanSummarySerializer.Meta):
        fields = (*PlanSummarySerializer.Meta.fields, "currency", "gap", "routes", "left_out", "warnings")

    @extend_schema_field(RouteSerializer(many=True))
    def get_routes(self, plan: Plan) -> Any:
        return RouteSerializer(plan.routes.prefetch_related("stops"), many=True).data

    @extend_schema_field(LeftOutSerializer(many=True))
    def get_left_out(self, plan: Plan) -> Any:
        reasons = wording.reasons_left_out(plan)
        return LeftOutSerializer([entry | {"reason": reasons[entry["job"]]} for entry in plan.left_out], many=True).data

    def get_warnings(self, plan: Plan) -> list[str]:
        return wording.notices(plan.snapshot)


class DaySerializer(Plain):
    region = RegionField(required=False)
    date = serializers.DateField(required=False, validators=[validate_year], help_text="Today if left out.")


class ManualRouteSerializer(Plain):
    technician = serializers.CharField(help_text="A name.")
    cameras = serializers.ListField(child=serializers.CharField(), help_text="Codes, in order.")


class ManualPlanSerializer(DaySerializer):
    routes = ManualRouteSerializer(many=True)
    note = serializers.CharField(max_length=200, default="", allow_blank=True)

    def validate_routes(self, routes: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if len({route["technician"] for route in routes}) < len(routes):
            raise serializers.ValidationError(_("A technician is listed twice."))
        return routes


class PublishingSerializer(Plain):
    revision = serializers.IntegerField(required=False, help_text="The draft's, as you last read it.")
    replacing = serializers.IntegerField(
        required=False, allow_null=True, help_text="The version that is published now, if any."
    )
    note = serializers.CharField(max_length=200, default="", allow_blank=True)


class SideSerializer(Plain):
    cost = serializers.FloatField(source="estimated.cost")
    deferred_cost = serializers.FloatField(source="estimated.deferred_cost")
    actual_cost = serializers.FloatField(source="actual.cost", allow_null=True, default=None)
    by_camera = serializers.DictField(source="estimated.losses", child=serializers.FloatField())


class ComparisonSerializer(Plain):
    plan = serializers.IntegerField(source="plan.pk")
    manual_plan = serializers.IntegerField(source="manual.pk", allow_null=True, default=None)
    against = serializers.SerializerMethodField(help_text="manual, or the name of a rule.")
    optimized = SideSerializer()
    other = SideSerializer()
    other_feasible = serializers.BooleanField()
    saving = serializers.FloatField()
    share = serializers.FloatField(allow_null=True)
    actual_saving = serializers.FloatField(allow_null=True)

    def get_against(self, comparison: Comparison) -> str:
        return comparison.rule or "manual"


class RunSerializer(RowSerializer):
    region = RegionField()

    class Meta:
        model = Run
        fields = (
            "id",
            "region",
            "date",
            "kind",
            "state",
            "scheduled",
            "progress",
            "best_cost",
            "plan",
            "error",
            "created_at",
            "finished_at",
        )


class RunOrderSerializer(DaySerializer):
    kind = serializers.ChoiceField([str(kind) for kind in PLANNING], default=Run.Kind.OPTIMIZE.value)
    time_limit = serializers.FloatField(required=False, min_value=0.01, max_value=300, help_text="Seconds of search.")
    prove = serializers.BooleanField(required=False, help_text="As the region is set, if left out.")
    proof_seconds = serializers.FloatField(required=False, min_value=PROOF_SECONDS.least, max_value=PROOF_SECONDS.most)


class TapSerializer(Plain):
    key = serializers.UUIDField(default=uuid4, help_text="Make one for each tap, and send it again with any retry.")
    kind = serializers.ChoiceField(Tap.Kind.choices)
    at = serializers.DateTimeField(required=False)
    reason = serializers.ChoiceField(Tap.Reason.choices, required=False)
    hold_until = serializers.DateField(required=False, validators=[validate_year])
    note = serializers.CharField(max_length=500, required=False, allow_blank=True)


class VisitSerializer(RowSerializer):
    class Meta:
        model = Visit
        fields = ("state", "departed_at", "started_at", "finished_at")
