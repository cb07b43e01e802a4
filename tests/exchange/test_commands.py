import json
from io import StringIO

import pytest
from django.conf import settings
from django.core.management import CommandError, call_command

from dispatch.exchange.importers import IMPORTERS
from tests.exchange.helpers import load


def run(*arguments):
    call_command(*map(str, arguments), stdout=(printed := StringIO()))
    return " ".join(printed.getvalue().split())


def test_the_manuals_example_shows_what_it_would_store_and_can_be_undone(region):
    run("import_data", "cameras", settings.FIXTURES_DIR / "invented_cameras.csv")
    tickets = ("import_data", "faults", settings.FIXTURES_DIR / "invented_tickets.csv")
    with pytest.raises(CommandError, match="say which of these “Stage 3” means"):
        run(*tickets)
    printed = run(*tickets, "--means", "Stage 3=open", "--dry-run")
    for part in (
        "Ignored: Desk",
        "Stage 3=open (2)",
        "5 RJ24 No communication Sep 15, 2026 22:05 Open 30 Normal WO-1044",
        "Open faults: 2; Closed faults: 4",
        "counts no downtime (4 rows like this; also 3, 4, 6)",
    ):
        assert part in printed
    run(*tickets, "--means", "Stage 3=open")
    assert json.loads(run("undo_import", "--json"))["name"] == "invented_tickets.csv"
    assert (region.faults.count(), region.cameras.count()) == (0, 50)


@pytest.mark.parametrize("kind", IMPORTERS)
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_template_is_read_as_its_own_fields(town, tmp_path, kind, ending):
    run("import_template", kind, "--output", file := tmp_path / f"template.{ending}")
    report = load(town, kind, file.read_bytes())
    assert (report["rows"], report["ignored"]) == (0, [])
    assert all(columns == [field] for field, columns in report["mapping"].items())
