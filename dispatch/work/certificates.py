"""Entering and withdrawing a camera's certificates."""

from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Conflict, Refused
from dispatch.models import Camera, Certificate
from dispatch.money.calendar import DAY
from dispatch.work.verification import follow_verifications


@transaction.atomic
def enter_certificate(
    camera: Camera, valid_until: date, verified_at: datetime | None = None, number: str = "", user: Any = None
) -> Certificate:
    """Entering the latest one again changes nothing, unless the camera has come to await another."""
    region, at = camera.region, verified_at or timezone.now()
    region.lock()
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


def implied_certificates(camera: Camera, before: Camera | None) -> list[Certificate]:
    """What to store for a camera whose date has been moved on by an import or an edit."""
    if not (before and before.verified_until and camera.verified_until):
        return []
    dates = {"valid_until": camera.verified_until, "replaces": before.verified_until, "verified_at": timezone.now()}
    return [Certificate(camera=camera, **dates)] if camera.verified_until > before.verified_until else []


def a_year_from(day: date) -> date:
    """The last day of a verification that holds for twelve months, as in Brazil."""
    return day.replace(year=day.year + 1, day=1) + (day.day - 2) * DAY


def _set_date(camera: Camera, until: date | None) -> None:
    camera.verified_until = until
    camera.save(update_fields=["verified_until"])
    follow_verifications(camera.region, camera)
