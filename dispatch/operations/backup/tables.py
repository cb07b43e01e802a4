"""Copies every table from one database to another, whichever migration they are at."""

import json
import re
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, Protocol

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models.functions import Cast

from dispatch.database import last_id, set_last_id
from dispatch.errors import Refused

AT_ONCE = 100  # rows, which may each be a photo
NUL_IN_JSON = re.compile(r"(?<!\\)((?:\\\\)*)\\u0000")
Row = Sequence[Any]  # a value for each column, with JSON as text, since its null is not the column's


class Source(Protocol):
    def rows(self, model: Any) -> Generator[Row]: ...

    def last_id(self, model: Any) -> int: ...


class Database:
    def __init__(self, alias: str = DEFAULT_DB_ALIAS) -> None:
        self.alias = alias

    def rows(self, model: Any) -> Generator[Row]:
        columns = [
            Cast(field.attname, models.TextField()) if isinstance(field, models.JSONField) else field.attname
            for field in model._meta.concrete_fields
        ]
        yield from model._base_manager.using(self.alias).order_by().values_list(*columns).iterator(AT_ONCE)

    def last_id(self, model: Any) -> int:
        return last_id(model, self.alias)


def copy_tables(source: Source, target: str) -> dict[str, int]:
    """Makes those that the target lacks, all in one transaction. Gives the number of rows that each has got."""
    ledger: Any = MigrationRecorder.Migration
    tables, counts = [ledger, *_models_after((app, name) for _pk, app, name, _at in source.rows(ledger))], {}
    there = connections[target].introspection.table_names()
    with connections[target].schema_editor() as editor:  # it adds indexes and checks foreign keys last
        for model in (model for model in tables if not (model._meta.auto_created or model._meta.db_table in there)):
            editor.create_model(model)
        for model in tables:
            table = model._meta.db_table
            with closing(source.rows(model)) as rows:
                counts[table] = _insert(model, rows, connections[target])
            if model._meta.auto_field:  # a phone's saved tap or an import's journal may name an id that is gone
                highest = model._base_manager.using(target).aggregate(highest=models.Max("pk"))["highest"] or 0
                set_last_id(model, max(highest, source.last_id(model)), target)
    return counts


def check_known(applied: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Those of these migrations that are ours."""
    loader = MigrationLoader(None)
    ours = [migration for migration in applied if migration[0] in loader.migrated_apps]
    if newer := sorted(set(ours) - loader.disk_migrations.keys()):
        raise Refused(f"The data is from a newer release, with the migration {newer[-1][1]}. Install that release.")
    return ours


def is_current(applied: Iterable[tuple[str, str]]) -> bool:
    return MigrationLoader(None).disk_migrations.keys() == set(applied)


def _models_after(applied: Iterable[tuple[str, str]]) -> list[Any]:
    graph: Any = MigrationLoader(None).graph
    return list(graph.make_state(check_known(applied), real_apps=set()).apps.get_models(include_auto_created=True))


def _insert(model: Any, rows: Iterable[Row], database: Any) -> int:
    fields, quoted, count = model._meta.concrete_fields, database.ops.quote_name, 0
    into = f"{quoted(model._meta.db_table)} ({', '.join(quoted(field.column) for field in fields)})"

    def prepared() -> Iterator[list[Any]]:
        nonlocal count
        for count, row in enumerate(rows, 1):  # noqa: B007
            yield [_value(field, value, row, database) for field, value in zip(fields, row, strict=True)]

    with database.cursor() as cursor, database.wrap_database_errors:
        if database.vendor == "sqlite":
            cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join(['%s'] * len(fields))})", prepared())
        else:
            with cursor.copy(f"COPY {into} FROM STDIN") as stream:
                for row in prepared():
                    stream.write_row(row)
    return count


def _value(field: Any, value: Any, row: Row, database: Any) -> Any:
    if isinstance(value, str):
        return _text(field, value, row) if database.vendor == "postgresql" else _as_django_writes(field, value)
    return None if value is None else field.get_db_prep_save(value, database)


def _as_django_writes(field: Any, text: str) -> str:
    """SQLite compares JSON as text."""
    return json.dumps(json.loads(text)) if isinstance(field, models.JSONField) else text


def _text(field: Any, text: str, row: Row) -> str:
    """SQLite takes any text. PostgreSQL holds to lengths, and has no NUL character."""
    if field.max_length and len(text) > field.max_length:
        where = f"{field.model._meta.db_table}, row {row[0]}: {field.column}"
        raise Refused(f"{where} has {len(text)} characters, and PostgreSQL takes {field.max_length}. Shorten it.")
    if isinstance(field, models.JSONField):
        return NUL_IN_JSON.sub(r"\1\\ufffd", text)
    return text.replace("\0", "\ufffd")
