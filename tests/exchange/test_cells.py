from datetime import date, time

import pytest

from dispatch.errors import Refused
from dispatch.exchange.cells import clocks, coordinates, moments, numbers
from dispatch.exchange.report import BadRow


@pytest.mark.parametrize(
    "cell",
    ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1\u202f234,5", "1'234.5", "R$ 1.234,50", "1.2345e3", 1234.5],
)
def test_numbers(cell):
    assert numbers.number(cell) == 1234.5


@pytest.mark.parametrize("cell", ["abc", "1,2,3", "12.34.56", "inf", "1e999", "e5", ".", date(2026, 1, 1)])
def test_what_is_not_a_number(cell):
    with pytest.raises(BadRow):
        numbers.number(cell)


@pytest.mark.parametrize("cell", ["90", "90 min", "1:30", "01:30:00", "1h30", "1,5 h", time(1, 30)])
def test_durations(cell):
    assert numbers.minutes(cell) == 90


@pytest.mark.parametrize(
    "cell",
    [
        "2026-12-15 15:40", "2026-12-15T15:40:00", "15/12/2026 15:40", "15.12.26 15h40", "2026/12/15 15:40:00.000",
        "Dec 15, 2026 3:40 PM", "15 de dezembro de 2026 às 15h40", "mardi 15 décembre 2026 15:40",
        "15-dic-2026 3:40 p.m.", "2026年12月15日 15:40", 46371.652777778,
    ],
)  # fmt: skip
def test_dates(cell):
    assert str(moments.moment(cell, "dmy")) == "2026-12-15 15:40:00"


def test_an_offset_is_kept():
    assert str(moments.moment("12/15/2026 15:40 -0300", "mdy")) == "2026-12-15 15:40:00-03:00"


@pytest.mark.parametrize("cell", ["31/02/2026", "yesterday", "15/12/1066", "2026-12-15 25:00", "12"])
def test_what_is_not_a_date(cell):
    with pytest.raises(BadRow):
        moments.moment(cell, "dmy")


def test_the_order_of_day_and_month_is_taken_from_evidence_and_never_guessed():
    assert [moments.date_order(["01/02/2026", cell]) for cell in ("13/02/2026", "02/13/2026")] == ["dmy", "mdy"]
    for cells in (["01/02/2026"], ["13/02/2026", "02/13/2026"]):
        with pytest.raises(Refused, match="date order"):
            moments.date_order(cells)


@pytest.mark.parametrize(
    "cell", ["17:00", "17h", "5 PM", "5:00 pm", "1700", "17", "17.00", "17:00-17:15", 17 / 24, time(17)]
)
def test_clock_times(cell):
    assert clocks.clock(cell) == time(17)


@pytest.mark.parametrize(
    "cell",
    [
        "-23.5, -46.625", "(-23.5,-46.625)", "-23,5; -46,625", "-23,5 -46,625", "(-46.625 -23.5)", "[-46.625, -23.5]",
        "POINT (-46.625 -23.5)", "SRID=4326;POINT Z (-46.625 -23.5 700)", "23°30'S 46°37'30\"W", "S 23 30.0 W 46 37.5",
        "46º 37,5' O, 23º 30' S", "Main St\n(-23.5, -46.625)",
    ],
)  # fmt: skip
def test_pairs_of_coordinates(cell):
    pair = coordinates.pair(cell)
    assert [pair.first, pair.second][:: 1 if pair.order == "lat-lon" else -1] == pytest.approx([-23.5, -46.625])
