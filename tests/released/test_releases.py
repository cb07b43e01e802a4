"""Each `VERSION.sqlite3.xz` is the demo's invented company as that release stored it. Never make one again."""

import json
import lzma
from pathlib import Path

import pytest

pytestmark = [pytest.mark.processes, pytest.mark.any_database]

READ = """
import json, math
from django.test import Client
from dispatch.planning.pricing import price

browser = Client(headers={"host": "localhost"})
browser.force_login(User.objects.get(username="demo"))
plans = list(Plan.objects.order_by("pk"))
assert all(math.isclose(price(plan.snapshot, plan.orders).cost, plan.cost) for plan in plans)
assert all(stop.job == stop.code and stop.types and stop.faults for stop in Stop.objects.all())
pages = [f"/r/{plan.region.slug}/day/{plan.date}/{page}" for plan in (plans[0], plans[-1]) for page in ("", "compare/")]
assert {browser.get(page).status_code for page in pages} == {200}
counts = {model.__name__: model.objects.count() for model in (Camera, TrafficWeight, Fault, Plan, Stop, Visit, Tap)}
print(json.dumps(counts | {"cost": round(sum(plan.cost for plan in plans), 2)}))
"""
HELD = {
    "1.0.0": {
        "Camera": 50,
        "TrafficWeight": 3528,
        "Fault": 481,
        "Plan": 50,
        "Stop": 836,
        "Visit": 459,
        "Tap": 0,
        "cost": 224842.6,
    },
}


@pytest.mark.parametrize("version", HELD)
def test_a_released_database_migrates_and_its_plans_read_the_same(installation, version):
    database = installation.folder / "released.sqlite3"
    database.write_bytes(lzma.decompress(Path(__file__).with_name(f"{version}.sqlite3.xz").read_bytes()))
    installation.environment["DATABASE_URL"] = f"sqlite:///{database}"
    assert installation.run("migrate").returncode == 0
    read = installation.run("shell", "--verbosity", 0, "--command", READ)
    assert read.returncode == 0, read.stderr
    assert json.loads(read.stdout) == HELD[version]
