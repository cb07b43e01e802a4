"""Who may do what, in which region. Pages, the admin and the API all ask here."""

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet

from dispatch.models import Membership, Region, Role

ADMINISTER = frozenset({Role.ADMINISTRATOR})
DISPATCH = ADMINISTER | {Role.DISPATCHER}
VIEW = DISPATCH | {Role.VIEWER}
REPAIR = DISPATCH | {Role.TECHNICIAN}  # a technician only on their own route
BELONG = frozenset(Role)


def regions_for(user: Any, roles: Collection[Role] = BELONG) -> QuerySet[Region]:
    if not user.is_active:
        return Region.objects.none()
    if user.is_superuser:
        return Region.objects.all()
    return Region.objects.filter(pk__in=Membership.objects.filter(user=user, role__in=roles).values("region"))


def role_in(user: Any, region: Region) -> Role | None:
    if user.is_active and user.is_superuser:
        return Role.ADMINISTRATOR
    membership = Membership.objects.filter(user=user.pk, user__is_active=True, region=region).first()
    return Role(membership.role) if membership else None


def may_work_as(user: Any, role: Role | None, technician_user_id: int | None) -> bool:
    """Dispatchers may see any route and record its stops; technicians only their own."""
    return role in DISPATCH or (role == Role.TECHNICIAN and technician_user_id == user.pk)
