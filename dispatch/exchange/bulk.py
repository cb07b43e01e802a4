"""Writes many rows of a model in plain SQL. Django's own bulk methods took two thirds of a large import's time."""

from collections.abc import Iterator, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.utils import timezone

BATCH = 1000  # rows; with up to 32 columns, that is within SQLite's least limit on parameters
AS_THEY_ARE = (models.CharField, models.TextField, models.FloatField, models.BooleanField, models.ForeignKey)


def insert(model: Any, objects: Sequence[models.Model]) -> None:
    """They all have their ids already, or all get them here."""
    has_ids = objects[0].pk is not None
    fields = [field for field in model._meta.concrete_fields if has_ids or not field.primary_key]
    for batch in batches(objects):
        values = ", ".join([f"({_marks(fields)})"] * len(batch))
        with connection.cursor() as cursor:
            cursor.execute(
                f"INSERT INTO {model._meta.db_table} ({_columns(fields)}) VALUES {values} RETURNING id",
                [value for row in _rows(batch, fields) for value in row],
            )
            ids = sorted(pk for (pk,) in cursor.fetchall())  # they are given out in order, but may come back in any
        for each, pk in zip(batch, ids, strict=True):
            each.pk, each._state.adding = each.pk if has_ids else pk, False


def update(model: Any, objects: Sequence[models.Model], names: Sequence[str]) -> None:
    fields = [model._meta.get_field(name) for name in names]
    settings = ", ".join(f"{_columns([field])} = %s" for field in fields)
    with connection.cursor() as cursor:
        rows = _rows(objects, [*fields, model._meta.pk])
        cursor.executemany(f"UPDATE {model._meta.db_table} SET {settings} WHERE id = %s", list(rows))


def delete(model: Any, ids: Sequence[int]) -> None:
    with connection.cursor() as cursor:
        for batch in batches(ids):
            cursor.execute(f"DELETE FROM {model._meta.db_table} WHERE id IN ({_marks(batch)})", list(batch))


def copy_to_history(model: Any, ids: Sequence[int], change: str, reason: str, user: int | None) -> None:
    history, now = model.history.model, connection.ops.adapt_datetimefield_value(timezone.now())
    columns = _columns(history.tracked_fields)
    with connection.cursor() as cursor:
        for batch in batches(ids):
            cursor.execute(
                f"INSERT INTO {history._meta.db_table}"
                f" ({columns}, history_date, history_type, history_change_reason, history_user_id)"
                f" SELECT {columns}, %s, %s, %s, %s FROM {model._meta.db_table}"
                f" WHERE id IN ({_marks(batch)}) ORDER BY id",
                [now, change, reason, user, *batch],
            )


def batches(items: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))


def _rows(objects: Sequence[models.Model], fields: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    database = connections[DEFAULT_DB_ALIAS]  # and not its proxy, which looks it up again for each value
    return zip(*(_values(objects, field, database) for field in fields), strict=True)


def _values(objects: Sequence[models.Model], field: Any, database: Any) -> list[Any]:
    values = list(map(attrgetter(field.attname), objects))
    if isinstance(field, AS_THEY_ARE):
        return values
    shortcuts = {models.DateTimeField: database.ops.adapt_datetimefield_value, models.PositiveSmallIntegerField: int}
    prepare = shortcuts.get(type(field)) or partial(field.get_db_prep_save, connection=database)
    return [None if value is None else prepare(value) for value in values]


def _columns(fields: Sequence[Any]) -> str:
    return ", ".join(connection.ops.quote_name(field.column) for field in fields)


def _marks(values: Sequence[Any]) -> str:
    return ", ".join(["%s"] * len(values))
