"""Who changed what, for cameras, faults and plans."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import OuterRef, Subquery
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils import formats, timezone
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.access import VIEW
from dispatch.models import Camera, Fault, Plan
from dispatch.web.guard import Request, page
from dispatch.web.lists import paged

TRACKED: dict[str, Any] = {"plans": Plan, "faults": Fault, "cameras": Camera}
RELATED = {"plans": ("author", "publisher"), "faults": ("camera", "type", "pinned_to"), "cameras": ()}


@page(VIEW)
def history(request: Request, kind: str) -> HttpResponse:
    if kind not in TRACKED:
        raise Http404
    model = TRACKED[kind]
    records = model.history.select_related("history_user", *RELATED[kind]).order_by("-history_id")
    ids = model.history.filter(region=request.region).order_by("-history_id").values_list("history_id", flat=True)
    if (only := request.GET.get("id", "")).isdecimal():
        ids = ids.filter(id=only[:9])
    listed = paged(request, ids)
    earlier = model.history.filter(id=OuterRef("id"), history_id__lt=OuterRef("history_id")).order_by("-history_id")
    changes = list(
        records.filter(history_id__in=list(listed)).annotate(before=Subquery(earlier.values("history_id")[:1]))
    )
    befores = records.in_bulk([record.before for record in changes if record.before])
    rows = [
        (record, _label(kind, record), list(_differences(model, befores.get(record.before), record)))
        for record in changes
    ]
    kinds = [(name, each._meta.verbose_name_plural) for name, each in TRACKED.items()]
    return render(request, "lists/history.html", {"page": listed, "rows": rows, "kind": kind, "kinds": kinds})


def _label(kind: str, record: Any) -> str:
    if kind == "plans":
        return _("%(date)s, version %(version)s") % {"date": display.day(record.date), "version": record.version}
    return str(
        record.code if kind == "cameras" else f"{record.camera.code if record.camera else ''} · {record.type or ''}"
    )


def _differences(model: Any, old: Any, new: Any) -> Iterator[tuple[str, str, str]]:
    for name in sorted(new.diff_against(old).changed_fields) if old else ():
        if name == "orders":
            changed = (crew for crew in new.orders if new.orders[crew] != old.orders.get(crew))
            yield from (
                (crew, ", ".join(old.orders.get(crew, ())) or "–", ", ".join(new.orders[crew]) or "–")
                for crew in changed
            )
        else:
            field = model._meta.get_field(name)
            yield (
                str(field.verbose_name),
                written(field, getattr(old, name, None)),
                written(field, getattr(new, name, None)),
            )


def written(field: Any, value: Any) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, float):
        return display.precise(value) if field.name in ("latitude", "longitude") else display.number(value, 2)
    if isinstance(value, datetime):
        return formats.date_format(timezone.localtime(value), "SHORT_DATETIME_FORMAT")
    return "–" if value in (None, "") else str(dict(field.flatchoices).get(value, value))
