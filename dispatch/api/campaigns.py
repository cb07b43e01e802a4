"""Campaigns, in the same steps as on their page: a sheet, a draft, accepting it, and ticks."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from dispatch.access import DISPATCH
from dispatch.api.base import RegionalFilter, RegionalViewSet, RegionField, RowSerializer
from dispatch.api.bodies import JSONParser
from dispatch.api.serializers import Plain, RunSerializer
from dispatch.campaigns import acceptance, runs, tasks
from dispatch.campaigns.compose import Keeping
from dispatch.campaigns.sheet import MOST_TASKS
from dispatch.campaigns.standing import Standing
from dispatch.exchange.sheets import check_size
from dispatch.models import Campaign, CampaignTask, Run
from dispatch.models.fields import MONEY, validate_year


class NeedSerializer(Plain):
    skill, level, count = serializers.CharField(), serializers.IntegerField(), serializers.IntegerField()

    def to_representation(self, instance: list[Any]) -> dict[str, Any]:
        return dict(zip(self.fields, instance, strict=True))


class CampaignTaskSerializer(RowSerializer):
    needs = NeedSerializer(many=True)
    after = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = CampaignTask
        fields = (
            "code",
            "name",
            "minutes",
            "people",
            "needs",
            "after",
            "priority",
            "outsource_cost",
            "done_on",
            "paid",
        )


class AssignmentSerializer(Plain):
    code = serializers.CharField(source="task.code")
    start, finish = serializers.DateTimeField(), serializers.DateTimeField()


class TeamSerializer(Plain):
    date = serializers.DateField(source="team.date")
    technicians = serializers.ListField(source="members", child=serializers.CharField(), help_text="Names.")
    tasks = AssignmentSerializer(source="assignments", many=True)


class CampaignPlanSerializer(Plain):
    id = serializers.IntegerField(source="plan.pk")
    made_at = serializers.DateTimeField(source="plan.made_at")
    optimal = serializers.BooleanField(source="plan.is_optimal")
    day_minutes = serializers.IntegerField(source="plan.day_minutes")
    ends_at = serializers.DateTimeField(allow_null=True)
    teams = TeamSerializer(source="outings", many=True)
    outsourced = serializers.ListField(child=serializers.CharField(), help_text="Codes.")
    spending = serializers.FloatField()
    week = serializers.DictField(source="plan.week", help_text="What it costs repairs. The manual lists its fields.")
    troubles = serializers.ListField(child=serializers.CharField(), help_text="Why it no longer holds.")


class CampaignSerializer(RowSerializer):
    region = RegionField(read_only=True)

    class Meta:
        model = Campaign
        fields: tuple[str, ...] = ("id", "region", "name", "first_day", "budget", "technicians")


class WholeCampaignSerializer(CampaignSerializer):
    tasks = CampaignTaskSerializer(many=True)
    draft, accepted = serializers.SerializerMethodField(), serializers.SerializerMethodField()
    notes = serializers.ListField(child=serializers.CharField(), default=list, help_text="On a sheet just read.")

    class Meta(CampaignSerializer.Meta):
        fields = (*CampaignSerializer.Meta.fields, "tasks", "draft", "accepted", "notes")

    @extend_schema_field(CampaignPlanSerializer(allow_null=True))
    def get_draft(self, campaign: Campaign) -> Any:
        return _plan(campaign, is_accepted=False)

    @extend_schema_field(CampaignPlanSerializer(allow_null=True))
    def get_accepted(self, campaign: Campaign) -> Any:
        return _plan(campaign, is_accepted=True)


def _plan(campaign: Campaign, is_accepted: bool) -> Any:
    plan = campaign.plans.filter(is_accepted=is_accepted).first()
    return plan and CampaignPlanSerializer(Standing(plan)).data


class SheetSerializer(Plain):
    file = serializers.FileField()
    remove = serializers.BooleanField(default=False, help_text="Or a sheet that lacks open tasks is refused.")


class NewCampaignSerializer(Plain):
    file = serializers.FileField()
    region = RegionField(required=False)
    name = serializers.CharField(max_length=100)


class TeamsOrderSerializer(Plain):
    technicians = serializers.ListField(child=serializers.IntegerField(), help_text="Ids.")
    first_day = serializers.DateField(required=False, validators=[validate_year], help_text="As before, if left out.")
    budget = serializers.FloatField(required=False, min_value=MONEY.least, max_value=MONEY.most)
    keep_today = serializers.BooleanField(default=True, help_text="The teams that are out finish their tasks.")
    keep_outsourced = serializers.BooleanField(default=True, help_text="As in the accepted plan.")


class AcceptingSerializer(Plain):
    plan = serializers.IntegerField(min_value=1, max_value=2**62, help_text="The draft's id.")


class TickingSerializer(Plain):
    tasks = serializers.ListField(
        child=serializers.CharField(max_length=100), max_length=MOST_TASKS, help_text="Codes."
    )
    done = serializers.BooleanField(default=True)


class Campaigns(mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, RegionalViewSet):
    queryset = Campaign.objects.select_related("region").prefetch_related("technicians")
    filterset_class, write_roles, parser_classes = RegionalFilter, DISPATCH, (JSONParser, MultiPartParser)

    def get_serializer_class(self) -> Any:
        return CampaignSerializer if self.action == "list" else WholeCampaignSerializer

    def perform_destroy(self, instance: Campaign) -> None:
        runs.delete_campaign(instance)

    @extend_schema(request={"multipart/form-data": NewCampaignSerializer}, responses={201: WholeCampaignSerializer})
    def create(self, request: Request) -> Response:
        """A sheet with a mistake stores nothing, and the reply names its rows."""
        given = self.given(NewCampaignSerializer)
        campaign, notes = tasks.start_campaign(given["region"], given["name"], _content(given))
        return Response(self._whole(campaign, notes).data, status.HTTP_201_CREATED)

    @extend_schema(request={"multipart/form-data": SheetSerializer})
    @action(["POST"], detail=True)
    def sheet(self, request: Request, pk: str) -> Response:
        """Replaces the tasks. They are known again by their codes, and those that are done stay."""
        campaign, given = self.get_object(), self.given(SheetSerializer)
        return self._whole(campaign, tasks.replace_tasks(campaign, _content(given), given["remove"]))

    @extend_schema(request={"application/json": TeamsOrderSerializer}, responses={202: RunSerializer})
    @action(["POST"], detail=True)
    def plan(self, request: Request, pk: str) -> Response:
        """Makes a draft of what is not done. Poll the address in `Location`."""
        campaign, given = self.get_object(), self.given(TeamsOrderSerializer)
        known = campaign.region.technicians.filter(active=True).in_bulk()
        for unknown in set(given["technicians"]).difference(known):
            raise serializers.ValidationError({"technicians": [_("there is no technician %s") % unknown]})
        people = [known[pk] for pk in given["technicians"]]
        first_day, budget = given.get("first_day", campaign.first_day), given.get("budget", campaign.budget)
        keeping = Keeping(given["keep_today"], given["keep_outsourced"])
        return self._started(runs.request_teams(campaign, people, first_day, budget, keeping, request.user))

    @extend_schema(request=None, responses={202: RunSerializer})
    @action(["POST"], detail=True)
    def price(self, request: Request, pk: str) -> Response:
        """Works out again what the draft costs the week's repairs."""
        return self._started(runs.request_price(self.get_object(), request.user))

    @extend_schema(request={"application/json": AcceptingSerializer})
    @action(["POST"], detail=True)
    def accept(self, request: Request, pk: str) -> Response:
        """Takes the draft's teams off repairs on their days."""
        acceptance.accept(campaign := self.get_object(), self.given(AcceptingSerializer)["plan"], request.user)
        return self._whole(campaign)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def discard(self, request: Request, pk: str) -> Response:
        """Deletes the draft."""
        runs.discard_draft(campaign := self.get_object())
        return self._whole(campaign)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Deletes both plans, and gives its people back to repairs."""
        acceptance.withdraw(campaign := self.get_object())
        return self._whole(campaign)

    @extend_schema(request={"application/json": TickingSerializer})
    @action(["POST"], detail=True)
    def tick(self, request: Request, pk: str) -> Response:
        """Marks tasks as done, or not. It is safe to repeat."""
        campaign, given = self.get_object(), self.given(TickingSerializer)
        tasks.tick(campaign, set(given["tasks"]), given["done"])
        return self._whole(campaign)

    def _whole(self, campaign: Campaign, notes: list[str] | None = None) -> Response:
        return Response(self.get_serializer(campaign).data | {"notes": notes or []})

    def _started(self, run: Run) -> Response:
        location = reverse("api:run-detail", args=(run.pk,), request=self.request)
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED, headers={"Location": location})


def _content(given: dict[str, Any]) -> bytes:
    check_size(given["file"].size)
    return bytes(given["file"].read())
