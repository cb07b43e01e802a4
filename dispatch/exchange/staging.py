"""Gets an import's rows ready in temporary tables, so that taps and alarms wait only while those are copied."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from django.db import connection, models

from dispatch.database import execute
from dispatch.exchange import bulk
from dispatch.exchange.ledger import Ledger, Row, Step, fields_of

Work = Callable[[Ledger], None]


class Staging:
    def __init__(self) -> None:
        self.inserts: list[Work] = []
        self.changes: list[Work] = []
        self.tables: list[str] = []

    def create(self, objects: Sequence[models.Model]) -> None:
        """They get their ids at once, so that other rows can name them."""
        if objects:
            model: Any = type(objects[0])
            columns = bulk.columns_of(model._meta.concrete_fields)
            bulk.insert(model, objects, table := self._table(model, columns))
            self.inserts.append(partial(_insert, model, table, columns, Step.creating(objects).packed()))

    def update(self, objects: Sequence[models.Model], as_read: Sequence[Row]) -> None:
        """`as_read` has their rows as they were when the objects were read, in the order of their ids."""
        if not objects:
            return
        model: Any = type(objects[0])
        names = fields_of(model)
        now = {each.pk: attrgetter(*names)(each) for each in objects}
        if not (pairs := [(old, now[old[0]]) for old in as_read if old != now[old[0]]]):
            return
        before, after = zip(*pairs, strict=True)
        columns = zip(model._meta.concrete_fields, zip(*before, strict=True), zip(*after, strict=True), strict=True)
        changed = {field: (old, new) for field, old, new in columns if old != new}
        copies = [f"{bulk.columns_of([f])} AS {age}_{f.column}" for f in changed for age in ("old", "new")]
        table = self._table(model, ", ".join(["id", *copies]))
        values = (bulk.prepared(side, field) for field, sides in changed.items() for side in sides)
        rows = list(zip((row[0] for row in before), *values, strict=True))
        bulk.insert_rows(table, ", ".join(["id", *(copy.rpartition(" ")[2] for copy in copies)]), rows)
        step = Step(model._meta.label, names, before, after)
        self.changes.append(partial(_update, model, table, list(changed), step.packed()))

    def then(self, work: Work) -> None:
        """For what must read the data as it is once the region is locked."""
        self.changes.append(work)

    def insert(self, ledger: Ledger) -> None:
        """On PostgreSQL this holds up nobody, and so comes before the region is locked."""
        for work in self.inserts:
            work(ledger)
        if connection.vendor == "postgresql":
            connection.check_constraints()  # now, and not at the commit

    def change(self, ledger: Ledger) -> None:
        for work in self.changes:
            work(ledger)

    def clear(self) -> None:
        while self.tables:
            execute(f"DROP TABLE IF EXISTS {self.tables.pop()}")

    def _table(self, model: Any, columns: str) -> str:
        self.tables.append(table := f"staged_{len(self.tables)}")
        execute(f"CREATE TEMPORARY TABLE {table} AS SELECT {columns} FROM {model._meta.db_table} WHERE false")
        return table


def _insert(model: Any, table: str, columns: str, step: bytes, ledger: Ledger) -> None:
    execute(f"INSERT INTO {model._meta.db_table} ({columns}) SELECT {columns} FROM {table}")
    ledger.record(model, table, "+")
    ledger.journal += step


def _update(model: Any, table: str, fields: Sequence[Any], step: bytes, ledger: Ledger) -> None:
    """A value that has been changed since it was read, as by a tap, is the later word, and stays."""
    settings = []
    for field in fields:
        column, old, new = bulk.columns_of([field]), f"old_{field.column}", f"new_{field.column}"
        is_as_read = f"{column} = {old} OR {column} IS NULL AND {old} IS NULL"
        settings.append(f"{column} = CASE WHEN {is_as_read} THEN {new} ELSE {column} END")
    own = model._meta.db_table
    execute(f"UPDATE {own} SET {', '.join(settings)} FROM {table} WHERE {own}.id = {table}.id")
    ledger.record(model, f"{own} WHERE id IN (SELECT id FROM {table})", "~")
    ledger.journal += step
