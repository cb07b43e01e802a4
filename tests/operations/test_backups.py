"""CI runs these on SQLite and on PostgreSQL. A backup is an SQLite file, so that covers both ways between them."""

import lzma
import os
import sqlite3
import subprocess
from contextlib import closing
from datetime import timedelta
from io import StringIO
from pathlib import Path

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import ConnectionHandler, connection

from dispatch.campaigns.tasks import start_campaign
from dispatch.database import execute, last_id
from dispatch.errors import Refused
from dispatch.models import Camera, Plan, Upload
from dispatch.operations.backup import backup, restoring, saving
from dispatch.operations.schedule import tick
from tests import make
from tests.campaigns.conftest import accepted
from tests.conftest import need
from tests.exchange.helpers import load

AWKWARD = "tab\t, line\n, \\N \\. \\u0000 'é' 🚐 "
RELEASED = Path(__file__).parents[1] / "released" / "1.0.0.sqlite3.xz"
on_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="set DATABASE_URL to run it")


@pytest.fixture
def company(transactional_db, plan, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    make.user(plan.region, "technician")
    make.photo(plan, "A")
    make.tap(plan, "A", "note", note=AWKWARD)
    make.camera(plan.region, "Odd", name=AWKWARD)
    make.routine(plan.region, cameras=["A"])
    accepted(start_campaign(plan.region, AWKWARD, b"code,minutes,after\na,60,\nb,60,a")[0])
    load(plan.region, "faults", "câmera,type\nOdd,Lens")
    plan.region.earlier_values.create(name="fine_value", until=make.at("00:00"))
    plan.region.runs.create(date=plan.date, kind="week", state="done", findings={AWKWARD: [None, 0.1, 1e-30]})
    return plan.region


def everything():
    models = apps.get_models(include_auto_created=True)
    return {model: list(model._base_manager.order_by("pk").values_list()) for model in models}


def last_ids():
    return {model: last_id(model) for model in apps.get_models(include_auto_created=True) if model._meta.auto_field}


def shape():
    if connection.vendor == "sqlite":
        return sorted(execute("SELECT name, sql FROM sqlite_master"))
    with connection.cursor() as cursor:
        rules = (
            (table, tuple(rule["columns"]), rule["unique"], rule["foreign_key"], rule["check"], rule["index"])
            for table in connection.introspection.table_names()
            for rule in connection.introspection.get_constraints(cursor, table).values()
        )
        return sorted(map(str, rules))


def restore(file):
    call_command("restore", file, "--noinput", stdout=(said := StringIO()))
    return said.getvalue()


def pg_dump(file):
    """As release 1.0.0 made its backups."""
    url = "postgres://{USER}:{PASSWORD}@{HOST}:{PORT}/{NAME}".format(**connection.settings_dict)
    subprocess.run([need("pg_dump"), "--format=custom", "--no-owner", f"--file={file}", url], check=True)


def test_every_row_rule_and_next_id_comes_back_with_no_client_programs(company, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    gone = make.camera(company, "Gone")
    last, _ = gone.pk, gone.delete()
    before = everything(), shape(), last_ids()
    backup(saved := tmp_path / "saved")
    make.tap(Plan.objects.get(), "B", "fixed")
    assert "The data from before is in" in restore(saved)
    assert (everything(), shape(), last_ids()) == before
    assert (make.camera(company, "Next").pk, saved.stat().st_mode & 0o077) == (last + 1, 0)
    assert make.fault(company.cameras.first()).history.count() == 1
    assert make.replanned(company).version == 2
    assert Upload.objects.filter(headers=["câmera", "type"]).exists()


@on_postgresql
def test_it_restores_into_an_empty_database_and_leaves_other_tables_alone(company, tmp_path):
    before = everything(), shape(), last_ids()
    backup(saved := tmp_path / "saved")
    execute(f"DROP TABLE {', '.join(restoring._our_tables())} CASCADE; CREATE TABLE payroll AS SELECT 7")
    assert restore(saved) == f"Restored {saved}.\n"
    assert execute("SELECT * FROM payroll") == [(7,)]
    execute("DROP TABLE payroll")
    assert (everything(), shape(), last_ids()) == before


@on_postgresql
def test_others_views_stay_and_their_keys_stop_it_by_name(company, tmp_path, clock):
    backup(saved := tmp_path / "saved")
    execute("CREATE VIEW report AS SELECT count(*) FROM dispatch_plan")
    restore(saved)
    assert execute("SELECT * FROM report") == [(1,)]
    execute("CREATE TABLE notes (plan bigint REFERENCES dispatch_plan)")
    clock("06:01")
    with pytest.raises(CommandError, match='"notes" references'):
        restore(saved)
    execute("DROP VIEW report; DROP TABLE notes")


@on_postgresql
def test_tables_that_cannot_be_backed_up_are_moved_aside(company, tmp_path):
    before = everything()
    backup(saved := tmp_path / "saved")
    execute("DROP TABLE dispatch_holiday")
    schema = restore(saved).splitlines()[0].split()[-1].rstrip(".")
    assert (everything(), execute(f"SELECT count(*) FROM {schema}.dispatch_plan")) == (before, [(1,)])
    execute(f"DROP SCHEMA {schema} CASCADE")


@on_postgresql
def test_a_file_of_pg_dumps_restores_whole_and_one_cut_short_is_refused(company, tmp_path):
    before = everything(), last_ids()
    pg_dump(saved := tmp_path / "saved")
    make.tap(Plan.objects.get(), "B", "fixed")
    restore(saved)
    assert (everything(), last_ids()) == before
    for size in (10, 5000, saved.stat().st_size - 2000):
        (short := tmp_path / "short").write_bytes(saved.read_bytes()[:size])
        with pytest.raises(CommandError, match="is damaged"):
            restore(short)


def test_a_backup_of_the_first_release_restores(company, tmp_path, clock):
    backup(own := tmp_path / "own")
    (old := tmp_path / "old").write_bytes(lzma.decompress(RELEASED.read_bytes()))
    try:
        if connection.vendor == "postgresql":  # as that release would have held it and saved it there
            execute(f"DROP TABLE {', '.join(restoring._our_tables())}")
            restoring._replace_tables(old)
            pg_dump(old := tmp_path / "dump")
        restore(old)
        assert (Camera.objects.count(), round(sum(plan.cost for plan in Plan.objects.all()), 2)) == (50, 224842.6)
        assert Plan.objects.first().snapshot.problem.travel.any()
        assert make.fault(Camera.objects.first()).history.count() == 1
    finally:
        clock("06:01")
        restore(own)


@on_postgresql
def test_what_only_sqlite_can_hold_is_replaced_or_named(company, tmp_path, clock):
    backup(saved := tmp_path / "saved")
    with closing(sqlite3.connect(saved, isolation_level=None)) as file:
        file.execute("UPDATE dispatch_camera SET name = ?", ["a\0b"])
        file.execute("UPDATE dispatch_run SET findings = ?", [r'["\u0000", "\\u0000"]'])
        restore(saved)
        assert (Camera.objects.first().name, company.runs.get(kind="week").findings) == (
            "a\ufffdb",
            ["\ufffd", r"\u0000"],
        )
        file.execute("UPDATE dispatch_camera SET name = ?", ["x" * 256])
    before = everything()
    clock("06:01")
    with pytest.raises(CommandError, match=r"dispatch_camera, row \d+: name has 256 characters"):
        restore(saved)
    assert everything() == before


@pytest.mark.parametrize(
    ("harm", "complaint"),
    [
        ("DROP TABLE dispatch_region", "is not a backup of this application"),
        ("INSERT INTO django_migrations VALUES (999, 'dispatch', '0999_later', '2030-01-01')", "newer release"),
        ("DELETE FROM django_migrations WHERE name LIKE '0013%'", "could not be migrated"),
    ],
)
def test_a_backup_that_cannot_be_used_changes_nothing(company, tmp_path, harm, complaint):
    before = everything()
    backup(saved := tmp_path / "saved")
    with closing(sqlite3.connect(saved, isolation_level=None)) as file:
        file.execute(harm)
    with pytest.raises(CommandError, match=complaint):
        restore(saved)
    assert (everything(), list(tmp_path.iterdir())) == (before, [saved])


def test_a_backup_that_does_not_read_back_whole_is_not_kept(company, tmp_path, monkeypatch):
    write = saving._write
    monkeypatch.setattr(saving, "_write", lambda draft: write(draft) | {"dispatch_plan": 2})
    with pytest.raises(Refused, match="rows of dispatch_plan are missing"):
        backup(tmp_path / "saved")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.processes
@pytest.mark.any_database
@pytest.mark.parametrize("at", [0, 200_000], ids=["its header", "its middle"])
def test_a_damaged_sqlite_file_is_moved_aside(installation, at):
    make.day(make.live_region())
    backup(saved := installation.folder / "saved")
    whole, live = saved.read_bytes(), installation.folder / "live.sqlite3"
    live.write_bytes(damaged := whole[:at] + b"\xff" * 50_000 + whole[at + 50_000 :])
    installation.environment["DATABASE_URL"] = f"sqlite:///{live}"
    assert "damaged" in installation.run("backup", installation.folder / "other").stderr
    assert "moved to" in installation.run("restore", saved, "--noinput").stdout
    assert [file.read_bytes()[100:] for file in installation.folder.glob("*.damaged")] == [damaged[100:]]
    assert installation.run("shell", "-v", 0, "-c", "print(Camera.objects.count())").stdout == "5\n"


@pytest.mark.any_database
def test_a_connection_to_a_file_that_was_moved_aside_is_not_used_again(db, tmp_path):
    wanted = {"ENGINE": "dispatch.sqlite", "NAME": (live := tmp_path / "live"), "CONN_HEALTH_CHECKS": True}
    with closing(ConnectionHandler({"default": wanted | {"CONN_MAX_AGE": 600}})["default"]) as database:
        database.cursor().execute("CREATE TABLE old (id)")
        live.rename(tmp_path / "aside")
        database.close_if_unusable_or_obsolete()  # as between two requests
        database.cursor().execute("CREATE TABLE new (id)")
        assert database.introspection.table_names() == ["new"]


def test_the_scheduler_makes_one_a_day_and_keeps_the_last_few(company, tmp_path, settings, clock, client):
    settings.BACKUP_DIR, settings.BACKUPS_KEPT = str(folder := tmp_path / "daily"), 2
    company.technicians.update(active=False)
    folder.touch()
    tick()
    assert client.get("/status").json()["backup"] is False
    folder.unlink()
    folder.mkdir()
    (folder / "mine.backup").touch()
    (folder / ".speedcam-draft-of-a-killed-worker").mkdir()
    os.utime(folder / ".speedcam-draft-of-a-killed-worker", (0, 0))
    for days in range(3):
        for hour in ("08:00", "10:00"):
            clock(hour, make.TUESDAY + timedelta(days))
            tick()
    names = sorted(file.name for file in folder.iterdir())
    assert names == ["mine.backup", "speedcam-2026-12-16.backup", "speedcam-2026-12-17.backup"]
    assert client.get("/status").json()["backup"] is True
