from datetime import date, time

import pytest

from dispatch.money.calendar import Calendar
from dispatch.money.contract import Contract
from dispatch.money.outages import Effects
from tests import make
from tests.money.helpers import agree, camera, down, excuse, line, weights


def due(fault):
    fault.refresh_from_db()
    moment = Effects(Contract(Calendar(fault.region)), [fault]).due(fault)
    return moment and f"{moment.astimezone(make.RIO):%m-%d %H:%M}"


def test_a_type_has_its_own_deadline_or_else_the_regions(paid):
    own = camera(paid)
    usual, urgent = down(own, "11-06 15:00"), down(own, "11-06 15:00", kind="Power")
    agree(urgent.type, repair_deadline_hours=4)
    assert (due(usual), due(urgent)) == (None, "11-06 19:00")
    agree(paid, repair_deadline_hours=10, deadline_in_working_hours=True)
    assert (due(usual), due(urgent)) == ("11-09 16:00", "11-06 19:00")


@pytest.mark.parametrize(
    ("reported", "hours", "expected"),
    [
        ("11-03 09:00", 4, "11-03 13:00"),
        ("11-03 05:00", 9, "11-03 17:00"),
        ("11-03 22:00", 1, "11-04 09:00"),
        ("11-07 10:00", 2, "11-09 10:00"),
        pytest.param("11-19 16:00", 2, "11-23 09:00", id="over a national holiday and a weekend"),
    ],
)
def test_working_hours_stop_at_night_and_on_days_off(paid, reported, hours, expected):
    agree(paid, country="BR", repair_deadline_hours=hours, deadline_in_working_hours=True)
    assert due(down(camera(paid), reported)) == expected


def test_working_hours_may_run_through_the_night(paid):
    agree(paid, working_hours_start=time(22), working_hours_end=time(6))
    agree(paid, repair_deadline_hours=10, deadline_in_working_hours=True)
    assert due(down(camera(paid), "11-04 03:00")) == "11-05 05:00"


def test_an_excuse_stops_the_clock_once_and_only_while_it_would_have_run(paid):
    agree(paid, repair_deadline_hours=6)
    fault = down(own := camera(paid), "11-03 08:00")
    excuse(own, "11-03 06:00", "11-03 10:00")
    excuse(paid, "11-03 09:00", "11-03 11:00")
    excuse(camera(paid, "Other"), "11-03 11:00", "11-03 15:00")
    excuse(own, "11-03 18:00", "11-03 19:00")
    assert due(fault) == "11-03 17:00"
    excuse(own, "11-03 16:00")
    assert due(fault) is None


def test_excused_downtime_forfeits_no_fee_and_names_its_reason(paid):
    down(own := camera(paid), "11-03 08:00", "11-03 18:00")
    excuse(own, "11-03 12:00", "11-04 12:00", "Power cut")
    billed = line(paid)
    assert (billed.forfeited, billed.excused_minutes, billed.faults[0].reasons) == (40_00, 360, ["Power cut"])


def test_an_excused_camera_still_loses_its_fines_in_the_plan(paid):
    agree(paid, fine_value=1, company_share=1, fee_per_lane_month=7440)
    make.technician(paid)
    for code in "AB":
        make.fault(own := camera(paid, code, daily_fines=48))
    excuse(own, "12-14 00:00")
    assert weights(paid) == {"A": 12, "B": 2}


def test_a_plan_takes_each_types_deadline(paid):
    agree(paid, repair_deadline_hours=48, late_penalty_per_hour=60)
    paid.fault_types.create(name="Power", repair_deadline_hours=2, deadline_in_working_hours=True)
    make.technician(paid)
    down(camera(paid), "12-14 16:30", kind="Power")
    (job,) = make.snapshot(paid).problem.jobs
    assert (job.due, job.late_weight) == (90, 1)


def test_a_region_takes_optional_holidays_and_has_its_own(db, clock):
    region = make.region(country="BR", subdivision="SP")
    days = [date(2027, 2, 9), date(2027, 5, 27), date(2027, 1, 20), date(2027, 3, 3), date(2028, 3, 3)]
    assert list(map(Calendar(region).is_working_day, days)) == [True] * 5
    region.optional_holidays = True
    region.holidays.create(date=date(2020, 1, 20))
    region.holidays.create(date=date(2027, 3, 3), yearly=False)
    assert list(map(Calendar(region).is_working_day, days)) == [False] * 4 + [True]
