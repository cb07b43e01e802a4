"""Plans, runs and taps as the API reads and writes them."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from dispatch.api.base import GuardedSerializer, RegionField, RowSerializer
from dispatch.models import Plan, Route, Run, Stop
from dispatch.models.fields import validate_year
from dispatch.models.region import PROOF_SECONDS
from dispatch.planning import wording
from dispatch.planning.compare import Comparison
from dispatch.planning.review import Review, Standing
from dispatch.planning.runs import PLANNING
from dispatch.work.news import unseen_since

Plain = serializers.Serializer[Any]


class StopSerializer(GuardedSerializer):
    """A technician gets no `cost`."""

    for_technicians = {"technician", "plan", *(field.name for field in Stop._meta.fields)} - {"cost"}
    zone_path = "route.plan.region.zone"
    camera = serializers.CharField(source="code")
    technician = serializers.CharField(source="route.name")
    plan = serializers.IntegerField(source="route.plan_id")
    job = serializers.CharField(help_text="The camera's code, unless the camera has several jobs.")
    faults = serializers.ListField(child=serializers.IntegerField())
    minutes_left = serializers.FloatField(help_text="Of a long repair, after this part of it.")
    routine = serializers.IntegerField(source="routine_id", allow_null=True, help_text="Its id, at a task's stop.")

    class Meta:
        model = Stop
        exclude = ("route", "code", "types")


class RouteSerializer(RowSerializer):
    zone_path = "plan.region.zone"
    technician = serializers.CharField(source="name")
    stops = StopSerializer(many=True)

    class Meta:
        model = Route
        fields = ("technician", "ends_at", "stops")


class LeftOutSerializer(Plain):
    camera = serializers.CharField(source="info.code")
    job = serializers.CharField()
    faults = serializers.ListField(source="info.faults", child=serializers.IntegerField())
    cause = serializers.CharField()
    kept_for = serializers.CharField(
        source="info.kept_for", allow_blank=True, help_text="If the week's plan put it off: a date, or `later`."
    )
    reason = serializers.CharField()
    cost = serializers.FloatField()


class StandingSerializer(Plain):
    fault = serializers.IntegerField(source="fault.pk")
    camera = serializers.CharField(source="fault.camera.code")
    standing = serializers.ChoiceField(Standing.choices)


class DoubtSerializer(Plain):
    stop = serializers.IntegerField(source="stop_id")
    camera = serializers.CharField(source="camera.code")
    technician = serializers.CharField(source="technician.name")


class UnseenSerializer(Plain):
    technician = serializers.CharField()
    since = serializers.DateTimeField()


class ReviewSerializer(Plain):
    out_of_date = serializers.BooleanField()
    changes = serializers.SerializerMethodField()
    faults = serializers.SerializerMethodField()
    unconfirmed = DoubtSerializer(many=True, help_text="Stops that were begun and left, but never closed.")
    silent = serializers.SerializerMethodField(help_text="Technicians from whom a tap is long overdue.")
    unseen = serializers.SerializerMethodField(help_text="Technicians who have not seen a change to their route.")

    def get_changes(self, review: Review) -> list[str]:
        return wording.changes(review.changes)

    @extend_schema_field(StandingSerializer(many=True))
    def get_faults(self, review: Review) -> Any:
        standings = [{"fault": fault, "standing": review.standing(fault)} for fault in review.faults]
        return StandingSerializer(standings, many=True).data

    def get_silent(self, review: Review) -> list[str]:
        return [silence.name for silence in review.silences]

    @extend_schema_field(UnseenSerializer(many=True))
    def get_unseen(self, review: Review) -> Any:
        since = unseen_since(review.facts.region, review.day) if review.span.live else {}
        return UnseenSerializer([{"technician": name, "since": at} for name, at in since.items()], many=True).data


class PlanSummarySerializer(RowSerializer):
    region = RegionField()
    author = serializers.CharField(allow_null=True)
    invented = serializers.BooleanField(source="region.invented")

    class Meta:
        model = Plan
        fields: tuple[str, ...] = (
            "id", "region", "date", "version", "revision", "state", "source", "why", "note", "author", "created_at",
            "published_at", "cost", "deferred_cost", "drive_cost", "call_out_cost", "overtime_cost", "objective",
            "feasible", "invented", "task_cost",
        )  # fmt: skip


class PlanSerializer(PlanSummarySerializer):
    currency = serializers.CharField(source="snapshot.currency")
    gap = serializers.FloatField(
        allow_null=True, help_text="The most by which it exceeds the best possible; 0 if proven."
    )
    rush_hours_assumed = serializers.BooleanField(source="snapshot.congestion_assumed")
    routes = serializers.SerializerMethodField()
    left_out = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField()
    out_of_date = serializers.SerializerMethodField(
        help_text="The day is no longer the problem that this plan, its gap and its warnings describe."
    )

    class Meta(PlanSummarySerializer.Meta):
        fields = (
            *PlanSummarySerializer.Meta.fields,
            "currency",
            "gap",
            "rush_hours_assumed",
            "routes",
            "left_out",
            "warnings",
            "out_of_date",
        )

    @extend_schema_field(RouteSerializer(many=True))
    def get_routes(self, plan: Plan) -> Any:
        return RouteSerializer(plan.unpack().routes.prefetch_related("stops"), many=True).data

    @extend_schema_field(LeftOutSerializer(many=True))
    def get_left_out(self, plan: Plan) -> Any:
        reasons, infos = wording.reasons_left_out(plan), plan.snapshot.job_info
        entries = [entry | {"reason": reasons[entry["job"]], "info": infos[entry["job"]]} for entry in plan.left_out]
        return LeftOutSerializer(entries, many=True).data

    def get_out_of_date(self, plan: Plan) -> bool:
        return Review.of(plan).out_of_date

    def get_warnings(self, plan: Plan) -> list[str]:
        return wording.notices(plan.snapshot)


class DaySerializer(Plain):
    region = RegionField(required=False)
    date = serializers.DateField(
        required=False,
        validators=[validate_year],
        help_text="If left out, the day being worked: today, or last night's while its shift is still out.",
    )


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


class GivingSerializer(Plain):
    fault = serializers.IntegerField(min_value=1, max_value=2**62, help_text="Its id.")
    technician = serializers.CharField(max_length=100, required=False, help_text="A name. Without it, the cheapest.")
    revision = serializers.IntegerField(required=False, min_value=0, max_value=2**31, help_text="As you last read it.")


class SideSerializer(Plain):
    cost = serializers.FloatField(source="estimated.cost")
    deferred_cost = serializers.FloatField(source="estimated.deferred_cost")
    drive_cost = serializers.FloatField(source="estimated.crew_costs.drive")
    call_out_cost = serializers.FloatField(source="estimated.crew_costs.fixed")
    overtime_cost = serializers.FloatField(source="estimated.crew_costs.overtime")
    actual_cost = serializers.FloatField(source="actual.cost", allow_null=True, default=None)
    by_camera = serializers.DictField(source="estimated.by_camera", child=serializers.FloatField())


class ComparisonSerializer(Plain):
    plan = serializers.IntegerField(source="plan.pk")
    manual_plan = serializers.IntegerField(source="manual.pk", allow_null=True, default=None)
    against = serializers.SerializerMethodField(help_text="manual, or the name of a rule.")
    optimized = SideSerializer()
    other = SideSerializer()
    other_feasible = serializers.BooleanField()
    forgotten = serializers.IntegerField(help_text="Stops that the manual plan leaves out, though they would fit.")
    counts = serializers.BooleanField(help_text="Whether the day is in the reports' totals.")
    saving = serializers.FloatField()
    share = serializers.FloatField(allow_null=True, help_text="Of the other plan's cost.")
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
