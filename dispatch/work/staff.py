"""Taking people on: a technician with their skills, and anyone's login."""

from collections.abc import Collection
from dataclasses import dataclass, field

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from dispatch.errors import Conflict
from dispatch.models import Region, Role, Technician
from dispatch.work.technicians import save_technician


@dataclass(frozen=True)
class Login:
    username: str
    password: str = field(repr=False)


def check_free(username: str) -> None:
    if User.objects.filter(username__iexact=username).exists():
        raise _taken(username)


@transaction.atomic
def add_login(region: Region, login: Login, role: Role) -> User:
    """Always a new user: an existing one may be somebody else's, with powers elsewhere."""
    check_free(login.username)
    try:
        user = User.objects.create_user(login.username, password=login.password)
    except IntegrityError:  # taken since the check
        raise _taken(login.username) from None
    user.memberships.create(region=region, role=role)
    return user


@transaction.atomic
def give_login(technician: Technician, login: Login) -> None:
    user = add_login(technician.region, login, Role.TECHNICIAN)
    if not Technician.objects.filter(pk=technician.pk, user=None).update(user=user):
        raise Conflict(_("%s already has a login.") % technician.name)
    technician.user = user


@transaction.atomic
def enrol(technician: Technician, skills: Collection[str], login: Login | None = None) -> None:
    """Saves a new or changed technician with exactly these skills, or else nothing."""
    technician.region.lock()
    technician.validate_constraints()
    save_technician(technician)
    _set_skills(technician, skills)
    if login:
        give_login(technician, login)


def _set_skills(technician: Technician, names: Collection[str]) -> None:
    """A skill that they keep keeps its level."""
    skills = technician.region.skills
    known = {skill.name: skill for skill in skills.all()}
    alike = {name.casefold(): skill for name, skill in known.items()}
    for name in names:
        if name.casefold() not in alike:
            alike[name.casefold()] = skills.create(name=name)
    wanted = {known.get(name) or alike[name.casefold()] for name in names}
    technician.skills.exclude(skill__in=wanted).delete()
    for skill in wanted:
        technician.skills.get_or_create(skill=skill)


def _taken(username: str) -> Conflict:
    return Conflict(_("The username “%s” is taken. Choose another.") % username)
