"""Backups in the database's own format, taken from a consistent snapshot while the application runs."""

import os
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from django.core.management import call_command
from django.db import connection

from dispatch.errors import Refused

SIGNATURES = {"sqlite": b"SQLite format 3\x00", "postgresql": b"PGDMP"}
PROOF_OF_ORIGIN = "dispatch_region"


def backup(target: Path) -> None:
    """The file appears whole or not at all, and only its owner can read it."""
    if target.exists():
        raise Refused(f"{target} exists already. Choose another name.")
    with tempfile.NamedTemporaryFile(dir=target.parent, prefix=".backup-") as draft:
        if connection.vendor == "sqlite":
            connection.ensure_connection()
            with closing(sqlite3.connect(draft.name)) as copy:
                connection.connection.backup(copy)
                copy.execute("PRAGMA journal_mode=DELETE")  # so that it is a single file
        else:
            _postgres("pg_dump", "--format=custom", "--no-owner", "--no-privileges", f"--file={draft.name}")
        Path(draft.name).replace(target)
        Path(draft.name).touch()  # for the clean-up to find


def check_backup(source: Path) -> None:
    with source.open("rb") as file:
        if not file.read(16).startswith(SIGNATURES[connection.vendor]):
            raise Refused(f"{source} is not a backup of a {connection.display_name} database.")
    if connection.vendor == "postgresql":
        sound = PROOF_OF_ORIGIN in _postgres("pg_restore", "--list", str(source))
    else:
        try:
            with closing(_read_only(source)) as saved:
                saved.execute(f"SELECT count(*) FROM {PROOF_OF_ORIGIN}")
                sound = saved.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        except sqlite3.DatabaseError:
            sound = False
    if not sound:
        raise Refused(f"{source} is damaged, or is not a backup of this application.")


def restore(source: Path) -> None:
    """Replaces everything in one transaction, then migrates, since the backup may be from an older release."""
    check_backup(source)
    connection.ensure_connection()
    if connection.vendor == "sqlite":
        with closing(_read_only(source)) as saved:
            saved.backup(connection.connection)
    else:
        tables = ", ".join(map(connection.ops.quote_name, connection.introspection.table_names()))
        with tempfile.NamedTemporaryFile(suffix=".sql") as script:
            _postgres("pg_restore", "--no-owner", "--no-privileges", f"--file={script.name}", str(source))
            clearing = [f"--command=DROP TABLE {tables} CASCADE"] if tables else []
            _postgres("psql", "-X", "--single-transaction", "--set=ON_ERROR_STOP=1", *clearing, f"--file={script.name}")
    connection.close()
    call_command("migrate", verbosity=0)


def _read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)


def _postgres(*command: str) -> str:
    """The password goes by the environment, where other users cannot see it."""
    database = connection.settings_dict
    names = {"PGDATABASE": "NAME", "PGUSER": "USER", "PGPASSWORD": "PASSWORD", "PGHOST": "HOST", "PGPORT": "PORT"}
    environment = {variable: str(database[key]) for variable, key in names.items() if database[key]}
    environment |= {f"PG{key.upper()}": value for key, value in database["OPTIONS"].items() if key.startswith("ssl")}
    try:
        done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=False)
    except FileNotFoundError:
        raise Refused(f"{command[0]} was not found. Install PostgreSQL's client programs.") from None
    if done.returncode:
        raise Refused(f"{command[0]} failed: {done.stderr.strip()}")
    return done.stdout
