import gc
import os
import shutil
import subprocess

import pytest
import time_machine
from django.db import connection
from filelock import FileLock

import optimizer.campaign
from dispatch.cli import command_line
from tests import make

gc.set_threshold(50_000)  # as `speedcam` does


@pytest.hookimpl(tryfirst=True)  # before `-m` reads the marks
def pytest_collection_modifyitems(items):
    for test in items:
        if not (test.get_closest_marker("django_db") or "django_db_setup" in test.fixturenames):
            test.add_marker(pytest.mark.any_database)


@pytest.fixture(scope="session")
def django_db_keepdb(django_db_modify_db_settings, tmp_path_factory, worker_id):
    """Migrating takes long, so on SQLite one worker does it and each then keeps a copy."""
    if connection.vendor != "sqlite" or worker_id == "master":
        return False
    folder = tmp_path_factory.getbasetemp().parent / "migrated"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            apart = {
                "DJANGO_SETTINGS_MODULE": "dispatch.settings",
                "DISPATCH_DATA_DIR": str(folder),
                "DATABASE_URL": "",
            }
            subprocess.run(command_line("migrate", "--verbosity", "0"), env=os.environ | apart, check=True)
    shutil.copy(folder / "db.sqlite3", connection.settings_dict["TEST"]["NAME"])
    return True


def need(program):
    """A missing tool skips its tests at home, and fails them in CI."""
    if not (path := shutil.which(program)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    return path


@pytest.fixture(autouse=True)
def no_heartbeat_inside_a_transaction(request, monkeypatch):
    """Its thread could not see the test's uncommitted run, and would take that for a cancellation."""
    if "transactional_db" not in request.fixturenames:
        monkeypatch.setattr("dispatch.operations.runner.HEARTBEAT", 3600)


@pytest.fixture(autouse=True)
def search_by_rounds(monkeypatch):
    """The application gives its search seconds. Here it gets rounds, so that a slow machine finds the same plan."""

    def solve(problem, *, time_limit=None, iterations=200, **others):
        return optimizer.solve(problem, iterations=iterations, **others | {"threads": 1})

    for module in ("dispatch.planning.search", "dispatch.insight.whatif"):
        monkeypatch.setattr(f"{module}.solve", solve)
    monkeypatch.setattr("dispatch.campaigns.planner.solve", solve_campaign)


def solve_campaign(problem, *, time_limit, **others):
    method = "exact" if len(problem.tasks) <= 5 else "search"
    return optimizer.campaign.solve(problem, method, iterations=200, time_limit=make.PATIENCE, **others)


@pytest.fixture
def clock():
    """Stops time at 06:00 on a Tuesday in Rio. `clock("10:30")` moves it."""
    with time_machine.travel(make.at("06:00"), tick=False) as traveller:
        yield lambda *when: traveller.move_to(make.at(*when))


@pytest.fixture
def region(db, clock):
    return make.region()


@pytest.fixture
def day(region):
    """Two vans and five broken cameras, not yet planned."""
    return make.day(region)


@pytest.fixture
def plan(day):
    """That day, published with Van 1 on A, B, C and Van 2 on D, E."""
    return make.published(day, make.ORDERS)


@pytest.fixture
def login(client, region):
    def log_in(role):
        client.force_login(user := make.user(region, role))
        return user

    return log_in


@pytest.fixture
def installation(transactional_db, tmp_path):
    from tests.processes import Installation

    with Installation(tmp_path) as running:
        yield running
