"""Entering and withdrawing a camera's certificates."""

from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Conflict, Refused
from dispatch.models import Camera, Certificate
from dispatch.models.fields import validate_year
from dispatch.money.calendar import DAY
from dispatch.work.verification import follow_verifications

CORRECTION = 30 * DAY


@transaction.atomic
def enter_certificate(
    camera: Camera, valid_until: date, verified_at: datetime | None = None, number: str = "", user: Any = None
) -> Certificate:
    """Entering the latest one again changes nothing, unless the camera has come to await another."""
    (region := camera.region).lock()
    at = verified_at or timezone.now()
    validate_year(at)
    if at > timezone.now():
        raise Refused(_("A camera cannot have been verified at a time that is still to come."))
    if valid_until < region.date_at(at):
        raise Refused(_("The certificate of %s must be valid on the day of its verification.") % camera.code)
    camera.refresh_from_db()
    follow_verifications(region, camera)  # a lapse that nobody has noticed yet still happened
    latest, awaits = camera.certificates.first(), camera.faults.open().exclude(type__unverified="").exists()
    if latest and not awaits and latest.valid_until == camera.verified_until == valid_until and latest.number == number:
        return latest
    certificate = camera.certificates.create(
        valid_until=valid_until, verified_at=at, number=number, replaces=camera.verified_until, user=user
    )
    _set_date(camera, valid_until)
    return certificate


@transaction.atomic
def withdraw_certificate(certificate: Certificate) -> None:
    """For one that was entered by mistake: its camera has been without it all along."""
    camera = certificate.camera
    camera.region.lock()
    camera.refresh_from_db()
    if camera.certificates.first() != certificate:
        raise Conflict(_("Only the latest certificate of %s can be withdrawn.") % camera.code)
    certificate.delete()
    _set_date(camera, certificate.replaces)


def implied_certificates(camera: Camera, before: Camera | None, today: date) -> list[Certificate]:
    """What to store for a camera whose date an import or an edit has moved on by more than a correction would."""
    until, replaced = camera.verified_until, before and before.verified_until
    if not (until and replaced) or until < today or until - replaced <= CORRECTION:
        return []
    return [Certificate(camera=camera, valid_until=until, replaces=replaced, verified_at=timezone.now(), implied=True)]


def _set_date(camera: Camera, until: date | None) -> None:
    camera.verified_until = until
    camera.save(update_fields=["verified_until"])
    follow_verifications(camera.region, camera)
