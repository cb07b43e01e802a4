import csv
import io
import json
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from dispatch.exchange import exports, tables
from tests import make
from tests.exchange.helpers import load

TEXTS = ["=1+1", "+55", "-x", "@sum", "'=quoted", "'plain", '="007"', "007", "_x0041_", 'a,"b";c', *make.NASTY]


@pytest.fixture
def tricky(region):
    van = make.technician(region)
    for number, text in enumerate(TEXTS):
        camera = make.camera(
            region, text, number / 7, name=text, daily_traffic=12.345, loss_per_hour=1.234, active=bool(number)
        )
        details = {
            "description": f"{text}\nline 2",
            "external_id": text * (number % 2),
            "priority": number % 4,
            "pinned_to": van,
        }
        make.fault(
            camera,
            text,
            reported_at=make.at("01:00") + timedelta(seconds=number),
            hold_until=make.TUESDAY,
            **details,
        )
    make.fault(camera, finished_at=make.at("05:30"), outcome="recovered", actual_minutes=1.125)
    return region


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_export_imports_back_unchanged_here_and_elsewhere(tricky, file_format):
    other = make.region("other")
    make.technician(other)
    for kind in ("cameras", "faults"):
        content = tables.write(exports.TABLES[kind](tricky), file_format)
        report = load(tricky, kind, content)
        assert (report["unchanged"], report["rejected"]) == (report["rows"], [])
        load(other, kind, content)
        assert tables.to_csv(exports.TABLES[kind](other)) == tables.to_csv(exports.TABLES[kind](tricky))


def test_no_cell_can_run_as_a_formula(tricky):
    rows = csv.DictReader(io.StringIO(tables.to_csv(exports.camera_rows(tricky))))
    assert not [row for row in rows if row["code"][0] in "=+-@" or row["name"][0] in "=+-@"]
    sheet = openpyxl.load_workbook(io.BytesIO(tables.to_xlsx(exports.camera_rows(tricky)))).active
    assert {(unescape(cell.value), cell.data_type) for cell in sheet["A"][1:]} == {(text, "s") for text in TEXTS}


def test_csv_keeps_the_fractions_of_a_second(region):
    make.fault(make.camera(region, "A", 1), reported_at=make.at("01:00:00.000007"))
    assert load(region, "faults", tables.write(exports.fault_rows(region), "csv"))["unchanged"] == 1


def test_every_time_in_a_workbook_is_a_date_cell_in_whole_local_seconds(db):
    lisbon = make.region("lisbon", time_zone="Europe/Lisbon")
    before_clocks_go_back = datetime(2026, 10, 25, 0, 30, tzinfo=UTC)
    times = [[before_clocks_go_back + timedelta(seconds=later)] for later in (0, 0.999999, 3600)]
    cells = openpyxl.load_workbook(io.BytesIO(tables.to_xlsx(tables.Rows(lisbon, ["at"], times)))).active["A"][1:]
    assert [(cell.value.isoformat(), cell.number_format) for cell in cells] == 3 * [
        ("2026-10-25T01:30:00", "yyyy-mm-dd hh:mm:ss")
    ]


def test_a_plan_lists_its_stops_in_local_time_and_what_it_left_out(day):
    day.invented = True
    rows = list(
        csv.DictReader(
            io.StringIO(exports.plan_file(make.draft(day, {"Van 1": list("ABCD")}), "csv").decode("utf-8-sig"))
        )
    )
    assert (rows[0]["camera"], rows[0]["finish"], rows[0]["origin_of_data"]) == (
        "A",
        "2026-12-15 08:30:00-03:00",
        "invented",
    )
    assert (rows[-1]["camera"], rows[-1]["technician"], bool(rows[-1]["left_out_because"])) == ("E", "", True)


def test_routes_as_geojson_and_gpx(plan):
    line = json.loads(exports.plan_file(plan, "geojson"))["features"][0]
    assert (line["properties"]["technician"], line["geometry"]["coordinates"][0]) == ("Van 1", [-43.2, -22.9])
    route = ElementTree.fromstring(exports.plan_file(plan, "gpx")).find("{*}rte")
    assert [point.findtext("{*}name") for point in route.iterfind("{*}rtept")] == ["Van 1", "A", "B", "C"]
