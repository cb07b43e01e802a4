"""What the board's queue lists, and in what order."""

from datetime import timedelta

import pytest

from dispatch.web.board.focus import Focus
from dispatch.web.board.state import Board
from dispatch.work.faults import amend_fault, hold_fault
from tests import make
from tests.make import TUESDAY


def queue(region, **focus):
    return Board(region, TUESDAY, None, Focus(**focus), refreshing=False).queue


def codes(region, **focus):
    return [row.code for row in queue(region, **focus).rows]


@pytest.fixture
def bad_day(day, clock):
    make.broken(day, "Far", 40)
    plan = make.published(day, make.ORDERS)
    clock("08:30")
    make.tap(plan, "A", "failed", reason="access", note="Gate locked")
    hold_fault(day.faults.get(camera__code="D"), TUESDAY + timedelta(2), "parts")
    amend_fault(day.faults.get(camera__code="C"), deadline=make.at("10:00"))
    make.fault(make.camera(day, "New", name="Avenida das Américas", loss_per_hour=90), description="Pole bent")
    return day


def test_what_needs_attention_comes_first(bad_day):
    assert codes(bad_day) == ["New", "A", "C", "Far", "D", "B", "E"]
    counts = {name: count for name, _label, count in queue(bad_day).filters}
    assert counts == {"unplanned": 2, "deadline": 1, "failed": 1, "left_out": 1, "on_hold": 1}


@pytest.mark.parametrize(
    ("focus", "found"),
    [
        ({"filter": "failed"}, ["A"]),
        ({"filter": "deadline"}, ["C"]),
        ({"search": "AMERICAS aven"}, ["New"]),
        ({"search": "bent"}, ["New"]),
        ({"search": "van 2"}, ["E"]),
        ({"search": "lens", "filter": "on_hold"}, ["D"]),
        ({"search": "nothing"}, []),
    ],
)
def test_search_and_filters(bad_day, focus, found):
    assert codes(bad_day, **focus) == found


def test_a_search_reaches_rows_that_are_not_on_show(day):
    make.crowd(day, 60)
    shown = queue(day)
    assert (len(shown.rows), shown.hidden) == (25, 40)
    assert all(codes(day, search=f"X{number}") == [f"X{number}"] for number in (10, 59))


def test_repeated_alarms_are_one_row_that_counts_them(plan):
    for _ in range(2):
        make.fault(plan.region.cameras.get(code="B"))
    assert [(row.code, row.reports) for row in queue(plan.region).rows if row.code in "AB"] == [("A", 0), ("B", 2)]


def test_the_technicians_reason_and_note_are_in_the_row(bad_day, client, login):
    login("viewer")
    page = client.get(f"/r/rio/day/{TUESDAY}/", {"filter": "failed"}).text
    assert "No safe access" in page
    assert "<q>Gate locked</q>" in page
