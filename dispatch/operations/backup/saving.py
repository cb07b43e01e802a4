"""Writing a backup, of one moment, while the application runs."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.db import DatabaseError, connection
from django.utils import timezone

from dispatch.database import is_damaged, reading
from dispatch.errors import Refused
from dispatch.operations.backup.files import Damaged, checked, draft_in, opened
from dispatch.operations.backup.tables import Database, copy_tables

DAILY = "speedcam-????-??-??.backup"


def backup(target: Path) -> None:
    """The file appears whole and checked, or not at all, and only its owner can read it."""
    if target.exists():
        raise Refused(f"{target} exists already. Choose another name.")
    if not target.parent.is_dir():
        raise Refused(f"There is no folder {target.parent}.")
    with draft_in(target.parent) as draft:
        try:
            checked(draft, _write(draft))
        except (Damaged, DatabaseError, sqlite3.DatabaseError) as error:
            if isinstance(error, Damaged) or is_damaged(error):
                raise Damaged(f"No backup was made, since the database is damaged or empty ({error}).") from None
            raise Refused(f"No backup was made: {error}") from error
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(target)


def backup_daily() -> None:
    """Makes today's unless it is there. Only then are the oldest deleted."""
    folder = Path(settings.BACKUP_DIR).expanduser()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not (today := folder / f"speedcam-{timezone.now():%Y-%m-%d}.backup").exists():
        backup(today)
    for old in sorted(set(folder.glob(DAILY)) - {today}, reverse=True)[settings.BACKUPS_KEPT - 1 :]:
        old.unlink(missing_ok=True)


def _write(draft: Path) -> dict[str, int]:
    if connection.vendor != "sqlite":
        if "django_migrations" not in connection.introspection.table_names():
            raise Damaged("it has no tables")
        with reading(), opened(draft) as alias:
            return copy_tables(Database(), alias)
    connection.ensure_connection()
    with closing(sqlite3.connect(draft)) as copy:
        connection.connection.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")  # so that it is a single file
    return {}
