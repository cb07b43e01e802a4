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
    others = routine.region.routines.exclude(pk=routine.pk).values_list("name", flat=True)
    if routine.name.casefold() in map(str.casefold, others):
        raise Refused(_("This region already has a recurring task of this name."))
    routine.full_clean()
    _keep_its_past(routine)
    routine.save()
    if cameras is not None:
        routine.cameras.set(cameras)
    if routine.active and not (routine.everywhere or routine.cameras.exists()):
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
    if routine.stops.exists() or routine.completions.exists():
        routine.active = False
        save_routine(routine)
    else:
        routine.postponements.all().delete()
        routine.delete()


def _keep_its_past(routine: Routine) -> None:
    today, before = routine.region.today(), Routine.objects.filter(pk=routine.pk).first()
    routine.ended_on = None if routine.active else (before and before.ended_on) or today
    if before is None:
        return
    routine.earlier_intervals = before.earlier_intervals
    is_first_today = all(day != today.isoformat() for day, _days in before.earlier_intervals)
    if before.every_days != routine.every_days and is_first_today:
        routine.earlier_intervals = [*before.earlier_intervals, [today.isoformat(), before.every_days]]
    routine.earlier_items = before.earlier_items | dict(before.checklist.values_list("text", "fault_type"))


def _set_checklist(routine: Routine, items: Sequence[CheckItem]) -> None:
    if len(items) > MOST_ITEMS:
        raise Refused(_("A checklist can have up to %s items.") % MOST_ITEMS)
    routine.checklist.all().delete()
    for item in items:
        text = " ".join(item.text.split())  # phones send the failed ones a line each
        if routine.checklist.filter(text=text).exists():
            raise Refused(_("“%s” is in the checklist twice.") % text)
        routine.checklist.create(text=text, fault_type=item.fault_type)
