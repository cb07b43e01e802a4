"""Writes an import's rows in bulk, with their history, and keeps what it takes to undo that."""

import json
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Self

from django.apps import apps
from django.db import models

from dispatch.exchange import bulk

IMPORT = "import"  # as a reason in the history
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

    @classmethod
    def creating(cls, objects: Sequence[models.Model]) -> Self:
        fields = fields_of(objects[0])
        return cls(objects[0]._meta.label, fields, after=list(map(attrgetter(*fields), objects)))

    def packed(self) -> bytes:
        """A journal is any number of these, one after the other."""
        return zlib.compress(json.dumps([vars(self)], default=str).encode(), 1)


class Ledger:
    def __init__(self, user: Any = None, reason: str = IMPORT) -> None:
        self.user, self.reason = user, reason
        self.journal = b""

    def create(self, objects: Sequence[models.Model]) -> None:
        if objects:
            model: Any = type(objects[0])
            bulk.insert(model, objects)
            self._record(model, [each.pk for each in objects], "+")
            self.journal += Step.creating(objects).packed()

    def update(self, objects: Sequence[models.Model], fields: Sequence[str] = ()) -> None:
        if objects:
            model: Any = type(objects[0])
            ids, names = [each.pk for each in objects], fields or fields_of(model)[1:]
            with self.watching(model, ids, names):
                bulk.update(model, objects, names)
            self._record(model, ids, "~")

    def delete(self, model: Any, ids: Sequence[Any]) -> None:
        """Nothing may refer to them any more."""
        if ids:
            fields = fields_of(model)
            self.journal += Step(model._meta.label, fields, before=rows_of(model, ids, fields)).packed()
            self._record(model, ids, "-")
            bulk.delete(model, ids)

    @contextmanager
    def watching(self, model: Any, ids: Sequence[Any], names: Sequence[str] = ()) -> Iterator[None]:
        """Notes whatever the block changes in these rows."""
        fields = ["id", *(names or fields_of(model)[1:])]
        before = rows_of(model, ids, fields)
        yield
        pairs = [pair for pair in zip(before, rows_of(model, ids, fields), strict=True) if pair[0] != pair[1]]
        if pairs:
            self.journal += Step(model._meta.label, fields, *zip(*pairs, strict=True)).packed()

    def revert(self, step: Step) -> None:
        """This cannot itself be undone. Of a row that was changed, only the values that were changed are put back."""
        model, ids = step.model, [row[0] for row in step.after]
        if not step.before:
            self._record(model, ids, "-")
            bulk.delete(model, ids)
        elif not step.after:
            self.create([model(**dict(zip(step.fields, row, strict=True))) for row in step.before])
        else:
            alike: dict[tuple[str, ...], list[Row]] = defaultdict(list)
            for old, new in zip(step.before, step.after, strict=True):
                earlier = {name: was for name, was, became in zip(step.fields, old, new, strict=True) if was != became}
                alike[tuple(earlier)].append([*earlier.values(), old[0]])
            for names in filter(None, alike):
                bulk.update_rows(model, names, alike[names])
            self._record(model, ids, "~")

    def record(self, model: Any, source: str, change: str) -> None:
        bulk.record(model, source, (), change, self.reason, self.user and self.user.pk)

    def _record(self, model: Any, ids: Sequence[Any], change: str) -> None:
        bulk.copy_to_history(model, ids, change, self.reason, self.user and self.user.pk)


def unpacked(journal: bytes) -> list[Step]:
    def typed(step: Step, rows: Sequence[Row]) -> list[Row]:
        parsers = [step.model._meta.get_field(name).to_python for name in step.fields]
        return [tuple(parse(value) for parse, value in zip(parsers, row, strict=True)) for row in rows]

    steps: list[Step] = []
    while journal:
        stream = zlib.decompressobj()
        steps += [Step(**step) for step in json.loads(stream.decompress(journal))]
        journal = stream.unused_data
    return [Step(step.label, step.fields, typed(step, step.before), typed(step, step.after)) for step in steps]


def rows_of(model: Any, ids: Iterable[Any], fields: Sequence[str]) -> list[Row]:
    chosen = (model.objects.filter(pk__in=batch).order_by("pk") for batch in bulk.batches(sorted(ids)))
    return [row for rows in chosen for row in rows.values_list(*fields)]


def fields_of(model: Any) -> list[str]:
    return ["id", *(field.attname for field in model._meta.concrete_fields if not field.primary_key)]
