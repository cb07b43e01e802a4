"""Each vehicle counts once, in the hour and on the kind of day that it passed."""

import pytest

from dispatch.errors import Refused
from dispatch.models import TrafficWeight
from tests.exchange.helpers import load, said

MONDAY, TUESDAY, SATURDAY = "2026-12-07", "2026-12-08", "2026-12-12"


def weights():
    rows = TrafficWeight.objects.values_list("day_kind", "hour", "vehicles")
    return {(kind, hour): round(vehicles, 1) for kind, hour, vehicles in rows}


def count(town, header, *rows, **options):
    return load(town, "traffic", "\n".join([f"camera,{header}", *(f"K1,{row}" for row in rows)]), **options)


@pytest.mark.parametrize(
    ("header", "days"),
    [
        ("Count day", (MONDAY, TUESDAY, SATURDAY)),
        ("Erfasst", (MONDAY, TUESDAY, SATURDAY)),
        ("Yr,M,D", ("2026,12,7", "2026,12,8", "2026,12,12")),
        ("dia,mes,ano", ("7,dez,2026", "8,dez,2026", "12,dez,2026")),
        ("day", ("Monday", "Tuesday", "Saturday")),
        ("date", [f"{day}T00:00:00.000Z" for day in (MONDAY, TUESDAY, SATURDAY)]),
    ],
)
def test_days_are_averaged_however_they_are_named(town, header, days):
    count(town, f"{header},hour,vehicles", *(f"{day},17,{n}" for day, n in zip(days, (600, 700, 200), strict=True)))
    assert weights() == {(0, 17): 650, (1, 17): 200}


def test_counts_with_no_dates_are_one_days_unless_the_user_says_how_many(town):
    assert "taken as one day's" in count(town, "hour,vehicles", "9,27000")["cautions"][0]
    assert count(town, "hour,vehicles", "9,27000", days=30)["cautions"] == []
    assert weights() == {(0, 9): 900}


def test_a_count_for_each_month_is_asked_about(town):
    rows = ("date,vehicles", "2026-10-01,72000", "2026-11-01,72000")
    with pytest.raises(Refused, match="weeks or months"):
        count(town, *rows)
    count(town, *rows, days=30)
    assert weights() == {(0, hour): 100 for hour in range(24)}


def test_more_than_a_lane_can_carry_is_named(town):
    report = count(town, "date,hour,faixa,vehicles", f"{MONDAY},9,1,4000", f"{MONDAY},9,2,4000")
    assert "8,000 vehicles an hour is more than its lanes can carry" in said(report)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("sentido,vehicles", ("N,300", "S,500", "N,300", "S,500")),
        ("export,vehicles", ("first,800", "second,800")),
        ("direction,vehicles", ("N,400", "S,400")),
        ("Spur,vehicles", ("1,300", "2,500")),
        ("lane,vehicles", ("1,300", "2,500", "Total,800")),
        ("vol_cars,vol_trucks,vol_total", ("700,100,800",)),
        ("qtd_todos,qtd_0a50,qtd_51a99,qtd_motos,qtd_carros", ("800,500,300,100,700",)),
        ("count_id,count_cars,count_vans,qtd_multas", ("77,700,100,9",)),
        ("minute,Flow (veh/h)", ("0,700", "15,900", "30,800", "45,800")),
    ],
)
def test_each_vehicle_counts_once(town, header, rows):
    count(town, f"date,hour,{header}", *(f"{MONDAY},9,{row}" for row in rows))
    assert weights() == {(0, 9): 800}


def test_a_total_is_known_by_its_sums_whatever_it_is_called(town):
    count(town, "date,hour,qtd_a,qtd_b,qtd_c", *(f"{MONDAY},{hour},{hour},20,{hour + 20}" for hour in (1, 2, 3)))
    assert weights() == {(0, 1): 21, (0, 2): 22, (0, 3): 23}


def test_a_row_of_subtotals_is_no_hour(town):
    report = count(town, "date,hour,vehicles", f"{MONDAY},9,40", f"{MONDAY},Total,40", f"{TUESDAY},9,60")
    assert (weights(), report["vehicles"]) == ({(0, 9): 50}, 100)


@pytest.mark.parametrize("stamp", ["T00:00:00.000", " 12:00:00 AM", "T03:00:00Z", " 23:59:59"])
def test_a_days_total_is_spread_over_it_whatever_its_stamp(town, stamp):
    count(town, "date,vehicles", f"{SATURDAY}{stamp},4800")
    assert weights() == {(1, hour): 200 for hour in range(24)}


@pytest.mark.parametrize(
    "name",
    [
        lambda hour: f"{hour % 12 or 12}-{(hour + 1) % 12 or 12} {'PM' if 11 <= hour < 23 else 'AM'}",
        lambda hour: f"_{hour % 12 or 12}_00_{(hour + 1) % 12 or 12}_00{'pm' if 11 <= hour < 23 else 'am'}",
        lambda hour: f"H{hour + 1}",
    ],
)
def test_a_column_for_each_hour_goes_to_the_hour_at_which_it_starts(town, name):
    count(town, ",".join(["date", *map(name, range(24)), "Total"]), ",".join([MONDAY, *map(str, range(24)), "276"]))
    assert weights() == {(0, hour): hour for hour in range(24)}


def test_a_count_of_two_hours_is_shared_between_them(town):
    count(town, "date,period,vehicles", f"{MONDAY},4:00-6:00 PM,900")
    assert weights() == {(0, 16): 450, (0, 17): 450}


def test_hours_in_utc_are_moved_to_the_regions(town):
    count(town, "date,Hour (UTC),vehicles", f"{MONDAY},1,90")
    assert weights() == {(2, 22): 90}


@pytest.mark.parametrize(
    "second_day",
    [["09:00,1,100"], ["09:00,1,100", "09:30,1,100"], [f"09:{at},{lane},0" for at in ("00", "30") for lane in "12"]],
)
def test_a_gap_does_not_make_a_camera_look_quiet(town, second_day):
    whole = [f"{MONDAY} 09:{at},{lane},100" for at in ("00", "30") for lane in "12"]
    report = count(town, "datetime,lane,vehicles", *whole, *(f"{TUESDAY} {row}" for row in second_day))
    assert (weights(), "gap" in said(report)) == ({(0, 9): 400}, True)


def test_a_quiet_interval_with_no_row_had_no_vehicles(town):
    count(town, "datetime,vehicles", f"{MONDAY} 03:00,2", f"{MONDAY} 03:30,2", f"{TUESDAY} 03:30,2")
    assert weights() == {(0, 3): 3}


def test_a_day_on_which_a_broken_camera_counted_nothing_is_left_out(town):
    count(town, "date,vehicles", f"{MONDAY},240", f"{TUESDAY},0", f"{SATURDAY},0")
    assert weights() == {(0, hour): 10 for hour in range(24)}
