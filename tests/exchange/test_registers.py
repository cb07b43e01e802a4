"""Which cameras a register holds, the first time and again."""

import json

import pytest

from dispatch.errors import Refused
from dispatch.exchange.directory import find_camera
from dispatch.models import Camera, Plan
from dispatch.planning.pricing import price
from tests import make
from tests.exchange.helpers import cameras, counts, load, said

UTM = (500000, 7788519)  # in EPSG:31983, 20° S and 45° W


def feature(point, **properties):
    shape = {"type": "Point", "coordinates": point}
    return {"type": "Feature", "geometry": point and shape, "properties": {"code": "A", **properties}}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("code,X,Y,Lat,Lon\nA,500000,7788519,-20.0,-45.0", {"epsg": 31983}),
        ('code,Easting,Northing,Location\nA,1,2345678,"(-20.00001, -45.00001)"', {}),
        ("code,Latitude (S),Longitude (W)\nA,20.0,45.0", {}),
        ("code,latest,lateral,lat_dd,long_dd\nA,2025,3,-20.00001,-45.00001", {}),
        ('code,Lon/Lat\nA,"-45.00001, -20.00001"', {}),
        (json.dumps(feature([-45, -20], x=UTM[0], y=UTM[1])), {}),
        (json.dumps(feature([-45, -20], lat=-21.5, lon=-44.5)), {}),
        (json.dumps(feature(None, lat=-20.0, lon=-45.0)), {}),
        (json.dumps(feature(UTM, lat=-20.0, lon=-45.0) | {"crs": {"properties": {"name": "EPSG:31983"}}}), {}),
    ],
)
def test_the_true_position_is_taken_from_whichever_columns_have_it(region, content, options):
    load(region, "cameras", content, **options)
    assert cameras(region, "latitude", "longitude") == [pytest.approx((-20, -45), abs=1e-4)]


def test_lost_minus_signs_are_put_right_by_the_regions_cameras(town):
    report = load(town, "cameras", "code,lat,lon\nK1,23.5,46.6\nK2,23.52,46.6")
    assert (report["unchanged"], report["moved"], "minus sign" in said(report)) == (2, 0, True)


def test_a_register_of_a_whole_state_is_not_far_from_itself(region):
    capital = [f"C{n},{-23.5 - n / 1000},-46.6" for n in range(60)]
    inland = [f"I{n},{-23 + n / 10},{-47 - n / 5}" for n in range(20)]
    report = load(region, "cameras", "\n".join(["code,lat,lon", *capital, *inland, "Typo,-13.5,-46.6"]))
    assert [each["row"] for each in report["warnings"]] == [82]


def rows(header, *cells):
    return "\n".join([f"{header},lat,lon", *(f"{cell},{-23.5 - n / 50},-46.6" for n, cell in enumerate(cells))])


def test_a_make_is_not_the_code_though_its_header_says_so(region):
    report = load(region, "cameras", rows("radar,serial no", *(f"{'AB'[n % 2]}cme,S{n}" for n in range(6))))
    assert (cameras(region, "code")[0], counts(report)) == (("S0",), (6, 0, 0, 0))
    assert "radar was not taken as the code" in said(report)


def test_a_portals_row_number_is_not_the_code(region):
    first, second = rows("OBJECTID,_id", "1,1", "2,2"), "OBJECTID,_id,lat,lon\n1,1,-23.52,-46.6"
    assert [counts(load(region, "cameras", content)) for content in (first, second)] == [(2, 0, 0, 0), (0, 1, 0, 0)]


def test_cameras_that_move_are_named_and_counted(town):
    report = load(town, "cameras", rows("code", "042", "K1", "K2"))
    assert (report["moved"], "moves the stored camera “042” by 4.4 km" in said(report)) == (3, True)
    assert "It moves 3 of 3" in report["cautions"][0]


def test_cameras_that_would_be_doubled_are_named(town):
    report = load(town, "cameras", rows("code", "X1", "X2"))
    assert ("may double the stored camera “K1”" in said(report), len(report["cautions"])) == (True, 1)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("code,lat,lon\n0031,-23.512345,-46.612345", "code,lat,lon\n31,-23.5123,-46.6123"),
        ("code,lat,lon\nsp 7a,-23.512345,-46.612345", "code,lat,lon\nSP7A,-23.512345,-46.612345"),
        ("name,lat,lon\nRua A,-23.512345,-46.612345", "name,lat,lon\nRua A,-23.5123,-46.6123"),
    ],
)
def test_a_register_that_has_been_through_a_spreadsheet_is_known_again(region, before, after):
    load(region, "cameras", before)
    assert (load(region, "cameras", after)["unchanged"], cameras(region, "latitude")) == (1, [(-23.512345,)])


def test_a_code_that_a_spreadsheet_rounded_is_rejected(region):
    assert "code is lost" in said(load(region, "cameras", rows("code", "1.80011E+11")))


@pytest.mark.parametrize(
    ("header", "cells"), [("note", ("x,900", "x,900")), ("Year", ("2025,900", "2023,700", "2024,800"))]
)
def test_a_repeated_camera_is_not_a_second_lane(region, header, cells):
    report = load(region, "cameras", "\n".join([f"code,lat,lon,{header},vmd", *(f"A,-23.5,-46.6,{c}" for c in cells)]))
    assert (cameras(region, "daily_traffic"), "repeats" in said(report)) == ([(900,)], True)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Situação", ("Em manutenção", "Desativado")),
        ("Camera status", ("Operational", "Out of service")),
        ("Removed", ("no", "yes")),
        ("data_da_inativacao", ("", "2026-03-31")),
    ],
)
def test_cameras_that_are_out_of_service(region, header, cells):
    load(region, "cameras", rows(f"code,{header}", f"A,{cells[0]}", f"B,{cells[1]}"))
    assert cameras(region, "active") == [(True,), (False,)]


def test_a_status_in_unknown_words_is_asked_about(region):
    content = rows("code,status", "A,Homologado", "B,Vistoria")
    assert len(load(region, "cameras", content)["rejected"]) == 2
    load(region, "cameras", content, meanings={"active": ["Homologado"], "inactive": ["Vistoria"]})
    assert cameras(region, "active") == [(True,), (False,)]


def test_a_name_is_not_a_pair_of_coordinates(region):
    load(region, "cameras", 'Location,Intersection,lat,lon\n"(-23.5, -46.6)",Rua A / Rua B,-23.5,-46.6')
    assert cameras(region, "name") == [("Rua A / Rua B",)]


@pytest.mark.parametrize(
    ("header", "cell", "options"),
    [("AADT (thousands)", "12.5", {}), ("Traffic per week", "87500", {}), ("vmd", "375000", {"days": 30})],
)
def test_traffic_is_for_one_day(town, header, cell, options):
    load(town, "cameras", f"code,{header}\nK1,{cell}", **options)
    assert cameras(town, "code", "daily_traffic", "latitude")[1] == ("K1", 12500, -23.5)


def test_a_months_traffic_is_hard_to_believe(town):
    assert "If these are totals" in load(town, "cameras", "code,vmd\nK1,600000")["cautions"][0]


def test_only_a_known_camera_can_do_without_a_position(town):
    assert "there is no camera “K9”, and a new one needs" in said(load(town, "cameras", "code,vmd\nK1,5\nK9,5"))


def test_a_list_with_no_header_loses_no_row(region):
    content = "-46.61,-23.51,Rua A\n-46.62,-23.52,Rua B\n"
    with pytest.raises(Refused, match=r"no header.* #1 \(-46.61\)"):
        load(region, "cameras", content)
    load(region, "cameras", content, mapping={"longitude": ["#1"], "latitude": ["-23.51"], "name": ["#3"]})
    assert sorted(cameras(region, "name")) == [("Rua A",), ("Rua B",)]


@pytest.mark.parametrize("first", ["Praça Nova,a definir,a definir", "Praça Nova,see map,ask"])
def test_a_bad_first_row_is_no_second_header(region, first):
    report = load(region, "cameras", f"nome,lat,lon\n{first}\nRua A,-23.5,-46.6\nTotal,-23.6,-46.6")
    assert (report["rows"], [each["row"] for each in report["rejected"]]) == (3, [2])


@pytest.fixture
def lanes(region):
    """Three lanes that were stored apart, with a fault and a stop on the second, and counts on two."""
    content = "code,lat,lon\n" + "".join(f"L{n},-22.91,-43.2\n" for n in "123")
    assert load(region, "cameras", content)["has_lanes"]
    load(region, "traffic", "camera,day_kind,hour,vehicles\nL1,weekday,8,100\nL2,weekday,8,50\nL2,weekday,9,70")
    make.technician(region)
    load(region, "travel", "from,to,minutes\nVan 1,L3,9")
    make.fault(region.cameras.get(code="L2"))
    make.tap(make.replanned(region), "L2", "started")
    return content


def test_lanes_that_were_stored_apart_are_merged_with_all_that_they_have(region, lanes):
    report = load(region, "cameras", lanes, merge_lanes=0)
    camera, plan = region.cameras.get(), Plan.objects.get()
    assert (report["absorbed"], camera.other_codes, find_camera(region, "L3")) == (2, "L2 | L3", camera)
    assert (camera.faults.count(), camera.visits.count(), camera.stops.count()) == (1, 1, 1)
    assert list(camera.traffic.values_list("hour", "vehicles")) == [(8, 150), (9, 70)]
    assert set(region.travel_times.values_list("origin", "target")) == {("Van 1", "L1"), ("L1", "Van 1")}
    assert [record.history_type for record in Camera.history.filter(code="L2")] == ["-", "+"]
    assert price(plan.snapshot, plan.orders).cost == pytest.approx(plan.cost)
    assert make.states(plan) == {"L2": "started"}
    assert counts(load(region, "cameras", lanes)) == (0, 1, 2, 0)
