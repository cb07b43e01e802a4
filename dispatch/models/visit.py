from collections.abc import Iterable
from datetime import datetime
from typing import TypeVar

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models.camera import Camera
from dispatch.models.fault import HoldReason
from dispatch.models.fields import Range
from dispatch.models.plan import Stop
from dispatch.models.region import Region
from dispatch.models.technician import Technician

MINUTES_LEFT = Range(1, 6000)


class Visit(models.Model):
    """What really happened at a stop. It outlives the version of the plan in which it began."""

    class State(models.TextChoices):
        ON_WAY = "on_way", _("On the way")
        STARTED = "started", _("Started")
        FIXED = "fixed", _("Fixed")
        FAILED = "failed", _("Could not fix")
        DROPPED = "dropped", _("Turned elsewhere")

    region = models.ForeignKey(Region, models.CASCADE, related_name="visits")
    date = models.DateField()  # the plan's
    technician = models.ForeignKey(Technician, models.PROTECT, related_name="visits")
    camera = models.ForeignKey(Camera, models.PROTECT, related_name="visits")
    stop = models.ForeignKey(Stop, models.RESTRICT, related_name="+")
    state = models.CharField(max_length=10, choices=State)
    began_at = models.DateTimeField()  # its first tap of any kind
    departed_at = models.DateTimeField(null=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    left_at = models.DateTimeField(null=True)  # when a tap showed the technician to be elsewhere
    called_off_at = models.DateTimeField(null=True)  # a plan was published that does without it

    class Meta:
        ordering = ("began_at", "pk")
        indexes = (models.Index(fields=("region", "date"), name="visit_day"),)

    def __str__(self) -> str:
        return f"{self.technician} · {self.camera.code}"

    @property
    def unfinished(self) -> bool:
        """By its taps alone. Whether it is still under way is for `dispatch.work.activity` to say."""
        return self.state in (self.State.ON_WAY, self.State.STARTED)

    @property
    def tapped_at(self) -> datetime:
        return max(filter(None, (self.began_at, self.departed_at, self.started_at, self.finished_at)))


class Pressed(models.Model):
    """One press of a button on a phone, kept as it was sent. It is taken back by another tap, and never deleted."""

    key = models.UUIDField(unique=True)  # made by the phone, so that a tap sent twice counts once
    at = models.DateTimeField()
    received_at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    undoes = models.UUIDField(null=True, blank=True)  # a key and not a link, since that tap may yet be on its way

    class Meta:
        abstract = True
        ordering = ("at", "pk")


AnyTap = TypeVar("AnyTap", bound=Pressed)


def standing(taps: Iterable[AnyTap]) -> list[AnyTap]:
    """Those that are no undo, and have not been undone."""
    taps = list(taps)
    undone = {tap.undoes for tap in taps}
    return [tap for tap in taps if not tap.undoes and tap.key not in undone]


class Tap(Pressed):
    """A tap at a stop. A note or a photo says nothing of how the stop stands."""

    class Kind(models.TextChoices):
        ON_WAY = "on_way", _("On my way")
        STARTED = "started", _("Started")
        FIXED = "fixed", _("Fixed")
        FAILED = "failed", _("Could not fix")
        UNDO = "undo", _("Undo")
        NOTE = "note", _("Note")
        PHOTO = "photo", _("Photo")

    class Reason(models.TextChoices):
        TIME = "time", _("Ran out of time")
        ACCESS = "access", _("No safe access")
        OTHER = "other", _("Something else")
        PARTS = HoldReason.PARTS.value, HoldReason.PARTS.label
        POWER = HoldReason.POWER.value, HoldReason.POWER.label
        PERMIT = HoldReason.PERMIT.value, HoldReason.PERMIT.label

    visit = models.ForeignKey(Visit, models.CASCADE, related_name="taps")
    kind = models.CharField(max_length=10, choices=Kind)
    reason = models.CharField(max_length=10, choices=Reason, blank=True)
    hold_until = models.DateField(null=True, blank=True)
    note = models.CharField(max_length=500, blank=True)
    parts = models.CharField(max_length=500, blank=True)
    minutes_left = models.FloatField(null=True, blank=True)  # of the stop's work, by the word of whoever broke it off
    failed_items = models.JSONField(default=list)  # of a task's checklist, by their text
    guessed = models.BooleanField(default=False)  # a dispatcher made it afterwards, so its time measures nothing

    def __str__(self) -> str:
        return f"{self.kind} {self.at}"


class Photo(models.Model):
    """In the database, so that every machine has it and every backup holds it."""

    tap = models.OneToOneField(Tap, models.CASCADE, primary_key=True, related_name="photo")
    thumbnail = models.BinaryField()  # JPEG, like the next. It comes first, so that SQLite need not read past that.
    image = models.BinaryField()

    def __str__(self) -> str:
        return str(self.tap)
