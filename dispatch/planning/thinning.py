"""Makes an old day small. Nothing that was published or compared is lost, and no figure changes."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from dispatch.database import giving_way
from dispatch.models import PackedPlan, Plan, Region, Run, Snapshot, Stop, StrayTap, Visit
from dispatch.models.packing import as_text, pack
from dispatch.planning.compare import pair
from dispatch.planning.mornings import mornings

TAPPED = Exists(Visit.objects.filter(stop=OuterRef("pk"))) | Exists(StrayTap.objects.filter(stop=OuterRef("pk")))


def thin_out(region: Region, before: datetime) -> None:
    """One version at a time, so that no tap waits for it."""
    old = region.plans.filter(date__lt=region.date_at(before), created_at__lt=before)
    for day in _days(_spare_drafts(old)):
        for pk in _unneeded(region, day, _spare_drafts(old)):
            _delete_draft(region, _spare_drafts(old).filter(pk=pk))
    _delete_unused_snapshots(region)
    # Versions from before snapshots were packed stay as their release stored them.
    superseded = old.filter(state=Plan.State.SUPERSEDED, compared=False, snapshot__packed__isnull=False, packed=None)
    for pk in list(superseded.values_list("pk", flat=True)):
        _pack(region, superseded.filter(pk=pk))


def _days(plans: QuerySet[Plan]) -> list[date]:
    return list(plans.order_by("date").values_list("date", flat=True).distinct())


def _spare_drafts(plans: QuerySet[Plan]) -> QuerySet[Plan]:
    drafts = plans.filter(state=Plan.State.DRAFT, published_at=None, compared=False)
    return drafts.exclude(source=Plan.Source.MANUAL)


def _unneeded(region: Region, day: date, drafts: QuerySet[Plan]) -> list[int]:
    versions = list(region.plans.filter(date=day).defer("orders", "left_out").prefetch_related("snapshot"))
    spare = set(drafts.filter(date=day).values_list("pk", flat=True))
    needed = {plan.pk for plan in _standing_for_the_day(versions) if plan}
    needed |= {plan.based_on_id for plan in versions if plan.based_on_id and plan.pk not in spare}
    return sorted(spare - needed)


def _standing_for_the_day(versions: Sequence[Plan]) -> Iterable[Plan | None]:
    """Those that the board, the exports and the comparisons choose. The latest also keeps its number from reuse."""
    yield max(versions, key=lambda plan: plan.version)
    yield max(versions, key=lambda plan: plan.standing)
    if optimized := [plan for plan in versions if plan.source == Plan.Source.OPTIMIZED]:
        yield from (max(optimized, key=lambda plan: plan.version), mornings(optimized))
        yield from (pair(versions, manual)[0] for manual in versions if manual.source == Plan.Source.MANUAL)


@giving_way()
def _delete_draft(region: Region, draft: QuerySet[Plan]) -> None:
    region.lock()
    if (plan := draft.first()) and not Stop.objects.filter(TAPPED, route__plan=plan).exists():
        history = Plan.history.filter(id=plan.pk)
        plan.delete()
        history.delete()


def _delete_unused_snapshots(region: Region) -> None:
    unused = region.snapshots.filter(~Exists(Snapshot.objects.filter(base=OuterRef("pk"))), plans=None)
    while pk := unused.values_list("pk", flat=True).first():
        with giving_way():
            region.lock()
            unused.filter(pk=pk).delete()


@giving_way()
def _pack(region: Region, superseded: QuerySet[Plan]) -> None:
    """Stops with taps stay rows. So does a day's last one for a camera or a task, which keeps that from deletion."""
    region.lock()
    if (plan := superseded.first()) is None:
        return
    others = Stop.objects.filter(route__plan__region=region, route__plan__date=plan.date).exclude(route__plan=plan)
    elsewhere = set(others.filter(route__plan__published_at__isnull=False).values_list("camera", "routine"))
    untapped = Stop.objects.filter(route__plan=plan).exclude(TAPPED).order_by("pk")
    stops = [stop for stop in untapped if (stop.camera_id, stop.routine_id) in elsewhere]
    names = [field.attname for field in Stop._meta.concrete_fields if field.name != "camera"]
    rows = [{name: _plain(getattr(stop, name)) for name in names} for stop in stops]
    deeds = plan.runs.filter(kind=Run.Kind.AUTOPILOT)
    values = {"stops": rows, "left_out": plan.left_out, "runs": list(deeds.values("id", "findings"))}
    content = pack(as_text(values), plan.snapshot.text)
    ids = [stop.pk for stop in stops] or [0]
    PackedPlan.objects.create(plan=plan, first_stop=ids[0], last_stop=ids[-1], content=content)
    Stop.objects.filter(pk__in=ids).delete()
    Plan.objects.filter(pk=plan.pk).update(left_out=None)
    deeds.update(findings=None)
    if not plan.by_hand:  # its routes never changed, so its history only repeats them
        Plan.history.filter(id=plan.pk).update(orders={})


def _plain(value: Any) -> Any:
    return value.isoformat() if isinstance(value, date) else value
