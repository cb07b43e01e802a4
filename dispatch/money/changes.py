"""Changes to terms, and to a camera's lanes and service, which leave the past as it was."""

from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from dispatch.models import Camera, EarlierValue, FaultType, Region
from dispatch.money.calendar import Calendar
from dispatch.money.contract import DATED, DEADLINE


@transaction.atomic
def save_terms(owner: Region | FaultType, since: date | None = None) -> None:
    """A changed term holds from `since`, or else from today. Its first value replaces its placeholder for all time."""
    model, region = type(owner), owner if isinstance(owner, Region) else owner.region
    if owner.pk:
        region.lock()
    before = model.objects.filter(pk=owner.pk).first()
    owner.save()
    changed = [name for name in DATED[model] if before and getattr(before, name) != getattr(owner, name)]
    for name in changed:
        if before and (since or not _is_placeholder(region, before, name)):
            _keep(region, before, name, Calendar(region).at(since or region.today()), getattr(owner, name))


def follow_service(camera: Camera, before: Camera | None, region: Region, is_billed: bool) -> list[EarlierValue]:
    """Gives a camera that is about to be saved its dates of service. Returns what must be stored to keep its past."""
    now, was_active = timezone.now(), before.active if before else True
    if was_active and camera.out_of_service_at:
        camera.active = False
    if before is None:
        return []
    past: list[tuple[datetime, int]] = []
    if was_active and not camera.active:
        camera.out_of_service_at = camera.out_of_service_at or now
    elif camera.active and not was_active:
        camera.out_of_service_at = None
        past = [(before.out_of_service_at, before.lanes)] if before.out_of_service_at else []
        past.append((now, 0))
    if not past and camera.lanes != before.lanes and (before.lanes > 1 or is_billed):
        past = [(now, before.lanes)]
    return [EarlierValue(region=region, camera=camera, name="lanes", until=at, value=lanes) for at, lanes in past]


def _is_placeholder(region: Region, before: Region | FaultType, name: str) -> bool:
    """Once a month has been billed by it, even "no penalty" is a term."""
    names = DEADLINE if name in DEADLINE else (name,)
    is_default = all(getattr(before, each) == before._meta.get_field(each).get_default() for each in names)  # type: ignore[union-attr]
    return (
        is_default and not region.closed_months.exists() and not any(_earlier(region, before, each) for each in names)
    )


def _keep(region: Region, before: Region | FaultType, name: str, since: datetime, new: float | None) -> None:
    """What held before `since` stays. Whatever was to hold after it gives way."""
    earlier = _earlier(region, before, name)
    overtaken = [each for each in earlier if each.until >= since]
    held = overtaken[0].value if overtaken else getattr(before, name)
    EarlierValue.objects.filter(pk__in=[each.pk for each in overtaken]).delete()
    if held != new:
        kind = before if isinstance(before, FaultType) else None
        region.earlier_values.create(fault_type=kind, name=name, until=since, value=held)


def _earlier(region: Region, owner: Region | FaultType, name: str) -> list[EarlierValue]:
    kind = owner if isinstance(owner, FaultType) else None
    return list(region.earlier_values.filter(camera=None, fault_type=kind, name=name))
