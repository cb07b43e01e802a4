import io
import json

import pytest
from django.core.management import CommandError, call_command

import optimizer
from dispatch.models import Plan, Region
from tests import make
from tests.shared import shared


def run(*arguments):
    call_command(*map(str, arguments), stdout=(output := io.StringIO()))
    return json.loads(output.getvalue()) if "--json" in arguments else output.getvalue()


def test_an_empty_installation_plans_recifes_day(db, clock, client, admin_user):
    mapping = ["--map", "code=identificacao_equipamento", "--map", "daily_traffic=vmd"]
    assert (
        run("import_data", "cameras", shared("samples/cameras_recife.csv"), *mapping, "--skip-bad", "--json")["created"]
        == 73
    )
    for kind in ("technicians", "faults"):
        run("import_data", kind, shared(f"samples/{kind}_recife_invented.csv"))
    clock("06:00", make.TUESDAY.replace(day=20))
    printed = run("plan_day", "--date", "2026-12-15", "--json")
    traffic = dict(Region.objects.get().cameras.values_list("code", "daily_traffic"))
    assert (printed["result"]["status"], sum(len(route["jobs"]) for route in printed["result"]["routes"])) == (
        "optimal",
        16,
    )
    assert len({round(job["weight"] / traffic[job["id"]], 12) for job in printed["problem"]["jobs"]}) == 1
    client.force_login(admin_user)
    assert client.get("/r/main/day/2026-12-15/").text.count('<li class="stop pending"') == 16


def test_plan_day_prints_a_problem_that_its_result_answers(day):
    printed = run("plan_day", "--json", "--publish", "--time-limit", 0.05)
    problem = optimizer.Problem.from_dict(printed["problem"])
    routes = {route["crew"]: route["jobs"] for route in printed["result"]["routes"]}
    assert optimizer.evaluate(problem, routes).cost == printed["result"]["cost"] == pytest.approx(270)
    assert (len(printed["places"]), Plan.objects.get().state) == (len(problem.travel), "published")
    assert "Van 1: " in run("plan_day", "--time-limit", 0.05)


def test_a_failed_first_import_exits_with_an_error_and_leaves_nothing(db, tmp_path):
    (file := tmp_path / "cameras.csv").write_text("code,latitude,longitude\nA,0,0\n")
    with pytest.raises(CommandError, match="row 2"):
        run("import_data", "cameras", file)
    assert not Region.objects.exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["plan_day"], "Choose a region with --region. Regions: other, rio"),
        (["plan_day", "--region", "x"], "no region 'x'"),
        (["import_data", "cameras", "missing.csv", "--region", "rio"], "missing.csv"),
        (["export_data", "routes", "--region", "rio"], "no plan for 2026-12-15"),
        (["simulate", "--days", "0", "--region", "rio"], "--days"),
    ],
)
def test_mistakes_get_one_clear_line(region, arguments, words):
    make.region("other")
    with pytest.raises(CommandError, match=words):
        run(*arguments)


def test_exports_and_simulation(plan, tmp_path):
    assert run("export_data", "cameras").startswith("code,name,latitude,longitude")
    assert len(run("export_data", "plans").splitlines()) == 6
    run("export_data", "routes", "-o", tmp_path / "day.gpx")
    assert b"<rtept" in (tmp_path / "day.gpx").read_bytes()
    assert run("simulate", "--days", 1, "--seed", 3, "--json")["policies"]["optimized"] > 0
