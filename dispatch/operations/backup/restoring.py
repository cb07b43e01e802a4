"""Restoring. A copy of the backup is checked and migrated first, so that a bad one leaves the data as it was."""

import os
import shutil
import sqlite3
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from dispatch.cli import command_line
from dispatch.database import execute, is_busy, is_damaged, persevering
from dispatch.errors import Refused
from dispatch.operations.backup import dumps, files
from dispatch.operations.backup.saving import backup
from dispatch.operations.backup.tables import Database, check_known, copy_tables, is_current

OURS = ("auth_", "axes_", "dispatch_", "django_")  # how our tables' names begin
MOST_TRIES = 5


@contextmanager
def staged(source: Path) -> Iterator[Path]:
    """Gives its data as an SQLite file of this release."""
    with source.open("rb") as file:
        beginning = file.read(len(files.SIGNATURE))
    if not beginning.startswith((files.SIGNATURE, dumps.SIGNATURE)):
        raise Refused(f"{source} is not a backup.")
    with files.draft_in(settings.DATA_DIR) as ready:
        try:
            if beginning == files.SIGNATURE:
                shutil.copyfile(source, ready)
            else:
                _convert(source, ready)
            applied = check_known(files.checked(ready, {}))
        except files.Damaged as damage:
            raise Refused(f"{source} is damaged, or is not a backup of this application ({damage}).") from None
        if not is_current(applied):
            _migrate(ready)
        yield ready


def put_aside() -> str:
    """Saves what is about to be replaced, and says where it is. Of an empty database there is nothing to say."""
    name = f"before-restore-{timezone.now():%Y%m%d-%H%M%S-%f}"
    try:
        if not _our_tables():
            return ""
        backup(target := settings.DATA_DIR / f"{name}.backup")
    except (Refused, DatabaseError) as error:
        if connection.vendor == "sqlite" and (isinstance(error, files.Damaged) or is_damaged(error)):
            return _move_file(name)
        if connection.vendor == "postgresql" and not is_busy(error):
            return _move_tables(name.replace("-", "_"))
        raise
    return f"The data from before is in {target}."


def replace_with(ready: Path) -> None:
    """In one transaction."""
    if connection.vendor == "sqlite":
        connection.ensure_connection()
        with closing(sqlite3.connect(ready)) as saved:
            saved.backup(connection.connection)
        return
    try:
        persevering(lambda: _replace_tables(ready), MOST_TRIES)  # a request under way can deadlock with the dropping
    except DatabaseError as error:
        raise Refused(f"Nothing was restored: {error}") from error
    execute(f"ANALYZE {', '.join(_our_tables())}")


@transaction.atomic
def _replace_tables(ready: Path) -> None:
    """Tables that fit are kept, with others' views and grants. PostgreSQL refuses what would harm anything else."""
    if tables := _our_tables():
        fit = is_current(MigrationRecorder(connection).applied_migrations())
        execute(f"{'TRUNCATE' if fit else 'DROP TABLE'} {', '.join(tables)}")
    with files.opened(ready) as alias:
        copy_tables(Database(alias), DEFAULT_DB_ALIAS)


def _convert(source: Path, ready: Path) -> None:
    try:
        with files.opened(ready) as alias:
            copy_tables(dumps.Dump(source), alias)
    except (*dumps.DAMAGE, ValidationError, DatabaseError) as error:
        raise files.Damaged(str(error)) from None


def _migrate(ready: Path) -> None:
    """In a process of its own, since migrations work on the default database."""
    own = {"DATABASE_URL": f"sqlite:///{quote(str(ready))}", "DJANGO_SETTINGS_MODULE": "dispatch.settings"}
    done = subprocess.run(command_line("migrate"), env=os.environ | own, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Refused(f"The backup could not be migrated, so nothing was restored.\n{done.stderr[-2000:]}")


def _our_tables() -> list[str]:
    names = connection.introspection.table_names()
    return [connection.ops.quote_name(name) for name in names if name.startswith(OURS)]


def _move_file(name: str) -> str:
    connection.close()
    live = Path(connection.settings_dict["NAME"])
    aside = live.with_name(f"{name}.damaged")
    for ending in ("", "-wal", "-shm"):
        if (part := Path(f"{live}{ending}")).exists():
            part.rename(f"{aside}{ending}")
    return f"The damaged database was moved to {aside}. If the application is running, restart it now."


@transaction.atomic
def _move_tables(schema: str) -> str:
    execute(f"CREATE SCHEMA {schema}")
    for table in _our_tables():
        execute(f"ALTER TABLE {table} SET SCHEMA {schema}")
    return f"The earlier tables could not be backed up, and were moved to the schema {schema}."
