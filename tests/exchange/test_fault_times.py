"""When a ticket was opened and closed, and how long its repair takes."""

from datetime import date

import pytest

from tests.exchange.helpers import faults, load, said, workbook


@pytest.mark.parametrize(
    "content",
    [
        "camera,Date Fixed,Date Logged\nK1,2026-12-11 16:45,2026-12-10 08:30",
        "sr_number,creationDate,completionDate,camera\n77,2026-12-10T08:30:00.000,2026-12-11T16:45:00.000,K1",
        "radar;dt_ocorrencia;dt_encerramento\nK1;2026-12-10 08:30;2026-12-11 16:45",
        "camara;Fecha de alta;Fecha de resolución\nK1;2026-12-10 08:30;2026-12-11 16:45",
        "radar;Data abertura;Data fechamento;Hora abertura;Hora fechamento\nK1;2026-12-10;2026-12-11;8h30;16h45",
        "camera,Opened,Time,Closed,Time\nK1,2026-12-10,8:30 AM,2026-12-11,4:45 PM",
        "camera,Closed,Time,Opened,Time\nK1,2026-12-11,16:45,2026-12-10,08:30",
        "camera,Opened,Hour,Closed,Hour\nK1,2026-12-10T00:00:00Z,08:30,2026-12-11T00:00:00Z,16:45",
        "camera,opened_utc,Closed (GMT+1)\nK1,2026-12-10 11:30,2026-12-11 20:45",
        "camera,opened,closed\nK1,10.12.2026 8.30,2026-12-11 16.45",
        "camera,opened,closed\nK1,202612100830,20261211164500",
        "camera,opened,closed,Time (min),Hours\nK1,2026-12-10 08:30,2026-12-11 16:45,15,3",
        "camera,Wann,closed\nK1,2026-12-10 08:30,2026-12-11 16:45",
    ],
)
def test_each_date_goes_to_its_own_field_with_its_own_time(town, content):
    load(town, "faults", content)
    assert faults(town, "reported_at", "finished_at") == [("10 08:30", "11 16:45")]


def test_a_date_run_together_with_its_hour_is_no_unix_time(town):
    load(town, "faults", "camera,opened\nK1,2026121008\nK2,1796900400")
    assert faults(town, "reported_at") == [("10 08:00",), ("10 08:00",)]


@pytest.mark.parametrize("never", ["2099-01-01", "9999-12-31", "1900-01-01 00:00:00", "0000-00-00", "01/01/1970"])
def test_a_date_that_stands_for_none_leaves_a_fault_open(town, never):
    assert load(town, "faults", f"camera,opened,closed\nK1,2026-12-10,{never}")["open"] == 1


def test_a_report_years_ahead_is_named(town):
    assert "in the future, on 2062-12-10" in said(load(town, "faults", "camera,opened\nK1,2062-12-10"))


def test_a_closing_day_is_not_before_that_days_report(town):
    load(town, "faults", workbook(["camera", "opened", "closed"], ["K1", "2026-12-10 15:00", date(2026, 12, 10)]))
    assert faults(town, "finished_at") == [("10 15:00",)]
    assert load(town, "faults", "camera,opened,closed\nK2,2026-12-10 15:00,2026-12-09")["rejected"]


@pytest.mark.parametrize(
    ("cell", "due"),
    [("2026-12-17", "17 23:59"), (date(2026, 12, 17), "17 23:59"), ("2026-12-17 10:00", "17 10:00")],
)
def test_a_deadline_with_no_time_lasts_all_day(town, cell, due):
    load(town, "faults", workbook(["camera", "deadline"], ["K1", cell]))
    assert faults(town, "deadline") == [(due,)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Estimate (h)", "1,5"), ("repair_hours", "1.5"), ("Duração [s]", "5400"), ("Duration (hours)", "1:30")],
)
def test_the_unit_in_a_header_is_applied(town, header, cell):
    load(town, "faults", f"camera;{header}\nK1;{cell}")
    assert faults(town, "repair_minutes") == [(90,)]


def test_days_of_downtime_are_no_estimate(town):
    assert load(town, "faults", "camera,Duration (days)\nK1,3\nK2,12")["ignored"] == ["Duration (days)"]


def test_days_and_months_that_a_spreadsheet_swapped_are_put_right(town):
    cells = [date(2026, 2, 11), date(2026, 9, 11), "13/11/2026 09:00", "27/11/2026 09:00"]
    report = load(town, "faults", workbook(["camera", "opened"], *(["K1", cell] for cell in cells)))
    assert [(fault.reported_at.month, fault.reported_at.day) for fault in town.faults.order_by("pk")] == [
        (11, day) for day in (2, 9, 13, 27)
    ]
    assert "swapped day and month" in report["cautions"][0]
