from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models.plan import Plan
from dispatch.models.region import Region
from dispatch.models.upload import Upload

ACTIVE = Q(state__in=("queued", "running"))


class RunQuerySet(models.QuerySet["Run"]):
    def active(self) -> Self:
        return self.filter(ACTIVE)


class Run(models.Model):
    """A piece of long work. The row is the truth; a message on the broker only wakes a worker."""

    class Kind(models.TextChoices):
        OPTIMIZE = "optimize", _("Optimizing")
        REPLAN = "replan", _("Replanning")
        AUTOPILOT = "autopilot", _("The autopilot")
        PROOF = "proof", _("Proving")
        IMPORT = "import", _("Importing")
        WHAT_IF = "what_if", _("Trying alternatives")
        SIMULATE = "simulate", _("Simulating")
        WEEK = "week", _("Planning the week")
        SHIFTS = "shifts", _("Trying other shifts")
        CAMPAIGN = "campaign", _("Planning a campaign")

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    region = models.ForeignKey(Region, models.CASCADE, related_name="runs", verbose_name=_("region"))
    date = models.DateField(_("date"))
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.QUEUED)
    scheduled = models.BooleanField(_("the morning plan"), default=False)
    trigger = models.CharField(max_length=64, blank=True, editable=False)  # of an automatic replan: what had changed
    requester = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("asked by")
    )
    options = models.JSONField(_("options"), default=dict, blank=True)
    findings = models.JSONField(null=True, editable=False)  # of any kind that makes no plan, and of the autopilot
    plan = models.ForeignKey(  # the plan that it made; for a proof, the one that it is about
        Plan, models.CASCADE, null=True, blank=True, related_name="runs", verbose_name=_("plan")
    )
    upload = models.ForeignKey(Upload, models.CASCADE, null=True, blank=True, related_name="runs", editable=False)

    created_at = models.DateTimeField(_("asked at"), default=timezone.now)
    heartbeat = models.DateTimeField(default=timezone.now, editable=False)  # while it waits: when it was last sent
    finished_at = models.DateTimeField(_("finished at"), null=True, blank=True)
    attempts = models.PositiveSmallIntegerField(_("attempts"), default=0)  # only the latest may write a result
    progress = models.FloatField(_("progress"), default=0)
    best_cost = models.FloatField(null=True, editable=False)
    error = models.TextField(_("error"), blank=True)

    objects = RunQuerySet.as_manager()

    class Meta:
        verbose_name, verbose_name_plural = _("run"), _("runs")
        ordering = ("-pk",)
        indexes = (
            models.Index(fields=("region", "date"), name="run_day"),
            models.Index(fields=("heartbeat",), condition=ACTIVE, name="run_active"),
            models.Index(fields=("state",), name="run_state"),  # SQLite uses no partial index for a query's parameters
        )
        constraints = (
            models.UniqueConstraint(fields=("region", "date"), condition=Q(scheduled=True), name="run_one_morning"),
            models.UniqueConstraint(
                fields=("region", "date", "trigger"), condition=~Q(trigger=""), name="run_one_per_trigger"
            ),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.date}"

    @property
    def is_active(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)


class MorningAlert(models.Model):
    """Records that dispatchers were told of a missing morning plan, so that they are told once."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="+")
    date = models.DateField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("region", "date"), name="morningalert_once"),)

    def __str__(self) -> str:
        return str(self.date)


class Pulse(models.Model):
    """When a part of the system last showed that it is alive."""

    part = models.CharField(max_length=20, primary_key=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.part
