"""Dropping what routing services have said."""

from collections.abc import Sequence

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models import CachedPlace, CachedShape, Region
from dispatch.models.fields import Position
from dispatch.travel.cache import key
from dispatch.travel.google import GoogleRoutes
from dispatch.travel.osrm import Osrm

FORGOTTEN = _("The stored travel times are forgotten. The next plan asks for them again.")


def forget(positions: Sequence[Position]) -> None:
    """Drops what is cached for these positions. Other rows name them by id, so those cells die with them."""
    for start in range(0, len(positions), 500):
        keys = [key(position) for position in positions[start : start + 500]]
        CachedPlace.objects.filter(position__in=keys).delete()
        CachedShape.objects.filter(Q(origin__in=keys) | Q(target__in=keys)).delete()


def forget_region(region: Region) -> None:
    """Its next plan asks for every time and street again."""
    bases = [place for each in region.technicians.all() for place in (each.position, each.end_position) if place]
    forget([*bases, *region.cameras.values_list("latitude", "longitude")])


def forget_stale() -> None:
    now, google = timezone.now(), GoogleRoutes()
    CachedPlace.objects.filter(provider=google.name, created_at__lte=now - google.keeps).delete()
    for model in (CachedPlace, CachedShape):
        model.objects.filter(created_at__lte=now - Osrm.keeps).delete()
