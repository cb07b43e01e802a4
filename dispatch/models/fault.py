from datetime import date, datetime
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from dispatch.models.camera import Camera
from dispatch.models.fields import (
    ALL_LANES,
    HOURS,
    LANES_DOWN,
    REPAIR_MINUTES,
    WAIT_MINUTES,
    RepairKey,
    switched_on,
    validate_year,
)
from dispatch.models.region import Priority, Region
from dispatch.models.technician import SkillLevel, Technician


class HoldReason(models.TextChoices):
    PARTS = "parts", _("Awaiting parts")
    POWER = "power", _("Awaiting power")
    PERMIT = "permit", _("Awaiting a permit")


class FaultTypeQuerySet(models.QuerySet["FaultType"]):
    def reportable(self) -> Self:
        return self.filter(unverified="")


class FaultType(models.Model):
    class Unverified(models.TextChoices):
        """The two types that `dispatch.work.verification` keeps. No van is sent for them, and they have no deadline."""

        REPAIRED = "repaired", _("Repaired, awaiting verification")
        LAPSED = "lapsed", _("Verification lapsed")

    region = models.ForeignKey(Region, models.PROTECT, related_name="fault_types", verbose_name=_("region"))
    name = models.CharField(_("name"), max_length=100, help_text=_("Such as Dirty lens."))
    repair_minutes = models.FloatField(
        _("default repair time"), default=30, validators=REPAIR_MINUTES.validators,
        help_text=_("Minutes. It gives way to real times as repairs of this type are timed."),
    )  # fmt: skip
    wait_minutes = models.PositiveSmallIntegerField(
        _("wait for recovery"), default=0, validators=WAIT_MINUTES.validators,
        help_text=_("Minutes for which such a fault is in no plan, in case the camera recovers by itself."),
    )  # fmt: skip
    lanes_down = models.PositiveSmallIntegerField(
        _("stops"), default=ALL_LANES, validators=LANES_DOWN.validators,
        help_text=_("The lanes that such a fault usually stops: 0 for none, as with graffiti, and 99 for all."),
    )  # fmt: skip
    repair_deadline_hours = models.FloatField(
        _("repair deadline"), null=True, blank=True, validators=HOURS.validators,
        help_text=_("Hours from the report. If empty, the region's deadline holds."),
    )  # fmt: skip
    deadline_in_working_hours = models.BooleanField(
        _("only working hours count"),
        default=False,
        help_text=_("The deadline's clock stops at night and on days off."),
    )
    asks_note = models.BooleanField(
        _("ask what was done"), default=False, help_text=_("The phone takes no Fixed without a note.")
    )
    asks_parts = models.BooleanField(
        _("ask for the parts used"), default=False, help_text=_("The phone takes no Fixed without them.")
    )
    asks_photo = models.BooleanField(
        _("ask for a photo"), default=False, help_text=_("The phone takes no Fixed without one.")
    )
    needs_verification = models.BooleanField(
        _("needs a new verification"), default=False,
        help_text=_("Once repaired, the camera goes on losing until its new certificate is entered."),
    )  # fmt: skip
    needs_verification_since = models.DateTimeField(null=True, editable=False)
    unverified = models.CharField(max_length=10, choices=Unverified, blank=True, editable=False)

    objects = FaultTypeQuerySet.as_manager()

    class Meta:
        verbose_name, verbose_name_plural = _("fault type"), _("fault types")
        ordering = ("name",)
        constraints = (
            *REPAIR_MINUTES.holds("repair_minutes"),
            *WAIT_MINUTES.holds("wait_minutes"),
            *LANES_DOWN.holds("lanes_down"),
            *HOURS.holds("repair_deadline_hours"),
            models.UniqueConstraint(fields=("region", "name"), name="faulttype_name_once"),
        )

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        is_on = self.needs_verification and not self.unverified
        self.needs_verification_since = switched_on(is_on, self.needs_verification_since)
        super().save(*args, **kwargs)

    @property
    def asks(self) -> set[str]:
        """What must be recorded on closing a fault of this type."""
        return {name for name in ("note", "parts", "photo") if getattr(self, f"asks_{name}")}


class RequiredSkill(SkillLevel):
    fault_type = models.ForeignKey(FaultType, models.CASCADE, related_name="skills")

    class Meta:
        verbose_name, verbose_name_plural = _("required skill"), _("required skills")
        constraints = (
            *SkillLevel.Meta.constraints,
            models.UniqueConstraint(fields=("fault_type", "skill"), name="requiredskill_once"),
        )


class FaultQuerySet(models.QuerySet["Fault"]):
    def open(self) -> Self:
        return self.filter(finished_at=None)

    def breakdowns(self) -> Self:
        """Those that really happened, and were not for want of a certificate."""
        return self.exclude(outcome=Fault.Outcome.CANCELLED).filter(type__unverified="")

    def open_between(self, begin: datetime, end: datetime) -> Self:
        return self.filter(Q(finished_at=None) | Q(finished_at__gt=begin), reported_at__lt=end)


class Fault(models.Model):
    class Outcome(models.TextChoices):
        FIXED = "fixed", _("Fixed")
        RECOVERED = "recovered", _("Recovered by itself")
        CANCELLED = "cancelled", _("Cancelled")
        REMOVED = "removed", _("Camera taken out of service")
        VERIFIED = "verified", _("Verified")

    # The camera's region again, so that the database can hold senders' ids unique within it.
    region = models.ForeignKey(Region, models.PROTECT, related_name="faults", editable=False, verbose_name=_("region"))
    camera = models.ForeignKey(Camera, models.PROTECT, related_name="faults", verbose_name=_("camera"))
    type = models.ForeignKey(FaultType, models.PROTECT, related_name="faults", verbose_name=_("type"))
    reported_at = models.DateTimeField(
        _("reported at"),
        default=timezone.now,
        validators=[validate_year],
        help_text=_("When the camera went down, in local time."),
    )
    description = models.TextField(_("description"), blank=True, max_length=2000, help_text=_("For the technician."))
    external_id = models.CharField(
        _("sender's id"), max_length=100, blank=True,
        help_text=_("The monitoring system's own id. A report that repeats it is not stored twice."),
    )  # fmt: skip
    repair_minutes = models.FloatField(
        _("estimated repair time"), null=True, blank=True, validators=REPAIR_MINUTES.validators,
        help_text=_("Minutes. If empty, the usual time of its type is used."),
    )  # fmt: skip
    lanes_down = models.PositiveSmallIntegerField(
        _("stops"), null=True, blank=True, validators=LANES_DOWN.validators,
        help_text=_("The lanes that it stops: 0 for none, and 99 for all. If empty, as its type does."),
    )  # fmt: skip
    priority = models.PositiveSmallIntegerField(
        _("priority"), choices=Priority, default=Priority.NORMAL, help_text=_("The region sets each level's weight.")
    )
    pinned_to = models.ForeignKey(
        Technician, models.SET_NULL, null=True, blank=True, related_name="pinned_faults",
        verbose_name=_("pinned to"), help_text=_("Only this technician may be sent."),
    )  # fmt: skip
    deadline = models.DateTimeField(
        _("hard deadline"), null=True, blank=True, validators=[validate_year],
        help_text=_("No repair is planned to finish later, such as when a lane closure ends."),
    )  # fmt: skip
    hold_until = models.DateField(
        _("on hold until"),
        null=True,
        blank=True,
        validators=[validate_year],
        help_text=_("The first day on which it may be planned again."),
    )
    hold_reason = models.CharField(
        _("reason for the hold"), max_length=10, choices=HoldReason, blank=True, help_text=_("What it is waiting for.")
    )
    finished_at = models.DateTimeField(
        _("finished at"),
        null=True,
        blank=True,
        validators=[validate_year],
        help_text=_("When the camera worked again. Empty while it is open."),
    )
    outcome = models.CharField(
        _("outcome"), max_length=10, choices=Outcome, blank=True, help_text=_("A cancelled fault is in no report.")
    )
    actual_minutes = models.FloatField(
        _("actual repair time"), null=True, blank=True, validators=REPAIR_MINUTES.validators,
        help_text=_("Minutes of work on site."),
    )  # fmt: skip
    reopened_at = models.DateTimeField(_("reopened at"), null=True, editable=False)  # no earlier tap closes it again
    history = HistoricalRecords()

    objects = FaultQuerySet.as_manager()

    class Meta:
        verbose_name, verbose_name_plural = _("fault"), _("faults")
        ordering = ("-reported_at", "-pk")
        indexes = (
            models.Index(fields=("region", "finished_at"), name="fault_open"),  # the board and the day's problem
            models.Index(fields=("-reported_at", "-id"), name="fault_newest"),  # every list
            models.Index(fields=("type", "actual_minutes"), name="fault_repair_means"),
        )
        constraints = (
            *REPAIR_MINUTES.holds("repair_minutes", "actual_minutes"),
            *LANES_DOWN.holds("lanes_down"),
            models.CheckConstraint(condition=Q(priority__in=Priority.values), name="fault_priority_known"),
            models.UniqueConstraint(
                fields=("region", "external_id"), condition=~Q(external_id=""), name="fault_external_id_once"
            ),
            models.CheckConstraint(
                condition=Q(finished_at=None) | Q(finished_at__gte=F("reported_at")),
                name="fault_finishes_after_report",
                violation_error_message=_("A fault cannot be finished before it was reported."),
            ),
            models.CheckConstraint(
                condition=Q(finished_at=None, outcome="") | (Q(finished_at__isnull=False) & ~Q(outcome="")),
                name="fault_outcome_when_finished",
                violation_error_message=_("Give a finish time and an outcome together, or neither."),
            ),
        )

    def __str__(self) -> str:
        return f"{self.camera.code} · {self.type}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.region_id = self.camera.region_id
        super().save(*args, **kwargs)

    def clean(self) -> None:
        if not self.camera_id:
            return
        self.region_id = self.camera.region_id
        for name in ("type", "pinned_to"):
            if getattr(self, f"{name}_id") and getattr(self, name).region_id != self.region_id:
                raise ValidationError({name: _("This belongs to another region than the camera.")})
        if self.type_id and self.type.unverified and not Fault.objects.filter(pk=self.pk, type=self.type_id).exists():
            raise ValidationError(
                {"type": _("Such a fault follows from the camera's certificates, and is not reported.")}
            )
        twins = Fault.objects.filter(region=self.region_id, external_id=self.external_id).exclude(pk=self.pk)
        if self.external_id and twins.exists():
            raise ValidationError({"external_id": _("Another fault has this id.")})

    @property
    def repair(self) -> RepairKey:
        return self.camera_id, self.type_id

    def is_held(self, day: date) -> bool:
        """Until a date, or until its camera is verified."""
        return (self.hold_until is not None and day < self.hold_until) or bool(self.type.unverified)
