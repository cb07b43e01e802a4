"""Writes many rows of a model in plain SQL. Django's own bulk methods took two thirds of a large import's time."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.utils import timezone

from dispatch.database import execute, reserve_ids

BATCH, MOST_VALUES = 1000, 32_000  # rows, and SQLite's least limit on parameters
AS_THEY_ARE = (models.CharField, models.TextField, models.FloatField, models.BooleanField, models.ForeignKey)


def insert(model: Any, objects: Sequence[models.Model], table: str = "") -> None:
    """They all have their ids already, or all get them here."""
    if objects[0].pk is None:
        give_ids(objects)
    fields = model._meta.concrete_fields
    insert_rows(table or model._meta.db_table, columns_of(fields), list(_rows(objects, fields)))


def give_ids(objects: Sequence[models.Model]) -> None:
    for each, pk in zip(objects, reserve_ids(objects[0], len(objects)), strict=True):
        each.pk, each._state.adding = pk, False


def insert_rows(table: str, columns: str, rows: Sequence[Sequence[Any]]) -> None:
    with connection.cursor() as cursor:
        for batch in batches(rows, min(BATCH, MOST_VALUES // len(rows[0]))):
            values = ", ".join([f"({_marks(batch[0])})"] * len(batch))
            cursor.execute(f"INSERT INTO {table} ({columns}) VALUES {values}", [cell for row in batch for cell in row])


def update(model: Any, objects: Sequence[models.Model], names: Sequence[str]) -> None:
    update_rows(model, names, [[vars(each)[name] for name in (*names, "id")] for each in objects])


def update_rows(model: Any, names: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Each has its values, and then its id."""
    fields = [model._meta.get_field(name) for name in names]
    settings = ", ".join(f"{columns_of([field])} = %s" for field in fields)
    columns = map(prepared, zip(*rows, strict=True), [*fields, model._meta.pk])
    with connection.cursor() as cursor:
        sql = f"UPDATE {model._meta.db_table} SET {settings} WHERE id = %s"
        cursor.executemany(sql, list(zip(*columns, strict=True)))


def delete(model: Any, ids: Sequence[int]) -> None:
    with connection.cursor() as cursor:
        for batch in batches(ids):
            cursor.execute(f"DELETE FROM {model._meta.db_table} WHERE id IN ({_marks(batch)})", list(batch))


def copy_to_history(model: Any, ids: Sequence[int], change: str, reason: str, user: int | None) -> None:
    for batch in batches(ids):
        record(model, f"{model._meta.db_table} WHERE id IN ({_marks(batch)})", batch, change, reason, user)


def record(model: Any, source: str, values: Sequence[Any], change: str, reason: str, user: int | None) -> None:
    """Copies the rows of `source`, a table and perhaps a condition, to the model's history if it has one."""
    if hasattr(model, "history"):
        history, now = model.history.model, connection.ops.adapt_datetimefield_value(timezone.now())
        columns = columns_of(history.tracked_fields)
        execute(
            f"INSERT INTO {history._meta.db_table}"
            f" ({columns}, history_date, history_type, history_change_reason, history_user_id)"
            f" SELECT {columns}, %s, %s, %s, %s FROM {source} ORDER BY id",
            [now, change, reason, user, *values],
        )


def batches(items: Sequence[Any], size: int = BATCH) -> Iterator[Sequence[Any]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def prepared(values: Sequence[Any], field: Any) -> Sequence[Any]:
    """As the database takes them."""
    database = connections[DEFAULT_DB_ALIAS]  # and not its proxy, which looks it up again for each value
    if isinstance(field, AS_THEY_ARE):
        return values
    shortcuts: dict[Any, Any] = {
        models.DateTimeField: database.ops.adapt_datetimefield_value,
        models.PositiveSmallIntegerField: int,
    }
    prepare = shortcuts.get(type(field)) or partial(field.get_db_prep_save, connection=database)
    return [None if value is None else prepare(value) for value in values]


def columns_of(fields: Sequence[Any]) -> str:
    return ", ".join(connection.ops.quote_name(field.column) for field in fields)


def _rows(objects: Sequence[models.Model], fields: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    held = list(map(vars, objects))  # as they stand: reading a packed field would unpack it
    return zip(*(prepared([each[field.attname] for each in held], field) for field in fields), strict=True)


def _marks(values: Sequence[Any]) -> str:
    return ", ".join(["%s"] * len(values))
