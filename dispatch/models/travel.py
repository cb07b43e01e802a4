from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models.fields import Hourly, Range
from dispatch.models.region import Region

FACTOR = Range(0.1, 10)
DRIVE_MINUTES = Range(0, 10_000)


class Congestion(Hourly):
    region = models.ForeignKey(Region, models.CASCADE, related_name="congestion")
    factor = models.FloatField(
        _("factor"), default=1, validators=FACTOR.validators, help_text=_("1.5 makes drives in this hour 50% longer.")
    )
    assumed = models.BooleanField(_("assumed"), default=False, editable=False)  # typical, and not the region's own

    class Meta:
        verbose_name, verbose_name_plural = _("congestion factor"), _("congestion factors")
        ordering = ("day_kind", "hour")
        constraints = (
            *Hourly.Meta.constraints,
            *FACTOR.holds("factor"),
            models.UniqueConstraint(fields=("region", "day_kind", "hour"), name="congestion_hour_once"),
        )


class TravelTime(models.Model):
    """One cell of the company's own table."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="travel_times", verbose_name=_("region"))
    origin = models.CharField(_("from"), max_length=100, help_text=_("A camera's code, or a technician's name."))
    target = models.CharField(_("to"), max_length=100, help_text=_("A camera's code, or a technician's name."))
    minutes = models.FloatField(
        _("minutes"), validators=DRIVE_MINUTES.validators, help_text=_("In free-flowing traffic.")
    )

    class Meta:
        verbose_name, verbose_name_plural = _("travel time"), _("travel times")
        constraints = (
            *DRIVE_MINUTES.holds("minutes"),
            models.UniqueConstraint(fields=("region", "origin", "target"), name="traveltime_pair_once"),
        )

    def __str__(self) -> str:
        return f"{self.origin} → {self.target}"


class CachedPlace(models.Model):
    """A provider's times from one position to others. A row per pair would be four million on a big day."""

    provider = models.CharField(max_length=40)
    position = models.CharField(max_length=24)
    snap_metres = models.FloatField(default=0)  # how far the nearest road is
    targets = models.BinaryField(default=b"")  # ids of other cached places, as little-endian 64-bit integers
    seconds = models.BinaryField(default=b"")  # to each of them, as little-endian doubles; infinite for no road
    created_at = models.DateTimeField(default=timezone.now)
    checked_at = models.DateTimeField(null=True)  # when it was last asked again for having no road

    class Meta:
        constraints = (models.UniqueConstraint(fields=("position", "provider"), name="cachedplace_once"),)

    def __str__(self) -> str:
        return self.position


class CachedShape(models.Model):
    """The streets from one position to another."""

    origin = models.CharField(max_length=24)
    target = models.CharField(max_length=24, db_index=True)
    points = models.JSONField()  # longitude, latitude
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("origin", "target"), name="cachedshape_once"),)

    def __str__(self) -> str:
        return f"{self.origin} → {self.target}"


class BilledElements(models.Model):
    """How many matrix elements were asked of Google in one minute."""

    minute = models.DateTimeField(primary_key=True)
    count = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.minute}: {self.count}"
