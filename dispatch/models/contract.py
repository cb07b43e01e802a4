"""What the contract was, what it lets off, and what was billed under it."""

from datetime import time
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from dispatch.models.camera import Camera
from dispatch.models.fault import FaultType
from dispatch.models.fields import validate_year
from dispatch.models.region import Region


def as_number(term: Any) -> float | None:
    """Times of day are kept as minutes, and working days as their digits."""
    if isinstance(term, time):
        return 60.0 * term.hour + term.minute
    return None if term is None else float(term or 0)


def from_number(model: type[models.Model], name: str, number: float | None) -> Any:
    if number is None:
        return None
    match field := model._meta.get_field(name):
        case models.TimeField():
            return time(*divmod(round(number), 60))
        case models.CharField():
            return f"{number:.0f}".strip("0")
    return field.to_python(number)  # type: ignore[union-attr]


class EarlierValue(models.Model):
    """What a term of the region, a fault type or a camera was until some moment. They hold only its latest value."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="earlier_values")
    camera = models.ForeignKey(Camera, models.CASCADE, null=True, related_name="earlier_values")
    fault_type = models.ForeignKey(FaultType, models.CASCADE, null=True, related_name="earlier_values")
    name = models.CharField(max_length=40)  # of the field; a camera's `lanes` is 0 while it is out of service
    until = models.DateTimeField()
    value = models.FloatField(null=True)

    class Meta:
        verbose_name, verbose_name_plural = _("earlier term"), _("earlier terms")
        ordering = ("until", "pk")

    def __str__(self) -> str:
        return f"{self.camera or self.fault_type or self.region}: {self.label}"

    @property
    def label(self) -> str:
        return str(self._model._meta.get_field(self.name).verbose_name)  # type: ignore[union-attr]

    @property
    def term(self) -> Any:
        return from_number(self._model, self.name, self.value)

    @property
    def _model(self) -> type[models.Model]:
        return Camera if self.camera_id else FaultType if self.fault_type_id else Region


class Holiday(models.Model):
    region = models.ForeignKey(Region, models.CASCADE, related_name="holidays", verbose_name=_("region"))
    date = models.DateField(
        _("date"), validators=[validate_year], help_text=_("It is not worked, and counts as a Sunday.")
    )
    name = models.CharField(_("name"), max_length=100, blank=True, help_text=_("What it is called."))
    yearly = models.BooleanField(_("every year"), default=True, help_text=_("On the same day of the same month."))

    class Meta:
        verbose_name, verbose_name_plural = _("holiday"), _("holidays")
        ordering = ("date",)
        constraints = (models.UniqueConstraint(fields=("region", "date"), name="holiday_once"),)

    def __str__(self) -> str:
        return self.name or str(self.date)


class Excuse(models.Model):
    """A time in which downtime is not the company's fault: it forfeits nothing, and deadlines wait."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="excuses", verbose_name=_("region"))
    camera = models.ForeignKey(
        Camera, models.CASCADE, null=True, blank=True, related_name="excuses", verbose_name=_("camera"),
        help_text=_("If empty, it holds for all of the region's cameras."),
    )  # fmt: skip
    begins_at = models.DateTimeField(_("from"), validators=[validate_year], help_text=_("Local time."))
    ends_at = models.DateTimeField(
        _("until"), null=True, blank=True, validators=[validate_year], help_text=_("Empty while it lasts.")
    )
    reason = models.CharField(
        _("reason"), max_length=200, help_text=_("Such as road works or a power cut. The statement shows it.")
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name, verbose_name_plural = _("excused downtime"), _("excused downtime")
        ordering = ("-begins_at", "-pk")
        constraints = (
            models.CheckConstraint(
                condition=Q(ends_at=None) | Q(ends_at__gt=F("begins_at")),
                name="excuse_runs_forwards",
                violation_error_message=_("It must end after it begins."),
            ),
        )

    def __str__(self) -> str:
        return self.reason

    def clean(self) -> None:
        if self.camera and self.region_id and self.camera.region_id != self.region_id:
            raise ValidationError({"camera": _("This belongs to another region.")})


class ClosedMonth(models.Model):
    """A month's statement as it was sent. Nothing changes it."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="closed_months")
    month = models.DateField()  # its first day
    currency = models.CharField(max_length=3, blank=True)
    lines = models.JSONField()  # see `dispatch.money.lines`
    billed = models.JSONField()  # month, camera's id, its code, fault and cents: its own, and its adjustments
    planned_work = models.JSONField(default=list)  # see `dispatch.money.duties`
    closed_at = models.DateTimeField(default=timezone.now)
    closed_by = models.CharField(max_length=150, blank=True)  # a name, so that it outlives the login

    class Meta:
        ordering = ("month",)
        constraints = (models.UniqueConstraint(fields=("region", "month"), name="closedmonth_once"),)

    def __str__(self) -> str:
        return f"{self.month:%Y-%m}"
