"""Changes to terms, and to a camera's lanes and service, which leave the past as it was."""

from collections.abc import Collection
from datetime import UTC, date, datetime
from itertools import groupby, takewhile
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from dispatch.models import Camera, EarlierValue, FaultType, Region
from dispatch.models.contract import as_number, from_number
from dispatch.money.calendar import Calendar
from dispatch.money.contract import DATED, DEADLINE, Owner

FOREVER = datetime.max.replace(tzinfo=UTC)


class Step(NamedTuple):
    until: datetime
    value: float | None


@transaction.atomic
def save_terms(owner: Region | FaultType, since: date | None = None, named: Collection[str] = ()) -> None:
    """A changed term holds from `since`, or else from today. Its first value replaces its placeholder for all time.

    A term that is `named` counts as changed, even if this is its latest value already.
    """
    model, region = type(owner), owner if isinstance(owner, Region) else owner.region
    if owner.pk:
        region.lock()
    if before := model.objects.filter(pk=owner.pk).first():
        changed = {name for name in DATED[model] if getattr(before, name) != getattr(owner, name)}
        if since:
            dated = changed.union(named)
        else:
            dated = {name for name in changed if not _is_placeholder(region, before, name)}
        for name in [name for name in DATED[model] if name in dated]:
            date_change(region, before, owner, name, since or region.today())
    owner.save()


def date_change(region: Region, before: Owner, owner: Owner, name: str, since: date) -> None:
    """The owner's new value holds from that day until the next change. It is left holding the latest of all."""
    earlier, start, new = earlier_values(before).filter(name=name), Calendar(region).at(since), getattr(owner, name)
    steps = [*(Step(each.until, each.value) for each in earlier), Step(FOREVER, as_number(getattr(before, name)))]
    *past, latest = _with_change(steps, start, as_number(new), has_gaps=isinstance(owner, Camera))
    earlier.delete()
    whose = {"camera": owner} if isinstance(owner, Camera) else {} if owner is region else {"fault_type": owner}
    EarlierValue.objects.bulk_create(EarlierValue(region=region, name=name, **whose, **each._asdict()) for each in past)
    setattr(owner, name, from_number(type(owner), name, latest.value))


def earlier_values(owner: Owner) -> QuerySet[EarlierValue]:
    own = owner.earlier_values.all()
    return own.filter(camera=None, fault_type=None) if isinstance(owner, Region) else own


def follow_service(camera: Camera, before: Camera | None, region: Region, is_billed: bool) -> list[EarlierValue]:
    """Gives a camera that is about to be saved its dates of service. Returns what must be stored to keep its past."""
    now, was_active = timezone.now(), before.active if before else True
    if was_active and camera.out_of_service_at:
        camera.active = False
    if before is None:
        return []
    past: list[Step] = []
    if was_active and not camera.active:
        camera.out_of_service_at = camera.out_of_service_at or now
    elif camera.active and not was_active:
        if ended := camera.out_of_service_at:
            past = [Step(ended, before.lanes), Step(now, 0)]
        elif not before.out_of_service_at:  # otherwise its date was cleared, since it never left
            past = [Step(now, 0)]
        camera.out_of_service_at = None
    if not past and camera.lanes != before.lanes and (before.lanes > 1 or is_billed):
        past = [Step(now, before.lanes)]
    return [EarlierValue(region=region, camera=camera, name="lanes", **each._asdict()) for each in past]


def _is_placeholder(region: Region, before: Region | FaultType, name: str) -> bool:
    """Once a month has been billed by it, even "no penalty" is a term."""
    names, new = DEADLINE if name in DEADLINE else (name,), type(before)()
    is_default = all(getattr(before, each) == getattr(new, each) for each in names)
    return is_default and not (region.closed_months.exists() or earlier_values(before).filter(name__in=names).exists())


def _with_change(steps: list[Step], since: datetime, new: float | None, has_gaps: bool) -> list[Step]:
    """Steps of 0 are gaps in a camera's service, which a change of lanes passes over."""
    past, later = [each for each in steps if each.until <= since], [each for each in steps if each.until > since]
    if not past or past[-1].until < since:
        past.append(Step(since, later[0].value))
    own = [at for at, each in enumerate(later) if each.value or not has_gaps]
    old = later[own[0]].value
    for at in takewhile(lambda at: later[at].value == old, own):
        later[at] = Step(later[at].until, new)
    return [list(same)[-1] for _value, same in groupby([*past, *later], lambda each: each.value)]
