"""What SQLite and PostgreSQL each do in their own way."""

import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, TypeVar

import psycopg
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connections, transaction
from django.db.backends.signals import connection_created

ROOM_KB = 400_000
GAP = 0.12  # seconds, a little over the longest that SQLite sleeps between two looks
Result = TypeVar("Result")


@contextmanager
def reading() -> Iterator[None]:
    """All that the block reads is of one moment, and no writer waits for it."""
    database: Any = connections[DEFAULT_DB_ALIAS]
    if database.in_atomic_block:
        yield
    elif database.vendor == "sqlite":
        database.ensure_connection()
        usual, database.transaction_mode = database.transaction_mode, "DEFERRED"
        try:
            with transaction.atomic():
                yield
        finally:
            database.transaction_mode = usual
    else:
        with transaction.atomic():
            execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield


@contextmanager
def writing_much() -> Iterator[None]:
    """A transaction. With room in memory for the indexes that it changes, SQLite is locked for half as long."""
    is_sqlite = connections[DEFAULT_DB_ALIAS].vendor == "sqlite"
    with _pragma("cache_size", -ROOM_KB) if is_sqlite else nullcontext(), transaction.atomic():
        yield


@contextmanager
def giving_way() -> Iterator[None]:
    """One transaction of many. SQLite has no queue: whoever waits only looks now and then, and must find a gap."""
    with transaction.atomic():
        yield
    if (database := connections[DEFAULT_DB_ALIAS]).vendor == "sqlite" and not database.in_atomic_block:
        time.sleep(GAP)


def execute(sql: str, values: Sequence[Any] | None = None, using: str = DEFAULT_DB_ALIAS) -> list[tuple[Any, ...]]:
    with connections[using].cursor() as cursor:
        cursor.execute(sql, values)
        return list(cursor.fetchall()) if cursor.description else []


def last_id(model: Any, using: str = DEFAULT_DB_ALIAS) -> int:
    """That was given out, even if its row is gone."""
    if connections[using].vendor == "sqlite":
        found = execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table], using)
    else:
        found = execute("SELECT pg_sequence_last_value(%s::regclass)", [_sequence(model, using)], using)
    return int(found[0][0] or 0)


def set_last_id(model: Any, last: int, using: str = DEFAULT_DB_ALIAS) -> None:
    if connections[using].vendor == "sqlite":
        execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table], using)
        execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [model._meta.db_table, last], using)
    elif last:
        execute("SELECT setval(%s, %s)", [_sequence(model, using), last], using)


def reserve_ids(model: Any, count: int) -> list[int]:
    if connections[DEFAULT_DB_ALIAS].vendor != "sqlite":
        return [pk for (pk,) in execute("SELECT nextval(%s) FROM generate_series(1, %s)", [_sequence(model), count])]
    with transaction.atomic():
        last = last_id(model)
        set_last_id(model, last + count)
    return list(range(last + 1, last + count + 1))


def wait_at_most(seconds: int) -> None:
    """For its turn to write, on each connection that this process makes from now on."""

    def limit(connection: Any, **_: Any) -> None:
        setting = "PRAGMA busy_timeout" if connection.vendor == "sqlite" else "SET lock_timeout"
        execute(f"{setting} = {max(1, 1000 * seconds)}", using=connection.alias)

    connection_created.connect(limit, weak=False)


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """For its turn to write, within the block."""
    if connections[DEFAULT_DB_ALIAS].vendor == "sqlite":
        with _pragma("busy_timeout", max(1, round(1000 * seconds))):
            yield
        return
    [(usual,)] = execute("SHOW lock_timeout")
    execute(f"SET lock_timeout = {max(1, round(1000 * seconds))}")
    try:
        yield
    finally:
        execute(f"SET lock_timeout = '{usual}'")


def persevering(work: Callable[[], Result], tries: int) -> Result:
    for _ in range(tries - 1):
        try:
            return work()
        except DatabaseError as error:
            if not is_busy(error):
                raise
    return work()


def is_busy(error: BaseException | None) -> bool:
    """Whether it, or what caused it, says that the database was locked or away, so that a later try may succeed."""
    if isinstance(error, psycopg.OperationalError):
        return not (error.sqlstate or "").startswith(("54", "55000"))  # which say that we asked too much
    return _sqlite_code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED) or _caused(error, is_busy)


def is_damaged(error: BaseException | None) -> bool:
    return _sqlite_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or _caused(error, is_damaged)


def _sequence(model: Any, using: str = DEFAULT_DB_ALIAS) -> str:
    sql = "SELECT name FROM pg_get_serial_sequence(%s, %s) name WHERE name IS NOT NULL"
    [(name,)] = execute(sql, [model._meta.db_table, model._meta.pk.column], using)
    return str(name)


@contextmanager
def _pragma(name: str, value: int) -> Iterator[None]:
    [(usual,)] = execute(f"PRAGMA {name}")
    execute(f"PRAGMA {name} = {value}")
    try:
        yield
    finally:
        execute(f"PRAGMA {name} = {usual}")


def _sqlite_code(error: BaseException | None) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF  # the other bytes only say more exactly


def _caused(error: BaseException | None, is_so: Callable[[BaseException], bool]) -> bool:
    cause = error and (error.__cause__ or error.__context__)
    return bool(cause and is_so(cause))
