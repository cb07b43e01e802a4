"""Looking after logins: who may, resetting a password, revoking tokens, and taking someone out of a region."""

from datetime import timedelta
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.access import ADMINISTER, regions_for
from dispatch.errors import Refused
from dispatch.models import ApiToken, FormerMembership, Membership, Region


class AfterReset:
    """Among the password validators, which Django tells of each password that is set, by whichever door."""

    def validate(self, password: str, user: User | None = None) -> None:
        pass

    def get_help_text(self) -> str:
        return _("A password that is reset, and not changed with the old one, revokes the login's API tokens.")

    def password_changed(self, password: str, user: User | None = None) -> None:
        if user:
            revoke(tokens_of(user))
            unlock(user)


def change_own_password(user: User, password: str, revoking: bool) -> None:
    """Whoever knows the old one has lost nothing, so their alarms go on coming unless they say otherwise."""
    with transaction.atomic():
        user.password = make_password(password)
        user.save(update_fields=["password"])
        unlock(user)
        if revoking:
            revoke(tokens_of(user))


def managed_by(administrator: Any) -> QuerySet[User]:
    """Setting someone's password gives their powers, so these are only users wholly within one's regions."""
    if administrator.is_superuser:
        return User.objects.all()
    own = regions_for(administrator, ADMINISTER)
    members = User.objects.filter(pk__in=Membership.objects.filter(region__in=own).values("user"), is_superuser=False)
    return members.exclude(memberships__region__in=Region.objects.exclude(pk__in=own))


def tokens_of(user: Any) -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(user=user.pk, revoked_at=None)


def revoke(tokens: QuerySet[ApiToken]) -> int:
    return tokens.filter(revoked_at=None).update(revoked_at=timezone.now())


def is_locked(user: User) -> bool:
    """From any address."""
    since = timezone.now() - timedelta(hours=settings.AXES_COOLOFF_TIME)
    attempts = AccessAttempt.objects.filter(username=user.get_username(), attempt_time__gt=since)
    failures = attempts.values("ip_address").annotate(failures=Sum("failures_since_start"))
    return bool(failures.filter(failures__gte=settings.AXES_FAILURE_LIMIT).exists())


def unlock(user: User) -> None:
    AccessAttempt.objects.filter(username=user.get_username()).delete()


@transaction.atomic
def remove_member(membership: Membership, by: Any) -> None:
    """Their other regions stay as they are. With none left, their tokens are revoked."""
    user, region = membership.user, membership.region
    if user.pk == by.pk:
        raise Refused(_("You cannot remove yourself. Ask another administrator."))
    region.lock()
    had = {"role": membership.role, "technician": region.technicians.filter(user=user).first()}
    region.former_memberships.update_or_create(user=user, defaults=had)
    region.technicians.filter(user=user).update(user=None)
    membership.delete()
    if not (user.is_superuser or user.memberships.exists()):
        revoke(tokens_of(user))


def removed_from(region: Region) -> QuerySet[FormerMembership]:
    return region.former_memberships.exclude(user__memberships__region=region).select_related("user")


@transaction.atomic
def readmit(region: Region, username: str) -> Membership:
    """With the role that they had, and their route unless it has another login by now."""
    region.lock()
    if (former := removed_from(region).filter(user__username=username).first()) is None:
        raise Refused(_("Nobody called %s has been removed from this region.") % username)
    region.technicians.filter(pk=former.technician_id or 0, user=None, active=True).update(user=former.user)
    former.delete()
    return region.memberships.create(user=former.user, role=former.role)
