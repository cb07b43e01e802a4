import pytest

from dispatch.exchange.directory import find_camera
from tests.exchange.helpers import cameras, counts, load

HEAD = "code,name,latitude,longitude,daily_traffic\n"
TOWN = "".join(f"T{n},,{-23.5 - n / 100},-46.6,100\n" for n in range(5))


def test_by_default_one_bad_row_stops_all_and_every_bad_row_is_listed(region):
    content = (
        HEAD
        + "A,,-23.5,-46.6,1\nB,,0,0,1\n\nC,,95,200,1\nD,,-23.5,-46.6,many\n"
        + ",,-23.5,-46.6,1\nE,x,y,-23.5,-46.6,1\nF,\x00,-23.5,-46.6,1\n"
    )
    report = load(region, "cameras", content)
    assert [bad["row"] for bad in report["rejected"]] == [3, 5, 6, 7, 8, 9]
    assert report["rejected"][2]["reason"] == "daily_traffic: “many” is not a number"
    assert (report["imported"], cameras(region)) == (False, [])
    load(region, "cameras", content, skip_bad=True)
    assert cameras(region, "code") == [("A",)]


def test_rows_that_repeat_a_code_at_one_place_are_lanes(region):
    content = HEAD + "A,,-23.5,-46.6,100\nA,,-23.5001,-46.6,250\n"
    assert [counts(load(region, "cameras", content)) for _ in "12"] == [(1, 0, 1, 0), (0, 1, 1, 0)]
    assert cameras(region, "code", "daily_traffic") == [("A", 350)]


def test_a_code_at_two_places_keeps_both_whatever_the_order_of_later_files(region):
    here, there = "A,,-23.5,-46.6,1\n", "A,,-23.6,-46.6,2\n"
    assert "“A-2”" in load(region, "cameras", HEAD + here + there)["warnings"][0]["message"]
    for body in (there + here, there):
        report = load(region, "cameras", HEAD + body)
        assert report["unchanged"] == report["rows"]
    assert cameras(region, "code", "daily_traffic") == [("A", 1), ("A-2", 2)]


def test_a_made_up_suffix_never_takes_a_real_cameras_code(region):
    load(region, "cameras", HEAD + "A-2,,-23.7,-46.6,9\n")
    load(region, "cameras", HEAD + "A,,-23.5,-46.6,1\nA,,-23.6,-46.6,2\n")
    assert cameras(region, "code", "daily_traffic") == [("A", 1), ("A-2", 9), ("A-3", 2)]


def test_a_file_with_no_codes_changes_nothing_the_second_time(region):
    rows = ["Main St,N,-23.5,-46.6\n", "Main St,S,-23.5,-46.6\n", "Main St,S,-23.5,-46.6\n", "High St,N,-23.6,-46.6\n"]
    assert counts(load(region, "cameras", "address,way,lat,lon\n" + "".join(rows))) == (3, 0, 1, 0)
    assert load(region, "cameras", "address,way,lat,lon\n" + "".join(rows[::-1]))["unchanged"] == 3


def test_lanes_can_be_merged_by_position_and_keep_their_codes(region):
    content = HEAD + "L2,,-23.5,-46.6,1\nL1,,-23.5,-46.6,2\nL3,,-23.5001,-46.6,4\n"
    assert counts(load(region, "cameras", content, merge_lanes=20)) == (1, 0, 2, 0)
    assert (cameras(region, "code", "daily_traffic"), find_camera(region, "l3").code) == ([("L1", 7)], "L1")


def test_an_update_changes_what_the_file_gives_and_erases_nothing(region):
    load(region, "cameras", HEAD + "A,Main St,-23.5,-46.6,100\n")
    load(region, "cameras", HEAD + "A,,-23.51,-46.6,\n")
    assert cameras(region) == [("A", "Main St", -23.51, -46.6, 100)]
    assert region.cameras.get().history.count() == 2


def test_a_swapped_point_is_mended_and_a_far_one_is_kept_each_with_a_warning(region):
    report = load(region, "cameras", HEAD + TOWN + "Swapped,,-46.6,-23.5,1\nIsland,,-3.85,-32.42,1\n")
    assert [(each["row"], each["message"][:12]) for each in report["warnings"]] == [
        (7, "latitude and"),
        (8, "it is 2,665 "),
    ]
    assert cameras(region, "code", "latitude")[:2] == [("Island", -3.85), ("Swapped", -23.5)]


def test_a_whole_file_the_wrong_way_round_is_mended_by_the_regions_cameras(region):
    load(region, "cameras", HEAD + TOWN)
    load(region, "cameras", HEAD + "A,,-46.6,-23.5,1\nB,,-46.7,-23.6,1\n")
    assert cameras(region, "latitude")[:2] == [(-23.5,), (-23.6,)]


def test_projected_coordinates_with_their_epsg_code(region):
    load(region, "cameras", "code,geom\nA,POINT (500000 7788519)\n", epsg=31983)
    assert cameras(region, "latitude", "longitude") == [pytest.approx((-20, -45), abs=1e-4)]


def test_a_number_that_could_be_read_two_ways_is_reported(region):
    report = load(region, "cameras", HEAD + "A,,-23.5,-46.6,19.900\n")
    assert (cameras(region, "daily_traffic"), report["notes"]) == (
        [(19900,)],
        ["In daily_traffic, “19.900” and its like were read as 19900."],
    )
