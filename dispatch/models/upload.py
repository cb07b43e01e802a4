from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models.region import Region


class Upload(models.Model):
    """A file on its way through the import page. Once imported it keeps its mapping, and drops its content."""

    class Kind(models.TextChoices):
        CAMERAS = "cameras", _("Cameras")
        TECHNICIANS = "technicians", _("Technicians")
        FAULTS = "faults", _("Faults")
        TRAFFIC = "traffic", _("Traffic counts")
        TRAVEL = "travel", _("Travel times")

    region = models.ForeignKey(Region, models.CASCADE, related_name="uploads")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=12, choices=Kind)
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    headers = models.JSONField(default=list)
    sample = models.JSONField(default=list)  # a cell of each column
    options = models.JSONField(default=dict)  # the mapping and the other choices
    report = models.JSONField(null=True)  # of the latest preview, or of the import
    confirmed = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    imported_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.name
