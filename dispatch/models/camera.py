from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from dispatch.models.fields import FINES, LANES, MONEY, VEHICLES, Hourly, Placed, validate_year
from dispatch.models.region import Region


class CameraQuerySet(models.QuerySet["Camera"]):
    def search(self, text: str) -> Self:
        """Cameras with each of these words in a code or in their name."""
        words = (
            Q(code__icontains=word) | Q(name__icontains=word) | Q(other_codes__icontains=word)
            for word in text.split()[:10]
        )
        return self.filter(*words)


class Camera(Placed):
    region = models.ForeignKey(Region, models.PROTECT, related_name="cameras", verbose_name=_("region"))
    code = models.CharField(_("code"), max_length=100, help_text=_("How fault reports name this camera."))
    name = models.CharField(_("name"), max_length=255, blank=True, help_text=_("Usually its address."))
    other_codes = models.TextField(
        _("other codes"),
        blank=True,
        help_text=_("Its lanes' codes, separated by |. Fault reports may use any of them."),
    )
    daily_traffic = models.FloatField(
        _("daily traffic"), null=True, blank=True, validators=VEHICLES.validators,
        help_text=_("Vehicles a day, over all lanes. Hourly traffic weights take its place where they exist."),
    )  # fmt: skip
    daily_fines = models.FloatField(
        _("fines a day"), null=True, blank=True, validators=FINES.validators,
        help_text=_("On an average day on which it works. If empty, they follow from its traffic."),
    )  # fmt: skip
    fines_days = models.FloatField(
        _("days of fines counted"), null=True, blank=True, validators=FINES.validators,
        help_text=_("With few fines in all, it leans on the region's rate. If empty, its figure is taken as it is."),
    )  # fmt: skip
    lanes = models.PositiveSmallIntegerField(
        _("lanes"), default=1, validators=LANES.validators, help_text=_("The fee is paid for each.")
    )
    loss_per_hour = models.FloatField(
        _("loss per hour"), null=True, blank=True, validators=MONEY.validators,
        help_text=_("Money. If given, it replaces the whole sum from fines, fee and penalty."),
    )  # fmt: skip
    active = models.BooleanField(
        _("in service"), default=True, help_text=_("A camera out of service is in no plan, but keeps its history.")
    )
    in_service_from = models.DateField(
        _("in service from"), null=True, blank=True, validators=[validate_year],
        help_text=_("Its first day. Empty for always, but a new camera then starts today."),
    )  # fmt: skip
    out_of_service_at = models.DateTimeField(
        _("out of service since"), null=True, blank=True, validators=[validate_year],
        help_text=_("Filled in when it is taken out of service. Clear it only if it never left."),
    )  # fmt: skip
    verified_until = models.DateField(
        _("verified until"), null=True, blank=True, validators=[validate_year],
        help_text=_("The last day of its legal verification. A date over 30 days later counts as a new certificate."),
    )  # fmt: skip
    history = HistoricalRecords()

    objects = CameraQuerySet.as_manager()

    class Meta:
        verbose_name, verbose_name_plural = _("camera"), _("cameras")
        ordering = ("code",)
        constraints = (
            *Placed.Meta.constraints,
            *VEHICLES.holds("daily_traffic"),
            *FINES.holds("daily_fines", "fines_days"),
            *LANES.holds("lanes"),
            *MONEY.holds("loss_per_hour"),
            models.UniqueConstraint(fields=("region", "code"), name="camera_code_once"),
        )

    def __str__(self) -> str:
        return f"{self.code} · {self.name}" if self.name else self.code

    def clean(self) -> None:
        if self.out_of_service_at and self.out_of_service_at > timezone.now():
            raise ValidationError(
                {"out_of_service_at": _("This is in the future. Take it out of service on that day.")}
            )

    @property
    def aliases(self) -> list[str]:
        return [code.strip() for code in self.other_codes.split("|") if code.strip()]


class TrafficWeight(Hourly):
    camera = models.ForeignKey(Camera, models.CASCADE, related_name="traffic", verbose_name=_("camera"))
    vehicles = models.FloatField(
        _("vehicles"), validators=VEHICLES.validators, help_text=_("In this hour, over all lanes.")
    )

    class Meta:
        verbose_name, verbose_name_plural = _("traffic weight"), _("traffic weights")
        ordering = ("camera_id", "day_kind", "hour")
        constraints = (
            *Hourly.Meta.constraints,
            *VEHICLES.holds("vehicles"),
            models.UniqueConstraint(fields=("camera", "day_kind", "hour"), name="trafficweight_hour_once"),
        )
