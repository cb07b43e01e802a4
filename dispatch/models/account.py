import hashlib
import secrets
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models.region import Region


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", _("Administrator")
    DISPATCHER = "dispatcher", _("Dispatcher")
    TECHNICIAN = "technician", _("Technician")
    VIEWER = "viewer", _("Viewer")


class Membership(models.Model):
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships", verbose_name=_("user")
    )
    region = models.ForeignKey(Region, models.CASCADE, related_name="memberships", verbose_name=_("region"))
    role = models.CharField(
        _("role"), max_length=15, choices=Role,
        help_text=_("Administrators enter data, dispatchers plan, technicians see their own route, viewers only read."),
    )  # fmt: skip

    class Meta:
        verbose_name, verbose_name_plural = _("role"), _("roles")
        constraints = (models.UniqueConstraint(fields=("user", "region"), name="membership_once"),)

    def __str__(self) -> str:
        return f"{self.region}: {self.get_role_display()}"


class FormerMembership(models.Model):
    """What an administrator took away, so that they can give it back. No other login is theirs to add."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    region = models.ForeignKey(Region, models.CASCADE, related_name="former_memberships")
    role = models.CharField(max_length=15, choices=Role)
    technician = models.ForeignKey("Technician", models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("user", "region"), name="formermembership_once"),)

    def __str__(self) -> str:
        return str(self.user)


class Preference(models.Model):
    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="preference")
    language = models.CharField(_("language"), max_length=10)

    def __str__(self) -> str:
        return self.language


class ApiToken(models.Model):
    """Acts as its user. Only a digest is stored, so the secret is shown once."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens", verbose_name=_("user"))
    name = models.CharField(_("name"), max_length=100, help_text=_("The system that will use it."))
    alarms_only = models.BooleanField(
        _("only for alarms"), default=False, help_text=_("For Alertmanager, Grafana or Uptime Kuma.")
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("made at"), default=timezone.now, editable=False)
    revoked_at = models.DateTimeField(_("revoked at"), null=True, blank=True)

    class Meta:
        verbose_name, verbose_name_plural = _("API token"), _("API tokens")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def issue(cls, user: Any, name: str, alarms_only: bool = False) -> str:
        secret = secrets.token_urlsafe(32)
        cls.objects.create(user=user, name=name, alarms_only=alarms_only, digest=cls.digest_of(secret))
        return secret

    @staticmethod
    def digest_of(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()
