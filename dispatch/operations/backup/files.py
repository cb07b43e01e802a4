"""A backup's file, opened as a database of its own."""

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

from django.db import connections
from django.db.utils import ConnectionHandler

from dispatch.errors import Refused

ALIAS = "backup"
SIGNATURE = b"SQLite format 3\x00"


class Damaged(Refused):
    pass


@contextmanager
def opened(path: Path) -> Iterator[str]:
    """Gives its alias, which only this thread knows."""
    database = ConnectionHandler({"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": path}})["default"]
    database.alias, connections[ALIAS] = ALIAS, database
    try:
        yield ALIAS
    finally:
        database.close()
        del connections[ALIAS]


def checked(path: Path, counts: Mapping[str, int]) -> list[tuple[str, str]]:
    """Reads all of it, expecting these numbers of rows. Gives the migrations that it has had."""
    try:
        with closing(sqlite3.connect(path)) as saved:
            if (verdict := saved.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
                raise Damaged(" ".join(verdict.split()))
            saved.execute("SELECT count(*) FROM dispatch_region")
            for table, count in counts.items():
                if saved.execute(f'SELECT count(*) FROM "{table}"').fetchone() != (count,):
                    raise Damaged(f"rows of {table} are missing")
            return saved.execute("SELECT app, name FROM django_migrations").fetchall()
    except sqlite3.DatabaseError as error:
        raise Damaged(str(error)) from None
