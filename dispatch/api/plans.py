"""Plans, their stops, and the runs that make them."""

from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound, PermissionDenied, ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from dispatch.access import BELONG, DISPATCH, REPAIR, VIEW, may_work_as, regions_for, role_in
from dispatch.api import serializers
from dispatch.api.autopilot import DeedSerializer, PausingSerializer
from dispatch.api.base import RegionalFilter, RegionalViewSet
from dispatch.api.bodies import JSONParser
from dispatch.api.taps import StoredTapSerializer, TapSerializer, VisitSerializer
from dispatch.models import PackedPlan, Plan, Run, Stop, Tap, Visit
from dispatch.planning import autopilot, runs, versions
from dispatch.planning.compare import compare_plan
from dispatch.planning.deeds import deed_in, undo_deed
from dispatch.planning.manual import enter_manual
from dispatch.planning.placing import give_fault
from dispatch.planning.review import Review
from dispatch.planning.rules import Rule
from dispatch.planning.situation import current_day
from dispatch.work.photos import picture_of
from dispatch.work.presses import Press
from dispatch.work.taps import record_tap, visits_to


class Readable(mixins.ListModelMixin, mixins.RetrieveModelMixin, RegionalViewSet):
    write_roles = DISPATCH


class PlanFilter(RegionalFilter):
    date_from = django_filters.DateFilter("date", "gte")
    date_to = django_filters.DateFilter("date", "lte")

    class Meta:
        model = Plan
        fields = ("date", "state", "source")


class Plans(Readable):
    queryset = Plan.objects.select_related("region", "author").order_by("-date", "-pk")
    filterset_class = PlanFilter

    def get_serializer_class(self) -> Any:
        return serializers.PlanSummarySerializer if self.action == "list" else serializers.PlanSerializer

    @extend_schema(request=serializers.ManualPlanSerializer, responses={201: serializers.PlanSerializer})
    def create(self, request: Request) -> Response:
        """Submits the dispatcher's own plan. One that breaks a rule is priced and flagged."""
        given = self.given(serializers.ManualPlanSerializer)
        orders = {route["technician"]: route["cameras"] for route in given["routes"]}
        plan = enter_manual(
            given["region"], given.get("date") or current_day(given["region"]), orders, request.user, given["note"]
        )
        return Response(self.get_serializer(plan).data, status.HTTP_201_CREATED)

    @extend_schema(request=serializers.PublishingSerializer)
    @action(["POST"], detail=True)
    def publish(self, request: Request, pk: str) -> Response:
        """409 if the draft was edited, another version was published, or a technician has moved on."""
        plan, given = self.get_object(), self.given(serializers.PublishingSerializer)
        plan = versions.publish(
            plan, given.get("revision", plan.revision), given.get("replacing"), request.user, given["note"]
        )
        return Response(self.get_serializer(plan).data)

    @extend_schema(request=serializers.GivingSerializer)
    @action(["POST"], detail=True)
    def give(self, request: Request, pk: str) -> Response:
        """Gives a draft with one fault at its cheapest place in a route, and all other stops in their order."""
        plan, given = self.get_object(), self.given(serializers.GivingSerializer)
        if (fault := plan.region.faults.filter(pk=given["fault"]).first()) is None:
            raise ValidationError({"fault": [_("This region has no such fault.")]})
        plan = give_fault(plan, given.get("revision", plan.revision), fault, given.get("technician"), request.user)
        return Response(self.get_serializer(plan).data)

    @extend_schema(responses=DeedSerializer)
    @action(["GET"], detail=True)
    def autopilot(self, request: Request, pk: str) -> Response:
        """Why the autopilot made this version, what it changed, and what that saved."""
        if (deed := deed_in(self.get_object())) is None:
            raise NotFound(_("The autopilot did not make this version."))
        return Response(DeedSerializer(deed).data)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def undo(self, request: Request, pk: str) -> Response:
        """Publishes the routes from before this version of the autopilot's. 409 unless it is the published one."""
        return Response(self.get_serializer(undo_deed(self.get_object(), request.user)).data)

    @extend_schema(request=PausingSerializer, responses=PausingSerializer)
    @action(["POST"], detail=True)
    def pause(self, request: Request, pk: str) -> Response:
        """Pauses or resumes the autopilot for this plan's day."""
        plan, given = self.get_object(), self.given(PausingSerializer)
        autopilot.pause(plan.region, plan.date, given["paused"])
        return Response(given)

    @extend_schema(responses=serializers.ReviewSerializer)
    @action(["GET"], detail=True)
    def review(self, request: Request, pk: str) -> Response:
        """The plan against the day as it stands: what has changed, and where each open fault is."""
        return Response(serializers.ReviewSerializer(Review.of(self.get_object())).data)

    @extend_schema(parameters=[OpenApiParameter("rule", enum=Rule.values)], responses=serializers.ComparisonSerializer)
    @action(["GET"], detail=True)
    def compare(self, request: Request, pk: str) -> Response:
        """A manual plan against the day's optimized one. Any other against the manual one, or else against a rule."""
        plan, rule = self.get_object(), request.query_params.get("rule")
        if rule is not None and rule not in Rule.values:
            raise ValidationError({"rule": [_("Use one of these, or none: %s") % ", ".join(Rule.values)]})
        if (comparison := compare_plan(plan, Rule(rule) if rule else None)) is None:
            raise NotFound(_("This day has no optimized plan yet."))
        return Response(serializers.ComparisonSerializer(comparison).data)


class RunFilter(RegionalFilter):
    class Meta:
        model = Run
        fields = ("date", "state", "kind")


class Runs(Readable):
    queryset, serializer_class, filterset_class = (
        Run.objects.select_related("region"),
        serializers.RunSerializer,
        RunFilter,
    )

    @extend_schema(request=serializers.RunOrderSerializer, responses={202: serializers.RunSerializer})
    def create(self, request: Request) -> Response:
        """Starts planning. Poll the address in `Location` until `state` is done, failed or cancelled."""
        given = self.given(serializers.RunOrderSerializer)
        region = given.pop("region")
        run = runs.request_plan(
            region, given.pop("date", None) or current_day(region), given.pop("kind"), request.user, given
        )
        location = reverse("api:run-detail", args=(run.pk,), request=request)
        return Response(self.get_serializer(run).data, status.HTTP_202_ACCEPTED, headers={"Location": location})

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        runs.cancel(run := self.get_object())
        return Response(self.get_serializer(run).data)


class StopFilter(django_filters.FilterSet):
    region = django_filters.CharFilter("route__plan__region__slug")
    date = django_filters.DateFilter("route__plan__date")
    technician = django_filters.CharFilter("route__name")
    under_way = django_filters.BooleanFilter(
        method="by_under_way",
        label="Those that were set out for or started, of any version. A replan lists them no more.",
    )

    def by_under_way(self, stops: QuerySet[Stop], _name: str, wanted: bool) -> QuerySet[Stop]:
        begun = Visit.objects.filter(state__in=(Visit.State.ON_WAY, Visit.State.STARTED), called_off_at=None)
        return (stops.filter if wanted else stops.exclude)(pk__in=begun.values("stop"))

    def filter_queryset(self, queryset: QuerySet[Stop]) -> QuerySet[Stop]:
        stops: QuerySet[Stop] = super().filter_queryset(queryset)
        return stops if self.form.cleaned_data["under_way"] else stops.filter(route__plan__state=Plan.State.PUBLISHED)


class Stops(Readable):
    """The list has the stops of published plans: for a technician, only their own."""

    queryset = Stop.objects.select_related("route__plan__region", "route__technician")
    serializer_class, filterset_class = serializers.StopSerializer, StopFilter
    region_path, read_roles, write_roles = "route__plan__region", BELONG, REPAIR

    def get_queryset(self) -> QuerySet[Stop]:
        stops, user = super().get_queryset(), self.request.user
        visible = Q(route__plan__region__in=regions_for(user, VIEW)) | Q(route__technician__user=user.pk)
        return stops if self.detail else stops.filter(visible)

    def get_object(self) -> Any:
        PackedPlan.unpack_stop(int(self.kwargs["pk"]))
        return super().get_object()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset if self.detail else super().filter_queryset(queryset)

    def check_object_permissions(self, request: Request, obj: Stop) -> None:
        super().check_object_permissions(request, obj)
        role = role_in(request.user, obj.route.plan.region)
        if role not in VIEW and not (
            may_work_as(request.user, role, obj.route.technician.user_id) and obj.route.plan.published_at
        ):
            raise PermissionDenied

    @extend_schema(request=TapSerializer, responses=VisitSerializer)
    @action(["POST"], True, pagination_class=None, filter_backends=(), parser_classes=(JSONParser, MultiPartParser))
    def taps(self, request: Request, pk: str) -> Response:
        """Updates a stop, as a button on the phone does. A tap sent twice with one `key` counts once."""
        stop, given = self.get_object(), self.given(TapSerializer)
        picture = picture_of(given.pop("photo")) if "photo" in given else None
        return Response(VisitSerializer(record_tap(stop, Press(**given), request.user, picture)).data)

    @extend_schema(responses=StoredTapSerializer(many=True))
    @taps.mapping.get
    def tapped(self, request: Request, pk: str) -> Response:
        """Every tap on the stop, oldest first, those that were undone too."""
        taps = Tap.objects.filter(visit__in=visits_to(self.get_object())).select_related("user", "visit__region")
        return Response(StoredTapSerializer(taps, many=True).data)
