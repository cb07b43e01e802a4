from typing import Self

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models.region import Region


class UploadQuerySet(models.QuerySet["Upload"]):
    def light(self) -> Self:
        return self.defer("content", "journal")

    def undoable(self) -> Self:
        """The latest first."""
        return self.light().exclude(journal=b"").order_by("-imported_at", "-pk")


class Upload(models.Model):
    """A file on its way in. Once imported it drops its content, and keeps its mapping and what it changed."""

    class Kind(models.TextChoices):
        CAMERAS = "cameras", _("Cameras")
        TECHNICIANS = "technicians", _("Technicians")
        FAULTS = "faults", _("Faults")
        TRAFFIC = "traffic", _("Traffic counts")
        FINES = "fines", _("Counts of fines")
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
    journal = models.BinaryField(default=b"")  # see `dispatch.exchange.ledger`; empty once it cannot be undone
    undone_at = models.DateTimeField(null=True)

    objects = UploadQuerySet.as_manager()

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.name


class ValueMeaning(models.Model):
    """What a user has said that a word in some column of their files means, such as a status."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="meanings")
    kind = models.CharField(max_length=12, choices=Upload.Kind)
    column = models.CharField(max_length=100)
    value = models.CharField(max_length=100)
    meaning = models.CharField(max_length=20)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("region", "kind", "column", "value"), name="valuemeaning_once"),)

    def __str__(self) -> str:
        return f"{self.value} = {self.meaning}"
