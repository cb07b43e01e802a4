"""Planned work. A routine says what is done how often, and its tasks fall due from when each was last done."""

from datetime import date, timedelta

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from dispatch.models.camera import Camera
from dispatch.models.fault import Fault, FaultType
from dispatch.models.fields import Range, validate_year
from dispatch.models.region import Region
from dispatch.models.technician import SkillLevel

EVERY_DAYS = Range(1, 3660)
TASK_MINUTES = Range(1, 480)
MOST_ITEMS, LONGEST_ITEM = 40, 200


class Routine(models.Model):
    region = models.ForeignKey(Region, models.CASCADE, related_name="routines", verbose_name=_("region"))
    name = models.CharField(_("name"), max_length=100, help_text=_("Such as Quarterly inspection."))
    every_days = models.PositiveSmallIntegerField(
        _("days between visits"), default=90, validators=EVERY_DAYS.validators,
        help_text=_("It falls due again this many days after it was done at a camera."),
    )  # fmt: skip
    minutes = models.PositiveSmallIntegerField(
        _("minutes on site"), default=20, validators=TASK_MINUTES.validators, help_text=_("At each camera.")
    )
    first_due = models.DateField(
        _("first round due by"), validators=[validate_year],
        help_text=_("For cameras at which it has never been done. They are planned from now on."),
    )  # fmt: skip
    everywhere = models.BooleanField(
        _("at all cameras"), default=True, help_text=_("Also at those that are added later.")
    )
    cameras = models.ManyToManyField(Camera, blank=True, related_name="routines", verbose_name=_("cameras"))
    active = models.BooleanField(
        _("in use"), default=True, help_text=_("One that is not is in no plan, but keeps its history.")
    )
    # What it was before, so that an edit neither makes tasks late after the fact nor lets late ones off.
    earlier_intervals = models.JSONField(default=list, blank=True, editable=False)  # each date, and the days before
    ended_on = models.DateField(null=True, editable=False)
    earlier_items = models.JSONField(default=dict, blank=True, editable=False)  # types by text, for late taps

    class Meta:
        verbose_name, verbose_name_plural = _("recurring task"), _("recurring tasks")
        ordering = ("name",)
        constraints = (
            *EVERY_DAYS.holds("every_days"),
            *TASK_MINUTES.holds("minutes"),
            models.UniqueConstraint(fields=("region", "name"), name="routine_name_once"),
        )

    def __str__(self) -> str:
        return self.name

    def due_after(self, done: date) -> date:
        """A change of the interval holds from its day, for the tasks that are not late by then."""
        steps = [(date.fromisoformat(day), days) for day, days in self.earlier_intervals]
        not_before = date.min
        for until, days in steps:
            if (due := max(not_before, done + timedelta(days))) < until:
                return due
            not_before = until
        return max(not_before, done + timedelta(self.every_days))

    @property
    def codes(self) -> list[str]:
        return list(self.cameras.values_list("code", flat=True))

    @property
    def levels(self) -> dict[str, int]:
        """Of the skills that it needs."""
        return dict(self.skills.order_by("skill__name").values_list("skill__name", "level"))


class RoutineSkill(SkillLevel):
    routine = models.ForeignKey(Routine, models.CASCADE, related_name="skills")

    class Meta:
        constraints = (
            *SkillLevel.Meta.constraints,
            models.UniqueConstraint(fields=("routine", "skill"), name="routineskill_once"),
        )


class CheckItem(models.Model):
    """A line of a checklist. Taps name it by its text."""

    routine = models.ForeignKey(Routine, models.CASCADE, related_name="checklist")
    text = models.CharField(_("to check"), max_length=LONGEST_ITEM)
    fault_type = models.ForeignKey(
        FaultType, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("if it fails")
    )

    class Meta:
        verbose_name, verbose_name_plural = _("checklist item"), _("checklist items")
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.text


class TaskEntry(models.Model):
    """What a technician's taps, or a dispatcher, said of one routine at one camera."""

    routine = models.ForeignKey(Routine, models.PROTECT, related_name="%(class)ss")
    camera = models.ForeignKey(Camera, models.PROTECT, related_name="%(class)ss")
    visit = models.OneToOneField("dispatch.Visit", models.CASCADE, null=True, related_name="%(class)s")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.camera.code} · {self.routine}"


class Completion(TaskEntry):
    date = models.DateField(_("done on"))
    due = models.DateField(_("due"))
    failed_items = models.JSONField(default=list)
    faults = models.ManyToManyField(Fault, related_name="+")  # that those opened

    class Meta:
        verbose_name, verbose_name_plural = _("task done"), _("tasks done")
        ordering = ("-date", "-pk")
        indexes = (
            models.Index(fields=("routine", "camera", "date"), name="completion_latest"),
            models.Index(fields=("routine", "date"), name="completion_day"),
        )

    @property
    def is_late(self) -> bool:
        return self.date > self.due


class Postponement(TaskEntry):
    until = models.DateField()  # the first day on which it may be planned again

    class Meta:
        verbose_name, verbose_name_plural = _("task put off"), _("tasks put off")
