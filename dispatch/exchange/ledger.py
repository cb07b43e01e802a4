"""Writes an import's rows in bulk, with their history, and keeps what it takes to undo that."""

import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from django.apps import apps
from django.db import models

from dispatch.exchange import bulk

Row = Sequence[Any]


@dataclass(frozen=True)
class Step:
    """Rows of one model that were created, changed or deleted. Each row's first value is its id."""

    label: str
    fields: list[str]
    before: Sequence[Row] = ()
    after: Sequence[Row] = ()

    @property
    def model(self) -> Any:
        return apps.get_model(self.label)


class Ledger:
    def __init__(self, user: Any = None, reason: str = "import") -> None:
        self.user, self.reason = user, reason
        self.steps: list[Step] = []

    def create(self, objects: Sequence[models.Model]) -> None:
        if objects:
            model: Any = type(objects[0])
            bulk.insert(model, objects)
            self._record(model, [each.pk for each in objects], "+")
            fields = _fields(model)
            self.steps.append(Step(model._meta.label, fields, after=list(map(attrgetter(*fields), objects))))

    def update(self, objects: Sequence[models.Model], fields: Sequence[str] = ()) -> None:
        if objects:
            model: Any = type(objects[0])
            ids, names = [each.pk for each in objects], fields or _fields(model)[1:]
            with self.watching(model, ids, names):
                bulk.update(model, objects, names)
            self._record(model, ids, "~")

    def delete(self, model: Any, ids: Sequence[Any]) -> None:
        """Nothing may refer to them any more."""
        if ids:
            self.steps.append(Step(model._meta.label, _fields(model), before=rows_of(model, ids, _fields(model))))
            self._record(model, ids, "-")
            bulk.delete(model, ids)

    @contextmanager
    def watching(self, model: Any, ids: Sequence[Any], names: Sequence[str] = ()) -> Iterator[None]:
        """Notes whatever the block changes in these rows."""
        fields = ["id", *(names or _fields(model)[1:])]
        before = rows_of(model, ids, fields)
        yield
        pairs = [pair for pair in zip(before, rows_of(model, ids, fields), strict=True) if pair[0] != pair[1]]
        if pairs:
            self.steps.append(Step(model._meta.label, fields, *zip(*pairs, strict=True)))

    def packed(self) -> bytes:
        steps = [vars(step) for step in self.steps]
        return zlib.compress(json.dumps(steps, default=str).encode(), 1) if steps else b""

    def _record(self, model: Any, ids: Sequence[Any], change: str) -> None:
        if hasattr(model, "history"):
            bulk.copy_to_history(model, ids, change, self.reason, self.user and self.user.pk)


def unpacked(journal: bytes) -> list[Step]:
    def typed(step: Step, rows: Sequence[Row]) -> list[Row]:
        parsers = [step.model._meta.get_field(name).to_python for name in step.fields]
        return [tuple(parse(value) for parse, value in zip(parsers, row, strict=True)) for row in rows]

    steps = [Step(**step) for step in json.loads(zlib.decompress(journal))]
    return [Step(step.label, step.fields, typed(step, step.before), typed(step, step.after)) for step in steps]


def rows_of(model: Any, ids: Iterable[Any], fields: Sequence[str]) -> list[Row]:
    chosen = (model.objects.filter(pk__in=batch).order_by("pk") for batch in bulk.batches(sorted(ids)))
    return [row for rows in chosen for row in rows.values_list(*fields)]


def _fields(model: Any) -> list[str]:
    return ["id", *(field.attname for field in model._meta.concrete_fields if not field.primary_key)]
