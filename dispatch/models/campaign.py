"""Works that take many days and several people at once, such as installing forty cameras."""

from datetime import datetime
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Count, Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models.fields import MONEY, Range, validate_year
from dispatch.models.region import Region
from dispatch.models.technician import Technician

MINUTES, PEOPLE, PRIORITY = Range(0, 100_000), Range(0, 50), Range(1, 9)


class CampaignQuerySet(models.QuerySet["Campaign"]):
    def with_progress(self) -> Self:
        plans = CampaignPlan.objects.filter(campaign=OuterRef("pk"))
        return self.order_by("-pk").annotate(
            total=Count("tasks"),
            done=Count("tasks__done_on"),
            is_accepted=Exists(plans.filter(is_accepted=True)),
            has_draft=Exists(plans.filter(is_accepted=False)),
        )


class Campaign(models.Model):
    """Its technicians, first day and budget are those that were chosen last."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="campaigns", verbose_name=_("region"))
    name = models.CharField(_("name"), max_length=100)
    technicians = models.ManyToManyField(Technician, blank=True, related_name="+", verbose_name=_("technicians"))
    first_day = models.DateField(_("first day"), validators=[validate_year])
    budget = models.FloatField(_("budget for outsourcing"), default=0, validators=MONEY.validators)

    objects = CampaignQuerySet.as_manager()

    class Meta:
        verbose_name, verbose_name_plural = _("campaign"), _("campaigns")
        ordering = ("-pk",)
        constraints = (
            *MONEY.holds("budget"),
            models.UniqueConstraint(fields=("region", "name"), name="campaign_name_once"),
        )

    def __str__(self) -> str:
        return self.name


class CampaignTask(models.Model):
    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="tasks")
    position = models.PositiveIntegerField()  # in its sheet
    code = models.CharField(max_length=100)
    name = models.CharField(max_length=200, blank=True)
    minutes = models.PositiveIntegerField()
    people = models.PositiveSmallIntegerField(default=1)  # in its team, at least
    # Each a skill's name, a level and a count. Not a key: only a subcontractor may have the skill.
    needs = models.JSONField(default=list)
    after = models.JSONField(default=list)  # codes
    priority = models.PositiveSmallIntegerField(null=True)  # 1 is the most urgent
    outsource_cost = models.FloatField(null=True)
    done_on = models.DateField(null=True)
    paid = models.FloatField(null=True)  # to the subcontractor who did it

    class Meta:
        ordering = ("position", "pk")
        constraints = (
            *MINUTES.holds("minutes"),
            *PEOPLE.holds("people"),
            *PRIORITY.holds("priority"),
            *MONEY.holds("outsource_cost", "paid"),
            models.UniqueConstraint(fields=("campaign", "code"), name="campaigntask_code_once"),
        )

    def __str__(self) -> str:
        return self.code


class CampaignPlan(models.Model):
    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="plans")
    is_accepted = models.BooleanField(default=False)
    made_at = models.DateTimeField(default=timezone.now)
    accepted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    is_optimal = models.BooleanField(default=False)
    starts_at = models.DateTimeField()  # of the first day on which it was free to plan
    day_minutes = models.PositiveSmallIntegerField()
    day_like = models.CharField(max_length=100)  # the technician whose shift all teams keep
    week = models.JSONField()  # what it takes from repairs: see `campaigns/sacrifice.py`

    class Meta:
        constraints = (models.UniqueConstraint(fields=("campaign", "is_accepted"), name="campaignplan_one_of_each"),)

    def __str__(self) -> str:
        return str(self.campaign)


class Team(models.Model):
    plan = models.ForeignKey(CampaignPlan, models.CASCADE, related_name="teams")
    date = models.DateField()
    starts_at, ends_at = models.DateTimeField(), models.DateTimeField()  # of its day
    technicians = models.ManyToManyField(Technician, related_name="teams")

    class Meta:
        ordering = ("date", "pk")

    def __str__(self) -> str:
        return str(self.date)

    def is_out(self, now: datetime) -> bool:
        return self.starts_at <= now < self.ends_at


class Assignment(models.Model):
    """A task's place in a plan. With no team it is outsourced."""

    plan = models.ForeignKey(CampaignPlan, models.CASCADE, related_name="assignments")
    task = models.ForeignKey(CampaignTask, models.CASCADE, related_name="assignments")
    team = models.ForeignKey(Team, models.CASCADE, null=True, related_name="assignments")
    start, finish = models.DateTimeField(null=True), models.DateTimeField(null=True)
    is_forced = models.BooleanField(default=False)  # outsourced because no team can do it, or one that it waits for
    is_outdated = models.BooleanField(default=False)  # a later sheet has changed its task

    class Meta:
        ordering = ("start", "finish", "pk")
        constraints = (models.UniqueConstraint(fields=("plan", "task"), name="assignment_once"),)

    def __str__(self) -> str:
        return str(self.task)


class Booking(models.Model):
    """A technician's day that is a campaign's, and so in no plan of repairs."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="bookings")
    technician = models.ForeignKey(Technician, models.CASCADE, related_name="bookings")
    date = models.DateField()
    starts_at = models.DateTimeField()
    is_recalled = models.BooleanField(default=False)  # to repairs, by a dispatcher. No later plan takes the day again.

    class Meta:
        verbose_name, verbose_name_plural = _("day on a campaign"), _("days on campaigns")
        constraints = (models.UniqueConstraint(fields=("technician", "date"), name="booking_once"),)

    def __str__(self) -> str:
        return f"{self.technician} {self.date}"
