import random
from datetime import date, timedelta

import pytest
from pytest import approx  # noqa: PT013

from dispatch.insight.reports import PeriodReport
from tests import make
from tests.money.helpers import NOVEMBER, camera, down, excuse, line, on, weights


@pytest.mark.parametrize(("day", "hours"), [(date(2026, 12, 15), 744), (date(2027, 2, 16), 672)])
def test_a_plan_weighs_the_fee_by_the_minute_of_its_month(paid, clock, day, hours):
    clock("06:00", day)
    make.technician(paid)
    make.fault(camera(paid, lanes=3))
    assert weights(paid) == {"A": approx(3 * 7200 / hours)}


@pytest.mark.parametrize(
    ("faults", "lost"),
    [
        ([("Loop", 1)], 15),
        ([("Loop", 1), ("Loop", 2)], 30),
        ([("Loop", 1), ("Flash", 2)], 45),
        ([("Loop", 3), ("Flash", 3)], 60),
        ([("Loop", 1), ("Power", None)], 60),
        ([("Loop", 9)], 60),
        ([("Graffiti", 0), ("Loop", 1)], 15),
    ],
)
def test_a_plan_and_the_board_count_the_lanes_that_are_stopped(region, client, login, faults, lost):
    make.technician(region)
    own = make.camera(region, "A", lanes=4)
    for kind, lanes in faults:
        make.fault(own, kind, lanes_down=lanes)
    login("viewer")
    assert weights(region) == {"A": lost}
    assert f"losing R${lost}.00 an hour" in client.get("/r/rio/day/2026-12-15/").text


def test_a_fault_that_stops_nothing_is_done_last_and_costs_nothing(region):
    make.technician(region)
    region.fault_types.create(name="Graffiti", lanes_down=0)
    make.broken(region, "Near", 1, kind="Graffiti")
    make.broken(region, "Far", 2)
    plan = make.planned(region)
    assert (list(plan.orders["Van 1"]), plan.cost) == (["Far", "Near"], approx(40))


def test_a_held_lane_takes_nothing_from_the_worth_of_the_others(region):
    make.technician(region)
    own = make.camera(region, "A", lanes=4)
    make.fault(own, "Loop", lanes_down=1, hold_until=date(2027, 1, 1))
    make.fault(own, "Power")
    assert weights(region) == {"A": 45}


@pytest.mark.parametrize("seed", range(12))
def test_statement_and_report_agree_with_counting_hour_by_hour(paid, seed):
    draw, start = random.Random(seed), on("10-30 00:00")
    paid.penalty_per_hour, paid.repair_deadline_hours, paid.late_penalty_per_hour = 12, 9, 7
    paid.save()

    def span():
        return range(begin := draw.randrange(120), begin + draw.randrange(1, 40))

    def times(hours):
        return [f"{start + timedelta(hours=hour):%m-%d %H:%M}" for hour in (hours.start, hours.stop)]

    everywhere, expected = span(), {}
    excuse(paid, *times(everywhere))
    for code in "ABC":
        own, excuses = camera(paid, code, lanes=draw.randint(1, 4)), [span() for _ in range(draw.randrange(3))]
        faults = [(draw.choice("XYZ"), draw.choice([0, 1, 1, 2, 3, 99]), span()) for _ in range(draw.randrange(7))]
        for kind, lanes, hours in faults:
            down(own, *times(hours), kind, lanes_down=lanes)
        for hours in excuses:
            excuse(own, *times(hours))
        expected[code], excused = 0, set(everywhere).union(*excuses)
        for hour in set(range(48, 200)) - excused:  # those of November
            now = [fault for fault in faults if hour in fault[2]]
            by_type = (max((lanes for kind, lanes, _ in now if kind == each), default=0) for each in "XYZ")
            stopped = min(own.lanes, sum(by_type))
            is_late = any(len(set(range(hours.start, hour)) - excused) >= 9 for *_, hours in now)
            expected[code] += 10 * stopped + 12 * stopped / own.lanes + 7 * is_late
    lines = [line(paid, NOVEMBER, code) for code in expected]
    assert [each.deductions / 100 for each in lines] == list(expected.values())
    assert all(each.deductions == sum(fault.deduction for fault in each.faults) for each in lines)
    assert PeriodReport(paid, NOVEMBER, date(2026, 11, 30)).money_lost == approx(sum(expected.values()))
