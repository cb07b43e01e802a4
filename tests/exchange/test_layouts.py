"""Registers, counts, rosters and tables of drives, laid out in the ways that people lay them out."""

from datetime import time

import pytest

from dispatch.errors import Refused
from tests.exchange.helpers import cameras, load, said

LANES = "code,lat,lon,aadt\nL1,-23.4,-46.5,6000\nL2,-23.4,-46.5,4000\n"


@pytest.mark.parametrize(
    ("headers", "rows", "expected"),
    [
        ("is_deleted", ["1"], (False, None)),
        ("En servicio", ["no"], (False, None)),
        ("installed,removed", ["2017-05-20,2019-05-20", "2021-05-20,"], (True, None)),
        ("date counted,aadt", ["2025-04-22,9000", "2023-04-22,7000"], (True, 9000)),
        ("mes,vdm", ["mar,9000", "fev,7000"], (True, 9000)),
        ("AADT 2023,AADT 2025", ["7000,9000"], (True, 9000)),
    ],
)
def test_what_a_register_says_of_one_camera(region, headers, rows, expected):
    load(region, "cameras", f"code,lat,lon,{headers}\n" + "".join(f"A,-23.4,-46.5,{row}\n" for row in rows))
    assert cameras(region, "active", "daily_traffic") == [expected]


def test_lanes_as_a_data_frame_writes_them(region):
    load(region, "cameras", "code,lat,lon,faixas\nA,-23.4,-46.5,3.0\nB,-23.5,-46.5,\n")
    assert cameras(region, "lanes") == [(3,), (1,)]


def test_a_hemisphere_may_have_a_column_of_its_own(region):
    load(region, "cameras", "code,lat,N/S,lon,E/W\nA,23.4,S,46.5,W\n")
    assert cameras(region, "latitude", "longitude") == [(-23.4, -46.5)]


def test_a_file_about_one_lane_does_not_speak_for_its_camera(region):
    load(region, "cameras", LANES, merge_lanes=0)
    assert "only a lane of" in said(load(region, "cameras", "code,status,aadt\nL2,Removed,4000\n"))
    assert cameras(region, "active", "daily_traffic", "lanes") == [(True, 10_000, 2)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Camera,Date,Start time,End time,Volume\nK1,2026-12-14,07:00,09:00,1200", {(0, 7): 600, (0, 8): 600}),
        ("camera,date,hour ending,volume\nK1,2026-12-14,10:00,700", {(0, 9): 700}),
        ("Camera,Date,Hour,AM/PM,Volume\nK1,2026-12-14,7,AM,900\nK1,2026-12-14,7,PM,300", {(0, 7): 900, (0, 19): 300}),
        ("Radar;Data;Hora;Autos;Motos;Caminhões\nK1;14/12/2026;9;500;150;50", {(0, 9): 700}),
        ("Camera,Hour,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nK1,9,8,9,10,11,12,6,4", {(0, 9): 10, (1, 9): 6, (2, 9): 4}),
    ],
)
def test_counts_by_the_hour(town, content, expected):
    load(town, "traffic", content)
    stored = town.cameras.get(code="K1").traffic.all()
    assert {(each.day_kind, each.hour): each.vehicles for each in stored} == expected


def test_a_count_of_a_period_is_divided_and_one_of_an_unstated_period_is_refused(town):
    load(town, "traffic", "camera,start date,end date,vehicles\nK1,2026-12-07,2026-12-11,12000")
    assert set(town.cameras.get(code="K1").traffic.values_list("vehicles", flat=True)) == {100}
    with pytest.raises(Refused, match="weeks or months"):
        load(town, "traffic", "camera,date,vehicles\nK2,2026-11-02,9\nK2,2026-11-09,9\nK2,2026-11-16,9")


@pytest.mark.parametrize(
    ("headers", "row", "expected"),
    [
        ("Name,Entrada 1,Saída 1,Entrada 2,Saída 2", "Van,07:00,11:00,12:00,16:00", {"shift_end": time(16)}),
        ("Name,Shift,Days off", "Van,7am-3pm,Sun", {"shift_end": time(15), "working_days": "123456"}),
        ("Name,Mon,Tue,Wed,Thu,Fri,Sat,Sun", "Van,x,,x,,,x,", {"working_days": "136"}),
        ("Name,Data de demissão", "Van,30/11/2026", {"active": False}),
        ("First name,Last name", "Van,Two", {"name": "Van Two"}),
    ],
)
def test_what_a_roster_says_of_a_technician(region, headers, row, expected):
    load(region, "technicians", f"{headers},Lat,Lon\n{row},-23.4,-46.5\n")
    assert region.technicians.values(*expected).get() == expected


def test_a_matrix_filled_with_zeros_on_one_side_holds_both_ways_and_one_of_distances_is_refused(town):
    load(town, "travel", ",K1,K2,042\nK1,0,9,14\nK2,0,0,6\n042,0,0,0\n")
    assert town.travel_times.get(origin="K2", target="K1").minutes == 9
    with pytest.raises(Refused, match="holds distances"):
        load(town, "travel", "km,K1,K2\nK1,0,4\nK2,4,0\n")
