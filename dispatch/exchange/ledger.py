"""Writes an import's rows in bulk, with their history, and keeps what it takes to undo that."""

import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from django.apps import apps
from django.db import connection, models
from django.utils import timezone

BATCH = 2000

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
            model.objects.bulk_create(objects, BATCH)
            self._record(model, [each.pk for each in objects], "+")
            fields = _fields(model)
            self.steps.append(Step(model._meta.label, fields, after=list(map(attrgetter(*fields), objects))))

    def update(self, objects: Sequence[models.Model], fields: Sequence[str] = ()) -> None:
        if objects:
            model: Any = type(objects[0])
            ids, names = [each.pk for each in objects], fields or _fields(model)[1:]
            with self.watching(model, ids, names):
                model.objects.bulk_create(
                    objects, BATCH, update_conflicts=True, unique_fields=["id"], update_fields=names
                )
            self._record(model, ids, "~")

    def delete(self, model: Any, ids: Sequence[Any]) -> None:
        """Nothing may refer to them any more."""
        if ids:
            self.steps.append(Step(model._meta.label, _fields(model), before=rows_of(model, ids, _fields(model))))
            self._record(model, ids, "-")
            for batch in batches(ids):
                _execute(f"DELETE FROM {model._meta.db_table} WHERE id IN ({_marks(batch)})", batch)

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
        """The database copies the rows itself. Making an object of each one's history took a third of an import."""
        if not hasattr(model, "history"):
            return
        history, now = model.history.model, connection.ops.adapt_datetimefield_value(timezone.now())
        columns = ", ".join(connection.ops.quote_name(field.column) for field in history.tracked_fields)
        for batch in batches(ids):
            _execute(
                f"INSERT INTO {history._meta.db_table}"
                f" ({columns}, history_date, history_type, history_change_reason, history_user_id)"
                f" SELECT {columns}, %s, %s, %s, %s FROM {model._meta.db_table}"
                f" WHERE id IN ({_marks(batch)}) ORDER BY id",
                [now, change, self.reason, self.user and self.user.pk, *batch],
            )


def unpacked(journal: bytes) -> list[Step]:
    def typed(step: Step, rows: Sequence[Row]) -> list[Row]:
        parsers = [step.model._meta.get_field(name).to_python for name in step.fields]
        return [tuple(parse(value) for parse, value in zip(parsers, row, strict=True)) for row in rows]

    steps = [Step(**step) for step in json.loads(zlib.decompress(journal))]
    return [Step(step.label, step.fields, typed(step, step.before), typed(step, step.after)) for step in steps]


def rows_of(model: Any, ids: Iterable[Any], fields: Sequence[str]) -> list[Row]:
    chosen = (model.objects.filter(pk__in=batch).order_by("pk") for batch in batches(sorted(ids)))
    return [row for rows in chosen for row in rows.values_list(*fields)]


def batches(items: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))


def _fields(model: Any) -> list[str]:
    return ["id", *(field.attname for field in model._meta.concrete_fields if not field.primary_key)]


def _marks(values: Sequence[Any]) -> str:
    return ", ".join(["%s"] * len(values))


def _execute(sql: str, parameters: Sequence[Any]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
