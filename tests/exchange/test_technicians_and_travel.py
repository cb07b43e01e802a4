import pytest

from tests.exchange.helpers import load, said


def hire(region, header, cells, **options):
    return load(region, "technicians", f"name;lat;lon;{header}\nNorte;-23.5;-46.6;{cells}", **options)


def shift(region):
    return f"{(person := region.technicians.get()).shift_start:%H:%M}-{person.shift_end:%H:%M}"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("turno", "7h às 16h"),
        ("Rota", "07:00–16:00"),
        ("start", "7-4 PM"),
        ("Clock in;Clock out", "7:00 AM;4:00 PM"),
        ("start;end", "7;4"),
        ("Start date;Shift", "2024-03-01;07:00-16:00"),
    ],
)
def test_shifts(region, header, cells):
    hire(region, header, cells)
    assert shift(region) == "07:00-16:00"


def test_a_night_shift_stays_one_and_a_very_long_one_is_named(region):
    assert (hire(region, "start;end", "22:00;6:00")["warnings"], shift(region)) == ([], "22:00-06:00")
    assert "the shift lasts 21 hours" in said(hire(region, "start;end", "7:00 AM;4:00 AM"))


def test_a_break_may_be_a_range(region):
    hire(region, "lunch", "12:15-13:00")
    assert (region.technicians.get().break_minutes, f"{region.technicians.get().break_latest:%H:%M}") == (45, "12:15")


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("Tue—Sat", "23456"),
        ("Mon Weds Fri", "135"),
        ("Mondays & Thurs.", "14"),
        ("de segunda a sexta-feira", "12345"),
        ("2ª a 6ª e sáb", "123456"),
        ("lunes al viernes", "12345"),
        ("Weekends", "67"),
        ("Fri-Mon", "1567"),
    ],
)
def test_weekdays(region, cell, days):
    hire(region, "days", cell)
    assert region.technicians.get().working_days == days


def test_five_working_days_might_not_be_friday(region):
    assert "read as Fri alone" in said(hire(region, "days", "5"))


def test_someone_who_has_left_is_updated_by_name_alone(region):
    hire(region, "Status", "Ativo")
    assert load(region, "technicians", "nome,Status\nNORTE,Desligado")["updated"] == 1
    assert not region.technicians.get().active


def drives(region):
    return {(drive.origin, drive.target): drive.minutes for drive in region.travel_times.all()}


def test_a_drive_given_one_way_holds_both_ways_until_the_other_is_given(town):
    report = load(town, "travel", ",K1,K2\nK1,,\nK2,14,")
    assert (drives(town), "no way back" in said(report)) == ({("K2", "K1"): 14, ("K1", "K2"): 14}, True)
    load(town, "travel", "from,to,duration_s\nK2,K1,600")
    assert drives(town) == {("K2", "K1"): 10, ("K1", "K2"): 10}
    load(town, "travel", "from,to,minutes\nK1,K2,20\nK2,K1,10")
    load(town, "travel", "from,to,minutes\nK2,K1,11")
    assert drives(town) == {("K2", "K1"): 11, ("K1", "K2"): 20}


def test_seconds_that_pass_for_minutes_are_hard_to_believe(town):
    assert "If these are seconds" in load(town, "travel", "from,to,time\nK1,K2,840")["cautions"][0]
