from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models.technician import Technician


class Subscription(models.Model):
    """A browser that takes notifications. It goes with its login's row, by whichever door that is logged out."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="subscriptions")
    login = models.OneToOneField("sessions.Session", models.CASCADE, related_name="+")
    endpoint = models.CharField(max_length=2000, unique=True)
    service = models.CharField(max_length=300)  # the allowed origin that the endpoint matched
    public_key = models.CharField(max_length=100)  # the browser's, in base64url like the next
    secret = models.CharField(max_length=30)
    language = models.CharField(max_length=10)  # the browser's, for a user who has chosen none

    def __str__(self) -> str:
        return self.service


class Notification(models.Model):
    """One that has yet to be handed to a push service."""

    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="notifications")
    topic = models.CharField(max_length=32)  # a later one of the same topic takes its place
    content = models.JSONField()
    send_at = models.DateTimeField(db_index=True)
    expires_at = models.DateTimeField()
    tries = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.topic


class RouteChange(models.Model):
    """A published plan changed the stops that a technician had left."""

    class Kind(models.TextChoices):
        LATER_STOPS = "later_stops"
        NEXT_STOP = "next_stop"
        CALLED_OFF = "called_off"  # the drive that they were on

    technician = models.ForeignKey(Technician, models.CASCADE, related_name="route_changes")
    date = models.DateField()
    kind = models.CharField(max_length=15, choices=Kind)
    at = models.DateTimeField(default=timezone.now)
    seen_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("pk",)
        # Each open board asks for these every few seconds.
        indexes = (models.Index(fields=("date",), condition=Q(seen_at=None), name="routechange_unseen"),)

    def __str__(self) -> str:
        return f"{self.date}: {self.kind}"


class AlertChoice(models.Model):
    """One kind of trouble that a dispatcher has asked to be told of."""

    class Kind(models.TextChoices):
        DEADLINE = "deadline", _("A deadline is at risk")
        SILENCE = "silence", _("A technician has gone silent")
        NOBODY = "nobody", _("Nobody can take a fault")

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="alert_choices")
    kind = models.CharField(max_length=10, choices=Kind)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("user", "kind"), name="alertchoice_once"),)

    def __str__(self) -> str:
        return self.kind


class SentAlert(models.Model):
    """So that a dispatcher is told of each thing once."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=AlertChoice.Kind)
    subject = models.CharField(max_length=200)
    sent_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("user", "kind", "subject"), name="sentalert_once"),)

    def __str__(self) -> str:
        return f"{self.kind}: {self.subject}"
