"""Excusing downtime. It takes the region's lock, so that a month is never closed on half a change."""

from django.db import transaction

from dispatch.models import Excuse


@transaction.atomic
def save_excuse(excuse: Excuse) -> None:
    excuse.region.lock()
    excuse.full_clean()
    excuse.save()


@transaction.atomic
def withdraw_excuse(excuse: Excuse) -> None:
    excuse.region.lock()
    excuse.delete()
