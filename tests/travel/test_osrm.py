"""Against a real `osrm-routed`, on a block of four streets of which the south one is one-way, and an island."""

import shutil
from datetime import timedelta

import numpy as np
import pytest
import requests

from dispatch.exchange.importers import import_file
from dispatch.exchange.options import Options
from dispatch.models import CachedPlace, CachedShape
from dispatch.planning import wording
from dispatch.planning.drawing import route_lines
from dispatch.travel import forget_stale, travel_times
from dispatch.travel.osrm import Osrm
from dispatch.work.cameras import save_camera
from tests import make
from tests.shared import shared
from tests.travel.servers import real_osrm, stand_in

NODES = {
    1: (-22.90, -43.20),
    2: (-22.90, -43.18),
    3: (-22.88, -43.18),
    4: (-22.88, -43.20),
    5: (-22.95, -43.20),
    6: (-22.95, -43.18),
}
WAYS = {(1, 2): "yes", (2, 3): "no", (3, 4): "no", (4, 1): "no", (5, 6): "no"}
WEST, EAST, NORTH = (-22.895, -43.2), (-22.895, -43.18), (-22.88, -43.19)
ISLAND, SEA = (-22.95, -43.19), (-23.3, -43.19)


def town_map(folder, nodes=NODES):
    points = (f'<node id="{node}" version="1" lat="{lat}" lon="{lon}"/>' for node, (lat, lon) in nodes.items())
    ways = (
        f'<way id="{way}" version="1"><nd ref="{a}"/><nd ref="{b}"/>'
        f'<tag k="highway" v="primary"/><tag k="oneway" v="{oneway}"/></way>'
        for way, ((a, b), oneway) in enumerate(WAYS.items(), 1)
    )
    block = folder / "block.osm"
    block.write_text(f'<osm version="0.6">{"".join(points)}{"".join(ways)}</osm>')
    return block


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with real_osrm(town_map(tmp_path_factory.mktemp("osrm")), "--max-table-size", "3") as url:
        yield url


@pytest.fixture
def town(region, server, settings):
    settings.OSRM_URL, settings.OSRM_TABLE_SIZE = server, 3
    make.technician(region, **position(WEST))
    for code, point in (("East", EAST), ("North", NORTH)):
        make.fault(make.camera(region, code, **position(point)))
    return region


def position(point):
    return {"latitude": point[0], "longitude": point[1]}


def own_answer(url, positions):
    coordinates = ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in positions)
    return (
        np.array(
            requests.get(f"{url}/table/v1/driving/{coordinates}", timeout=make.PATIENCE).json()["durations"], float
        )
        / 60
    )


def tables(asked):
    return [url for url in asked if "/table/" in url]


def test_a_plan_has_osrms_own_times_and_goes_round_the_one_way_street(town, server):
    snapshot = make.planned(town).snapshot
    assert snapshot.problem.travel == pytest.approx(own_answer(server, snapshot.places))
    assert snapshot.problem.travel[1, 0] > 1.5 * snapshot.problem.travel[0, 1]
    there, back = route_lines(snapshot, {"Van 1": ["East"]})["Van 1"]
    assert ([-43.2, -22.9] in there, [-43.18, -22.88] in back, [-43.2, -22.9] in back) == (True, True, False)


def test_a_big_table_is_fetched_in_blocks_within_the_servers_limit(town, server):
    positions = [(-22.88, -43.2 + 0.002 * step) for step in range(1, 9)]
    times = travel_times(town, positions)
    assert not times.estimated.any()
    assert times.minutes[np.ix_([0, 4, 7], [0, 4, 7])] == pytest.approx(
        own_answer(server, [positions[at] for at in (0, 4, 7)])
    )


def test_planning_again_asks_for_nothing_and_a_new_camera_only_for_its_pairs(town, asked):
    make.planned(town)
    asked.clear()
    make.planned(town)
    assert asked == []
    make.fault(make.camera(town, "New", **position((-22.89, -43.18))))
    make.planned(town)
    sizes = [[part.count(";") + 1 for part in url.split("?")[1].split("&")[:2]] for url in tables(asked)]
    assert sum(sources * targets for sources, targets in sizes) == 4 * 4 - 3 * 3


def test_moving_a_camera_drops_its_entries(town):
    make.planned(town)
    camera = town.cameras.get(code="East")
    camera.latitude -= 0.001
    save_camera(camera)
    assert travel_times(town, [WEST, EAST, NORTH], fetch=False).estimated.tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]


@pytest.mark.parametrize("point", [ISLAND, SEA, EAST[::-1]], ids=["island", "at sea", "swapped"])
def test_a_camera_that_no_road_reaches_is_set_aside_by_name(town, point):
    make.fault(make.camera(town, "Lost", **position(point)))
    for plan in (make.planned(town), make.planned(town)):  # the second time from the cache
        assert (sorted(plan.orders["Van 1"]), [(out["job"], out["cause"]) for out in plan.left_out]) == (
            ["East", "North"],
            [("Lost", "no_road")],
        )
        assert point == ISLAND or "Camera Lost is" in wording.notices(plan.snapshot)[0]


@pytest.mark.parametrize("point", [ISLAND, SEA])
def test_so_is_a_technicians_start(town, point):
    make.technician(town, "Boat", **position(point))
    plan = make.planned(town)
    assert (plan.orders["Boat"], plan.left_out) == ([], [])
    assert "Boat" in wording.notices(plan.snapshot)[0]


@pytest.mark.any_database
def test_a_day_of_over_100_real_cameras_in_sao_paulo(region, settings, tmp_path, asked):
    import_file(region, "cameras", shared("samples/cameras_sao_paulo.csv").read_bytes(), Options(skip_bad=True))
    with real_osrm(
        shutil.copy(shared("samples/osm_sao_paulo_centre.osm.pbf"), tmp_path / "centre.osm.pbf"),
        "--max-table-size",
        "300",
    ) as url:
        settings.OSRM_URL = url
        for camera in region.cameras.filter(
            latitude__range=(-23.58, -23.48), longitude__range=(-46.70, -46.60), active=True
        ):
            make.fault(camera)
        for number in range(8):
            make.technician(region, f"Van {number}", **position((-23.5505, -46.6333)))
        plan = make.planned(region)
        usable = np.isfinite(plan.snapshot.problem.travel)
        assert sum(map(len, plan.orders.values())) > 100
        assert plan.snapshot.problem.travel[usable] == pytest.approx(own_answer(url, plan.snapshot.places)[usable])
        asked.clear()
        make.planned(region)
        assert tables(asked) == []


def test_cameras_with_no_road_are_asked_about_again_soon_and_no_others(town, clock, settings, tmp_path, asked):
    positions, old = [WEST, NORTH, (-22.92, -43.2), ISLAND], Osrm().name
    assert travel_times(town, positions).off_road.keys() == {2}
    clock("06:11")
    with stand_in(lambda _: (500, {})) as (settings.OSRM_URL, _):
        CachedPlace.objects.filter(provider=old).update(provider=Osrm().name)
        assert ((times := travel_times(town, positions)).off_road.keys(), times.failure) == ({2}, "")
    longer = NODES | {1: NODES[5], 2: NODES[6], 5: (-23, -43.2), 6: (-23, -43.18)}
    with real_osrm(town_map(tmp_path, longer), "--max-table-size", "3") as settings.OSRM_URL:
        CachedPlace.objects.update(provider=Osrm().name)  # as if the map had been rebuilt at the same address
        assert (again := travel_times(town, positions)).off_road == {}
        assert (np.isfinite(again.minutes[0, 3]), again.minutes[0, 1]) == (True, times.minutes[0, 1])
        asked.clear()
        assert (travel_times(town, positions).off_road, asked) == ({}, [])


@pytest.mark.parametrize("door", ["board", "admin", "api", "age"])
def test_times_and_streets_are_forgotten(town, login, client, clock, door):
    login("administrator")
    make.planned(town)
    assert (CachedPlace.objects.count(), CachedShape.objects.exists()) == (3, True)
    if door == "board":
        assert "forget-travel" in client.get("/r/rio/day/2026-12-15/").text
        client.post("/r/rio/day/2026-12-15/forget-travel")
    elif door == "admin":
        client.post("/admin/dispatch/region/", {"action": "forget_travel", "_selected_action": town.pk})
    elif door == "api":
        client.delete("/api/v1/regions/rio/travel-cache/")
    else:
        clock("06:00", make.TUESDAY + timedelta(181))
        forget_stale()
    assert (CachedPlace.objects.count(), CachedShape.objects.count()) == (0, 0)


@pytest.mark.any_database
@pytest.mark.parametrize("size", [100, 200, 500])
def test_no_request_overflows_the_servers_header(settings, tmp_path, size):
    points = [(-22.9 + n * 1e-5, -143.2) for n in range(2 * size)]
    settings.OSRM_TABLE_SIZE = size
    with real_osrm(town_map(tmp_path), "--max-table-size", str(size)) as settings.OSRM_URL:
        assert Osrm().block(points[:size], points[size:]).seconds.shape == (size, size)


def test_a_table_size_above_the_servers_is_named(town, settings):
    settings.OSRM_TABLE_SIZE = 100
    assert "--max-table-size" in travel_times(town, [WEST, EAST, NORTH, ISLAND]).failure
