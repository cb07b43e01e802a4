from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models.camera import Camera
from dispatch.models.fields import validate_year


class Certificate(models.Model):
    """A camera's legal verification. The camera holds the date until which its latest is valid."""

    camera = models.ForeignKey(Camera, models.CASCADE, related_name="certificates", verbose_name=_("camera"))
    valid_until = models.DateField(_("verified until"), validators=[validate_year], help_text=_("Its last day."))
    verified_at = models.DateTimeField(
        _("verified at"), validators=[validate_year], help_text=_("Local time. If this is empty, now.")
    )
    number = models.CharField(_("certificate number"), max_length=100, blank=True, help_text=_("Optional."))
    replaces = models.DateField(null=True, editable=False)  # the camera's date before, by which this one was due
    implied = models.BooleanField(default=False, editable=False)  # by a later date in an import or an edit
    entered_at = models.DateTimeField(default=timezone.now, editable=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, editable=False, related_name="+")

    class Meta:
        verbose_name, verbose_name_plural = _("certificate"), _("certificates")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.camera.code} · {self.valid_until}"
