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

ALL, GOOGLES = Q(), Q(provider=GoogleRoutes.name)
FORGOTTEN = _("The stored travel times are forgotten. The next plan asks for them again.")


def forget(positions: Sequence[Position], of_providers: Q = ALL) -> None:
    """Drops what is cached for these positions. Other rows name them by id, so those cells die with them."""
    for start in range(0, len(positions), 500):
        keys = [key(position) for position in positions[start : start + 500]]
        CachedPlace.objects.filter(of_providers, position__in=keys).delete()
        CachedShape.objects.filter(Q(origin__in=keys) | Q(target__in=keys)).delete()


def forget_region(region: Region) -> None:
    """Its next plan asks for every time and street again."""
    bases = [place for each in region.technicians.all() for place in (each.position, each.end_position) if place]
    own = GOOGLES if region.travel == Region.Travel.GOOGLE else ~GOOGLES  # another region would be billed again
    forget([*bases, *region.cameras.values_list("latitude", "longitude")], own)


def forget_stale() -> None:
    now = timezone.now()
    CachedPlace.objects.filter(GOOGLES, created_at__lte=now - GoogleRoutes().keeps).delete()
    for model in (CachedPlace, CachedShape):
        model.objects.filter(created_at__lte=now - Osrm.keeps).delete()
