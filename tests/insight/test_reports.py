from datetime import date, timedelta

import pytest
from pytest import approx  # noqa: PT013

from dispatch.insight.reports import PeriodReport
from dispatch.insight.savings import savings
from dispatch.insight.technicians import by_technician
from dispatch.planning.manual import enter_manual
from tests import make
from tests.make import TUESDAY, at

SUNDAY, MONDAY = date(2026, 12, 13), date(2026, 12, 14)


def down(camera, begin, end, **fields):
    return make.fault(camera, reported_at=at(begin, MONDAY), finished_at=at(end, MONDAY), **fields)


def figure(report, name):
    return [list(row) for row in next(each for each in report.figures() if each.name == name).rows]


def test_overlapping_faults_count_once_and_go_to_the_older_one(region):
    camera = make.camera(region, "A")
    make.camera(region, "Sound")
    down(camera, "08:00", "12:00")
    down(camera, "09:00", "10:00", kind="Flash")
    down(camera, "11:00", "14:00", kind="Flash")
    down(camera, "20:00", "21:00", outcome="cancelled")
    report = PeriodReport(region, MONDAY, MONDAY)
    assert (report.money_lost, report.availability, report.hours_to_repair) == approx((360, 1 - 6 / 48, 8 / 3))
    assert figure(report, "types") == [["Lens", approx(240), approx(4), 1], ["Flash", approx(120), approx(2), 2]]


def test_downtime_follows_hourly_traffic_and_is_cut_at_days_and_at_now(region):
    vars(region).update(fines_per_vehicle=1, fine_value=1, company_share=1)
    camera = make.camera(region, "A", daily_traffic=0)
    for kind, hour, vehicles in ((2, 23, 10), (0, 23, 100), (0, 5, 1000), (0, 6, 5000)):
        camera.traffic.create(day_kind=kind, hour=hour, vehicles=vehicles)
    make.fault(camera, reported_at=at("23:30", SUNDAY))
    assert [loss for _, loss in figure(PeriodReport(region, SUNDAY, TUESDAY), "money")] == approx([5, 6100, 1000])


def test_missed_deadlines_are_counted_and_their_penalty_is_lost_too(region):
    vars(region).update(repair_deadline_hours=3, late_penalty_per_hour=100)
    down(make.camera(region, "Late"), "08:00", "13:00")
    down(make.camera(region, "Quick"), "08:00", "09:00")
    report = PeriodReport(region, MONDAY, MONDAY)
    assert (report.deadlines_missed, figure(report, "cameras")[0][:2]) == (1, ["Late", approx(300 + 200)])


def test_estimated_and_actual_repair_times(region):
    for code, actual in (("A", 30), ("B", 50)):
        down(make.camera(region, code), "08:00", "09:00", actual_minutes=actual)
    assert figure(PeriodReport(region, MONDAY, MONDAY), "estimates") == [["Lens", 20, 40, 2]]


@pytest.mark.parametrize(("first", "rows"), [(date(2026, 1, 10), 12), (date(2027, 1, 1), 1)])
def test_a_long_period_goes_by_month_and_an_empty_one_is_no_error(region, first, rows):
    report = PeriodReport(region, first, date(2027, 2, 1))
    assert (len(figure(report, "money")), report.money_lost, report.hours_to_repair) == (rows, 0, None)


def test_only_days_with_a_sound_manual_plan_count_toward_savings(day, clock):
    for offset, manual in enumerate([{"Van 1": ["C", "B", "A"], "Van 2": ["D", "E"]}, None, make.ORDERS]):
        clock("06:00", TUESDAY + timedelta(days=offset))
        if offset == 2:
            day.faults.filter(camera__code="A").update(pinned_to=day.technicians.last())
        (make.draft if offset == 2 else make.published)(day, make.ORDERS)
        if manual:
            enter_manual(day, day.today(), manual, None)
    saved = savings(day, TUESDAY, day.today())
    assert (saved.days, saved.saved, saved.share) == (1, approx(60), approx(60 / 330))
    assert [row[-1] for row in saved.figure.rows] == ["", "No manual plan", "Manual plan breaks a rule"]


def test_cameras_that_recover_by_themselves_are_not_repairs(region):
    make.fault(make.camera(region, "Slow"), reported_at=at("08:00", SUNDAY), finished_at=at("05:00"))
    for number in range(9):
        down(make.camera(region, f"C{number}"), "08:00", "08:05", outcome="recovered")
    assert PeriodReport(region, SUNDAY, TUESDAY).hours_to_repair == 45


def test_a_repair_that_ends_at_midnight_is_in_one_period(region):
    make.fault(make.camera(region, "A"), reported_at=at("20:00", SUNDAY), finished_at=at("00:00", MONDAY))
    assert [PeriodReport(region, day, day).hours_to_repair for day in (SUNDAY, MONDAY)] == [4, None]


def test_cameras_that_keep_failing_count_an_outage_once(region):
    often, noisy = make.camera(region, "Often"), make.camera(region, "Noisy")
    make.fault(often, reported_at=at("08:00", date(2026, 12, 1)), finished_at=at("09:00", date(2026, 12, 1)))
    for hour in (10, 12):
        down(often, f"{hour}:00", f"{hour}:30", kind="Power")
        down(noisy, f"{hour}:00", "18:00")
    assert figure(PeriodReport(region, date(2026, 12, 1), TUESDAY), "repeats") == [["Often", 3, 1, "Power"]]


def test_the_report_by_technician(plan, clock):
    clock("12:00")
    taps = "A on_way 08:00, A started 08:15, A fixed 08:45, B on_way 08:45, B started 09:00, B failed 09:10"
    for code, kind, time in map(str.split, taps.split(", ")):
        make.tap(plan, code, kind, time, **{"note": "No part"} if kind == "failed" else {})
    clock("07:00", TUESDAY + timedelta(days=1))
    second = make.published(plan.region, {"Van 2": ["B"]})
    clock("09:00", TUESDAY + timedelta(days=1))
    make.tap(second, "B", "fixed")
    assert by_technician(plan.region, TUESDAY, plan.region.today()).rows == [
        ["Van 1", 2, 1, 0.5, approx(0.5), 1, approx(1.5)],
        ["Van 2", 1, 0, None, approx(1 / 3), 0, None],
    ]
