"""Defining planned work."""

from collections.abc import Collection, Mapping, Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Camera, CheckItem, Routine, Skill
from dispatch.models.routine import MOST_ITEMS


@transaction.atomic
def save_routine(
    routine: Routine,
    cameras: Collection[Camera] | None = None,
    skills: Mapping[Skill, int] | None = None,
    checklist: Sequence[CheckItem] | None = None,
) -> None:
    """What is not given stays as it is."""
    routine.region.lock()
    routine.full_clean()
    routine.save()
    if cameras is not None:
        routine.cameras.set(cameras)
    if not (routine.everywhere or routine.cameras.exists()):
        raise Refused(_("Name the cameras of “%s”, or have it at all of them.") % routine.name)
    if skills is not None:
        routine.skills.all().delete()
        for skill, level in skills.items():
            routine.skills.create(skill=skill, level=level)
    if checklist is not None:
        _set_checklist(routine, checklist)


@transaction.atomic
def remove_routine(routine: Routine) -> None:
    """One that has been planned or done is kept, as no longer in use."""
    routine.region.lock()
    routine.postponements.all().delete()
    if routine.stops.exists() or routine.completions.exists():
        Routine.objects.filter(pk=routine.pk).update(active=False)
    else:
        routine.delete()


def _set_checklist(routine: Routine, items: Sequence[CheckItem]) -> None:
    if len(items) > MOST_ITEMS:
        raise Refused(_("A checklist can have up to %s items.") % MOST_ITEMS)
    routine.checklist.all().delete()
    for item in items:
        text = " ".join(item.text.split())  # phones send the failed ones a line each
        if routine.checklist.filter(text=text).exists():
            raise Refused(_("“%s” is in the checklist twice.") % text)
        routine.checklist.create(text=text, fault_type=item.fault_type)
