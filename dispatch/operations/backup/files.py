"""A backup's file, opened as a database of its own."""

import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from django.db import connections
from django.db.utils import ConnectionHandler

from dispatch.errors import Refused

ALIAS, DRAFT = "backup", ".speedcam-draft-"
ABANDONED = 6 * 3600  # seconds
SIGNATURE = b"SQLite format 3\x00"


class Damaged(Refused):
    pass


@contextmanager
def draft_in(folder: Path) -> Iterator[Path]:
    """An empty file that goes when the block ends. So do those that killed processes have left there."""
    for left in folder.glob(f"{DRAFT}*"):
        with suppress(OSError):
            if max(part.stat().st_mtime for part in (left, *left.iterdir())) < time.time() - ABANDONED:
                shutil.rmtree(left)
    with tempfile.TemporaryDirectory(dir=folder, prefix=DRAFT) as own:
        (draft := Path(own, "draft")).touch(0o600)
        yield draft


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
