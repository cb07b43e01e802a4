"""Takes back the latest import of a kind, unless something has been built on it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any

from django.db import IntegrityError
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.database import writing_much
from dispatch.errors import Conflict
from dispatch.exchange.ledger import Ledger, Step, rows_of, unpacked
from dispatch.models import Camera, Fault, FaultType, Skill, Technician, TrafficWeight, Upload
from dispatch.work.verification import follow_verifications

SHARED = (FaultType, Skill)  # an import makes these in passing, and they stay if anything else has come to use them
NAMED = 3


def undo_import(upload: Upload, user: Any) -> None:
    """All that can be is read before the region is locked. Only rows that are in doubt are then read again."""
    latest = {model: model.history.aggregate(pk=Max("pk"))["pk"] or 0 for model in (Camera, Fault)}
    steps = unpacked(bytes(Upload.objects.values_list("journal", flat=True).get(pk=upload.pk)))
    doubted = [set(_changed(step, (row[0] for row in step.after))) for step in steps]
    with writing_much():
        upload.region.lock()
        for step, ids in zip(steps, doubted, strict=True):
            if step.model in latest:
                ids.update(step.model.history.filter(pk__gt=latest[step.model]).values_list("id", flat=True))
        _undo(upload, user, list(zip(steps, doubted, strict=True)))


def _undo(upload: Upload, user: Any, steps: Sequence[tuple[Step, set[Any]]]) -> None:
    upload.refresh_from_db()
    if not (steps and upload.journal):
        raise Conflict(
            _("This import has been undone already.") if upload.undone_at else _("There is nothing to undo.")
        )
    if (latest := upload.region.uploads.undoable().filter(kind=upload.kind).first()) != upload:
        raise Conflict(_("A later import came after it. Undo that first: %s.") % latest)
    ledger = Ledger(user, "import undone")
    for step, doubted in reversed(steps):
        if step.model in SHARED:
            ledger.delete(step.model, [row[0] for row in step.after if not any(_users_of(step.model, [row[0]]))])
        elif built := [*_plans_with(upload, step), *_changes_since(step, doubted), *_dependents(upload, step)]:
            raise Conflict(_("It cannot be undone, since these have been built on it: %s.") % "; ".join(built))
        else:
            _revert(step, ledger)
    upload.journal, upload.undone_at = b"", timezone.now()
    upload.save(update_fields=("journal", "undone_at"))
    follow_verifications(upload.region)


def _revert(step: Step, ledger: Ledger) -> None:
    try:
        ledger.revert(step)
    except IntegrityError:
        names = _plural(step.model)
        raise Conflict(_("It cannot be undone, since the earlier %s would clash with later ones.") % names) from None


def _changes_since(step: Step, doubted: Collection[Any]) -> Iterator[str]:
    found = _changed(step, doubted)
    if step.before and (gone := sum(not exists for exists in found.values())):
        yield _("the deletion of %(count)s of its %(things)s") % {"count": gone, "things": _plural(step.model)}
    if changed := [pk for pk, exists in found.items() if exists]:
        yield _("changes to %s") % _listed(step.model, changed)


def _changed(step: Step, among: Iterable[Any]) -> dict[Any, bool]:
    """By id, whether each still exists. In a row that the import only changed, its other fields are free to change."""
    wanted, found = set(among), {}
    now = {row[0]: row for row in rows_of(step.model, wanted, step.fields)}
    for old, new in zip(step.before or repeat(()), step.after, strict=False):
        if new[0] not in wanted or (row := now.get(new[0])) == new:
            continue
        if not row or any(value != new[at] and (not old or old[at] != new[at]) for at, value in enumerate(row)):
            found[new[0]] = bool(row)
    return found


def _dependents(upload: Upload, step: Step) -> Iterator[str]:
    if step.before:
        return
    ids = [row[0] for row in step.after]
    yield from (_listed(model, using) for model, using in _users_of(step.model, ids))
    if key := {Camera: "code", Technician: "name"}.get(step.model):  # the travel table knows places by these
        names = {row[step.fields.index(key)] for row in step.after}
        drives = upload.region.travel_times.values_list("pk", "origin", "target")
        if using := [pk for pk, *ends in drives if not names.isdisjoint(ends)]:
            yield _listed(upload.region.travel_times.model, using)


def _users_of(model: Any, ids: Sequence[int]) -> Iterator[tuple[Any, list[int]]]:
    wanted, first, last = set(ids), min(ids), max(ids)
    for link in model._meta.get_fields(include_hidden=True):
        is_key = link.auto_created and not (link.concrete or link.many_to_many)  # whose own table has a key
        if is_key and link.field.db_constraint:  # history has no constraint
            name = link.field.attname
            rows = link.related_model.objects.filter(**{f"{name}__gte": first, f"{name}__lte": last}).order_by()
            if using := [pk for pk, key in rows.values_list("pk", name) if key in wanted]:
                yield link.related_model, using


def _plans_with(upload: Upload, step: Step) -> Iterator[str]:
    """A plan keeps its own copy of what was changed, but it needs the faults and technicians that were created."""
    if step.before or step.model not in (Fault, Technician):
        return
    ids, using = {row[0] for row in step.after}, []
    for plan in upload.region.plans.filter(created_at__gte=upload.imported_at).select_related("snapshot").iterator(20):
        faults = (pk for info in plan.snapshot.job_info.values() for pk in info.faults)
        technicians = (info.technician for info in plan.snapshot.crew_info.values())
        if not ids.isdisjoint(faults if step.model is Fault else technicians):
            using.append(str(plan))
    if using:
        yield _summary(_plural(upload.region.plans.model), using[:NAMED], len(using))


def _listed(model: Any, ids: Sequence[Any]) -> str:
    rows = model.objects.filter(pk__in=ids[:NAMED])
    names = [f"{row.camera.code} · {row}" if model is TrafficWeight else str(row) for row in rows]
    return _summary(_plural(model), names, len(ids))


def _summary(things: str, names: list[str], count: int) -> str:
    return f"{things} ({'; '.join(names)}{f'; … {display.number(count)}' if count > len(names) else ''})"


def _plural(model: Any) -> str:
    return str(model._meta.verbose_name_plural)
