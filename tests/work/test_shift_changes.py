"""Coming late, leaving early and overtime, for one day."""

from datetime import time, timedelta

import pytest

from dispatch.errors import Refused
from dispatch.planning.facts import Facts
from dispatch.work.technicians import set_hours
from tests import make
from tests.make import TUESDAY, at

WEDNESDAY = TUESDAY + timedelta(1)


def workday(van, day=TUESDAY):
    return Facts(van.region).roster.workdays(day)[van.pk]


@pytest.mark.parametrize(
    ("hours", "start", "latest_end", "has_break"),
    [
        ({"start": time(10)}, "10:00", "17:30", True),
        ({"start": time(14)}, "14:00", "17:30", False),
        ({"start": time(6)}, "06:00", "17:30", True),
        ({"end": time(12)}, "08:00", "12:00", False),
        ({"end": time(15), "overtime_minutes": 20}, "08:00", "15:20", True),
        ({"overtime_minutes": 120}, "08:00", "19:00", True),
    ],
)
def test_they_hold_for_that_day_alone(region, hours, start, latest_end, has_break):
    van = make.technician(region, break_minutes=60, overtime_minutes=30)
    set_hours(van, TUESDAY, **hours)
    day = workday(van)
    assert (day.start, day.latest_end, bool(day.break_window)) == (at(start), at(latest_end), has_break)
    assert workday(van, WEDNESDAY).latest_end == at("17:30", WEDNESDAY)
    set_hours(van, TUESDAY)
    assert not van.shift_changes.exists()


def test_a_night_shift_may_come_after_midnight(region):
    van = make.technician(region, shift_start=time(22), shift_end=time(6))
    set_hours(van, TUESDAY, time(1), time(5))
    assert (workday(van).start, workday(van).end) == (at("01:00", WEDNESDAY), at("05:00", WEDNESDAY))


def test_an_end_before_the_start_is_refused(region):
    with pytest.raises(Refused, match="Van 1 must end after it starts"):
        set_hours(make.technician(region), TUESDAY, time(10), time(9))


def test_the_board_hears_of_it_and_a_replan_keeps_to_it(plan):
    set_hours(plan.region.technicians.first(), TUESDAY, end=time(8, 45))
    assert make.changes(plan) == ["Van 1 has changed (shift)"]
    assert make.replanned(plan.region).orders["Van 1"] in (["A"], ["D"])
