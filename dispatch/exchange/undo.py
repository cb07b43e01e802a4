"""Takes back the latest import of a kind, unless something has been built on it."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.errors import Conflict
from dispatch.exchange.bulk import batches
from dispatch.exchange.ledger import Ledger, Step, rows_of, unpacked
from dispatch.models import Camera, Fault, FaultType, Skill, Technician, TrafficWeight, Upload
from dispatch.work.verification import follow_verifications

SHARED = (FaultType, Skill)  # an import makes these in passing, and they stay if anything else has come to use them
NAMED = 3


@transaction.atomic
def undo_import(upload: Upload, user: Any) -> None:
    upload.region.lock()
    upload.refresh_from_db()
    if not upload.journal:
        raise Conflict(
            _("This import has been undone already.") if upload.undone_at else _("There is nothing to undo.")
        )
    if (latest := upload.region.uploads.undoable().filter(kind=upload.kind).first()) != upload:
        raise Conflict(_("A later import came after it. Undo that first: %s.") % latest)
    ledger = Ledger(user, "import undone")
    for step in reversed(unpacked(bytes(upload.journal))):
        if step.model in SHARED:
            ledger.delete(step.model, [row[0] for row in step.after if not any(_users_of(step.model, [row[0]]))])
        elif built := [*_plans_with(upload, step), *_changes_since(step), *_dependents(upload, step)]:
            raise Conflict(_("It cannot be undone, since these have been built on it: %s.") % "; ".join(built))
        else:
            _revert(step, ledger)
    upload.journal, upload.undone_at = b"", timezone.now()
    upload.save(update_fields=("journal", "undone_at"))
    follow_verifications(upload.region)


def _revert(step: Step, ledger: Ledger) -> None:
    model = step.model
    try:
        if not step.before:
            ledger.delete(model, [row[0] for row in step.after])
        elif not step.after:
            ledger.create([model(**dict(zip(step.fields, row, strict=True))) for row in step.before])
        else:
            stored = model.objects.in_bulk([row[0] for row in step.after])
            for old, new in zip(step.before, step.after, strict=True):
                news = zip(step.fields, old, new, strict=True)
                vars(stored[old[0]]).update({name: was for name, was, became in news if was != became})
            ledger.update(list(stored.values()), step.fields[1:])
    except IntegrityError:
        names = model._meta.verbose_name_plural
        raise Conflict(_("It cannot be undone, since the earlier %s would clash with later ones.") % names) from None


def _changes_since(step: Step) -> Iterator[str]:
    """In a row that the import only changed, the fields that it left alone are free to change."""
    now = {row[0]: row for row in rows_of(step.model, (row[0] for row in step.after), step.fields)}
    if step.before and (gone := len(step.after) - len(now)) > 0:
        yield _("the deletion of %(count)s of its %(things)s") % {"count": gone, "things": _plural(step.model)}
    changed = [
        new[0]
        for old, new in zip(step.before or [()] * len(step.after), step.after, strict=False)
        if new[0] in now
        and any(value != new[at] and (not old or old[at] != new[at]) for at, value in enumerate(now[new[0]]))
    ]
    if changed:
        yield _("changes to %s") % _listed(step.model, changed)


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
    for link in model._meta.get_fields(include_hidden=True):
        is_key = link.auto_created and not (link.concrete or link.many_to_many)  # whose own table has a key
        if is_key and link.field.db_constraint:  # history has no constraint
            rows = (link.related_model.objects.filter(Q((f"{link.field.name}__in", batch))) for batch in batches(ids))
            if using := [pk for some in rows for pk in some.order_by().values_list("pk", flat=True)]:
                yield link.related_model, using


def _plans_with(upload: Upload, step: Step) -> Iterator[str]:
    """A plan keeps its own copy of what was changed, but it needs the faults and technicians that were created."""
    if step.before or step.model not in (Fault, Technician):
        return
    ids, using = {row[0] for row in step.after}, []
    for plan in upload.region.plans.filter(created_at__gte=upload.imported_at).prefetch_related("snapshot"):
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
