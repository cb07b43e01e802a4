"""From rows to the optimizer's problem."""

from datetime import date, time, timedelta
from zoneinfo import ZoneInfo

import pytest
import time_machine
from pytest import approx  # noqa: PT013

from dispatch.models import DayKind, Priority
from dispatch.planning.situation import current_day
from tests import make
from tests.make import TUESDAY, at

TERMS = {"fines_per_vehicle": 0.01, "fine_value": 100, "company_share": 0.5}  # half a unit of money per vehicle


@pytest.fixture
def van(region):
    return make.technician(region)


def job(region, code="A", day=None):
    return make.snapshot(region, day).problem.job_by_id[code]


def configure(region, **fields):
    vars(region).update(fields)
    region.save()


def test_loss_is_traffic_times_fines_plus_the_penalty(region, van):
    configure(region, **TERMS, penalty_per_hour=30)
    make.fault(make.camera(region, "A", daily_traffic=14400))
    assert job(region).weight == approx(10 * 0.5 + 0.5)


def test_hourly_traffic_counts_by_its_mean_over_the_shift(region, van):
    configure(region, **TERMS)
    camera = make.camera(region, "A", daily_traffic=0)
    for hour, vehicles in ((7, 9999), (8, 600), (16, 480), (17, 9999)):
        camera.traffic.create(day_kind=DayKind.WEEKDAY, hour=hour, vehicles=vehicles)
    make.fault(camera)
    assert job(region).weight == approx((600 + 480) / 540 * 0.5)


def test_a_camera_with_no_data_takes_the_median_or_the_default_and_is_flagged(region, van):
    configure(region, **TERMS, default_daily_traffic=1440)
    make.fault(make.camera(region, "A", daily_traffic=None))
    assert (job(region).weight, make.snapshot(region).job_info["A"].guessed) == (approx(0.5), True)
    for number, daily in enumerate((1440, 2880, 99000)):
        make.camera(region, f"K{number}", daily_traffic=daily)
    assert job(region).weight == approx(1)


def test_two_faults_on_a_camera_add_their_repairs_and_lose_once(region, van):
    make.fault(make.broken(region, "A").camera, "Flash", repair_minutes=15)
    assert (job(region).service, job(region).weight) == (35, approx(1))


def test_repair_time_is_the_estimate_else_its_types_default_moved_by_timed_repairs(region, van):
    fault = make.broken(region, "A", repair_minutes=None)
    assert job(region).service == 30
    for minutes in (10, 14):
        make.fault(fault.camera, finished_at=at("05:30"), actual_minutes=minutes)
    assert job(region).service == approx((2 * 12 + 3 * 30) / 5)


def test_earlier_report_and_due_times_are_clamped_to_minute_zero(region, van):
    configure(region, repair_deadline_hours=5, late_penalty_per_hour=120)
    make.broken(region, "A", reported_at=at("01:00"))
    make.broken(region, "B", reported_at=at("09:00"))
    assert [(each.release, each.due, each.late_weight) for each in (job(region), job(region, "B"))] == [
        (0, 0, 2),
        (60, 360, 2),
    ]


@pytest.mark.parametrize(("day", "hours"), [(TUESDAY, 24), (date(2026, 12, 18), 72), (date(2026, 12, 24), 96)])
def test_deferring_costs_the_loss_until_the_next_working_day(region, van, day, hours):
    configure(region, country="BR")  # where the 25th is a holiday
    make.broken(region, "A")
    assert job(region, day=day).defer_cost == approx(60 * hours + 10 + 20)


def test_deferring_follows_the_nights_traffic_and_adds_the_late_penalty(region, van):
    configure(region, **TERMS, repair_deadline_hours=15, late_penalty_per_hour=60)
    camera = make.camera(region, "A", daily_traffic=0)
    camera.traffic.create(hour=23, vehicles=100)
    make.fault(camera, reported_at=at("05:00"))
    assert job(region).defer_cost == approx(50 + (12 * 60 + 30))


def test_deferring_never_costs_less_than_repairing_last_today(region):
    make.technician(region, "Day")
    make.technician(region, "Night", shift_start=time(23), shift_end=time(11))
    make.broken(region, "A")
    assert job(region).defer_cost == approx(27 * 60)


def test_priority_multiplies_the_problem_but_never_the_money(region, van):
    configure(region, repair_deadline_hours=1, late_penalty_per_hour=60)
    make.broken(region, "A", priority=Priority.HIGH)
    make.broken(region, "B")
    high, normal = job(region), job(region, "B")
    assert (high.weight, high.late_weight, high.defer_cost) == approx((2, 2, 2 * normal.defer_cost))
    plan = make.draft(region, {"Van 1": ["A", "B"]})
    assert (plan.cost, plan.objective) == approx((2 * 30 + 2 * 50, 4 * 30 + 2 * 50))


def test_priority_rises_with_waiting_where_the_region_wants_that(region, van):
    make.broken(region, "A", priority=Priority.LOW, reported_at=at("07:00") - timedelta(days=2))
    assert job(region).weight == approx(0.5)
    configure(region, priority_ages_hours=24)
    assert job(region).weight == approx(2)


def test_a_fault_on_hold_is_in_no_plan_until_its_date(region, van):
    make.broken(region, "A", hold_until=TUESDAY + timedelta(days=1))
    assert (make.snapshot(region).jobs, job(region, day=TUESDAY + timedelta(days=1)).id) == ([], "A")


def test_skills_pins_and_deadlines_reach_the_problem(region, van):
    optics = region.skills.create(name="optics")
    van.skills.create(skill=optics, level=1)
    first = make.broken(region, "A", pinned_to=van, deadline=at("10:00"))
    first.type.skills.create(skill=optics, level=3)
    make.fault(first.camera, "Flash").type.skills.create(skill=optics, level=2)
    assert (job(region).crew, job(region).deadline, dict(job(region).skills)) == ("Van 1", 120, {"optics": 3})
    assert dict(make.snapshot(region).problem.crews[0].skills) == {"optics": 1}


def test_only_those_on_duty_are_crews_each_with_their_own_day(region):
    make.technician(region, "Away").absences.create(first_day=TUESDAY, last_day=TUESDAY)
    make.technician(region, "Weekends", working_days="67")
    make.technician(region, "Left", active=False)
    make.technician(region, "Early", shift_start=time(7), returns=False)
    make.technician(region, "Lunch", break_minutes=45, end_latitude=-22.0, end_longitude=-43.0)
    early, lunch = make.snapshot(region).crews
    assert early == {"id": "Early", "start": 0, "shift": [0, 600]}
    assert lunch == {
        "id": "Lunch",
        "start": 0,
        "end": 1,
        "shift": [60, 600],
        "break": {"window": [270, 390], "minutes": 45},
    }


def test_today_is_planned_from_now_and_any_other_day_from_its_shifts(region, van, clock):
    clock("10:30")
    assert make.snapshot(region).origin == at("10:30")
    assert make.snapshot(region, date(2026, 12, 14)).origin == at("08:00", date(2026, 12, 14))


def test_at_22_in_rio_it_is_still_today_though_not_in_utc(day, clock):
    clock("22:00")
    assert (at("22:00").date(), day.today(), current_day(day)) == (date(2026, 12, 16), TUESDAY, TUESDAY)
    assert make.snapshot(day).crews == []


def test_a_night_shift_runs_into_the_next_date_and_stays_the_current_day(region, clock):
    make.technician(
        region, shift_start=time(22), shift_end=time(6), break_minutes=30, break_earliest=time(1), break_latest=time(3)
    )
    assert make.snapshot(region).crews[0] | {"end": 0} == {
        "id": "Van 1", "start": 0, "end": 0, "shift": [0, 480], "break": {"window": [180, 300], "minutes": 30},
    }  # fmt: skip
    clock("00:30", date(2026, 12, 16))
    assert current_day(region) == TUESDAY
    assert make.snapshot(region, TUESDAY).crews[0]["shift"] == [0, 330]


@pytest.mark.parametrize(
    ("eve", "minutes", "finish"), [(date(2026, 3, 7), 420, "04:10"), (date(2026, 10, 31), 540, "02:10")]
)
def test_a_shift_across_a_daylight_saving_change_has_its_real_length(db, eve, minutes, finish):
    zone = ZoneInfo("America/Chicago")
    with time_machine.travel(at("20:00", eve, zone), tick=False):
        region = make.region(time_zone=zone.key)
        make.technician(region, shift_start=time(22), shift_end=time(6))
        make.broken(region, "A", repair_minutes=300)
        plan = make.draft(region, {"Van 1": ["A"]})
    assert plan.snapshot.crews[0]["shift"] == [0, minutes]
    assert f"{make.stop(plan, 'A').finish.astimezone(zone):%H:%M}" == finish
