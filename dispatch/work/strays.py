"""Taps that were refused. A phone sets each aside and hands it in, so that it neither blocks the rest nor is lost."""

from collections.abc import Mapping
from contextlib import suppress
from io import BytesIO
from typing import IO, Any

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Region, Stop, StrayTap, Technician
from dispatch.models.fields import validate_year
from dispatch.work.photos import picture_of
from dispatch.work.presses import press_of, road_press_of
from dispatch.work.road import record_road_tap
from dispatch.work.taps import record_tap

MOST_WAITING = 500  # of one user. The rest stay on the phone.
FIELDS = (
    "key",
    "kind",
    "at",
    "undoes",
    "reason",
    "hold_until",
    "note",
    "parts",
    "minutes_left",
    "failed_items",
    "camera",
    "type",
)


class _Heading(forms.Form):
    key = forms.UUIDField()
    at = forms.DateTimeField(validators=[validate_year])


def waiting_strays(region: Region) -> QuerySet[StrayTap]:
    return region.stray_taps.filter(settled_at=None).defer("photo")


def set_aside(
    region: Region, target: Stop | Technician | None, sent: Mapping[str, str], photo: IO[bytes] | None, user: Any
) -> None:
    """Whatever is wrong with the tap, it is kept, provided that it has a key."""
    texts = {name: text.replace("\0", "")[:2000] for name, text in sent.items()}
    heading, image = _Heading(texts), b""
    if "key" in heading.errors:
        raise Refused(_("This tap has no key."))
    with suppress(Refused):
        image = picture_of(photo).image if photo else b""
    details = {
        "user": user,
        "at": min(heading.cleaned_data.get("at", timezone.now()), timezone.now()),
        "stop": target if isinstance(target, Stop) else None,
        "technician": target.route.technician if isinstance(target, Stop) else target,
        "fields": {name: texts[name] for name in FIELDS if texts.get(name)},
        "photo": image,
        "label": texts.get("label", "")[:300],
        "problem": texts.get("problem", "")[:500],
    }
    with transaction.atomic():
        region.lock()
        if waiting_strays(region).filter(user=user).count() >= MOST_WAITING:
            raise Refused(_("Too many of your taps are waiting for a dispatcher."))
        region.stray_taps.get_or_create(key=heading.cleaned_data["key"], defaults=details)


@transaction.atomic
def settle(stray: StrayTap, record: bool, user: Any) -> StrayTap:
    """Records it on the route that it was made for, at its own time, or dismisses it. The first answer holds."""
    stray.region.lock()
    stray = StrayTap.objects.get(pk=stray.pk)
    if stray.settled_at is None:
        if record:
            _record(stray, user)
        stray.settled_at, stray.photo = timezone.now(), b""
        stray.save()
    return stray


def _record(stray: StrayTap, user: Any) -> None:
    if stray.stop:
        picture = picture_of(BytesIO(stray.photo)) if stray.photo else None
        record_tap(stray.stop, press_of(stray.fields), user, picture)
    elif stray.technician:
        record_road_tap(stray.technician, road_press_of(stray.fields), user)
    else:
        raise Refused(_("The stop that it was made for no longer exists."))
