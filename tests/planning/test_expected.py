"""Times on the board follow the taps. As planned, Van 1 reaches A at 08:10, B at 08:40 and C at 09:10."""

import pytest

from dispatch.web.board.focus import Focus
from dispatch.web.board.state import Board
from dispatch.work.faults import amend_fault, close_fault
from tests import make


def times(plan):
    line = Board(plan.region, plan.date, None, Focus(), refreshing=False).timelines[0]
    return [call.times for call in line.shown], line.delay


@pytest.mark.parametrize(
    ("now", "taps", "expected", "delay"),
    [
        ("08:05", [], ["08:10–08:30", "08:40–09:00", "09:10–09:30"], 0),
        ("08:25", [], ["08:10–08:30", "08:40–09:00", "09:10–09:30"], 0),
        ("09:00", [], ["08:40–09:00", "09:10–09:30", "09:40–10:00"], 30),
        ("09:00", [("started", "08:10"), ("fixed", "08:30")], ["08:10–08:30", "09:00–09:20", "09:30–09:50"], 20),
        ("08:30", [("started", "08:25")], ["08:25–08:45", "08:55–09:15", "09:25–09:45"], 15),
        ("08:22", [("started", "08:10"), ("fixed", "08:20")], ["08:10–08:20", "08:30–08:50", "09:00–09:20"], -10),
        ("09:00", [("started", "08:10")], ["08:10–09:05", "09:15–09:35", "09:45–10:05"], 35),
    ],
)
def test_arrivals_move(plan, clock, now, taps, expected, delay):
    clock(now)
    for kind, at in taps:
        make.tap(plan, "A", kind, at)
    assert times(plan) == (expected, delay)


def test_a_stop_that_is_not_needed_gives_its_time_to_the_next(plan):
    close_fault(plan.region.faults.get(camera__code="B"), "recovered")
    assert times(plan)[0] == ["08:10–08:30", "08:50–09:10"]


def test_a_longer_estimate_moves_the_later_stops(plan):
    amend_fault(plan.region.faults.get(camera__code="B"), repair_minutes=50)
    assert times(plan)[0] == ["08:10–08:30", "08:40–09:30", "09:40–10:00"]


def test_a_hard_deadline_that_will_now_be_missed_is_flagged(day, clock, client, login):
    amend_fault(day.faults.get(camera__code="C"), deadline=make.at("09:45"))
    plan = make.published(day, make.ORDERS)
    clock("08:50")
    make.tap(plan, "A", "started")
    login("viewer")
    assert "25 min past its hard deadline" in client.get(f"/r/rio/day/{plan.date}/").text


def test_work_out_of_order_goes_on_from_where_the_van_is(plan, clock):
    clock("08:50")
    for kind, at in (("started", "08:30"), ("fixed", "08:50")):
        make.tap(plan, "C", kind, at)
    assert times(plan)[0] == ["09:10–09:30", "09:40–10:00", "08:30–08:50"]
