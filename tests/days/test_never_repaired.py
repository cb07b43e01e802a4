"""Days on which a camera could be forgotten."""

from datetime import time, timedelta

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from dispatch.models import Plan, Priority
from dispatch.planning import wording
from dispatch.planning.manual import enter_manual
from dispatch.work.estimates import learned
from dispatch.work.faults import close_fault, pin_fault
from dispatch.work.technicians import save_technician, set_day_off
from tests import make
from tests.make import TUESDAY, at

WEDNESDAY = TUESDAY + timedelta(days=1)


def test_a_fixed_that_is_remembered_at_night_teaches_nothing(region, van, clock):
    make.broken(region, "A", repair_minutes=None)
    plan = make.replanned(region)
    clock("17:20")
    make.tap(plan, "A", "started", "08:10")
    make.tap(plan, "A", "fixed")
    clock("06:00", WEDNESDAY)
    make.broken(region, "B", repair_minutes=None)
    assert make.finishes(make.planned(region)) == {"B": "08:40"}


@pytest.mark.parametrize(
    ("timed", "expected"),
    [
        ([], 30),
        ([550, 600, 480], 30),
        ([2], 30),
        ([50], 35),
        ([40, 50, 60, 550], 40),
        ([12] * 97, 12.5),
        ([200] * 27, 183),
    ],
)
def test_learned_times_are_a_median_pulled_to_the_default_without_implausible_ones(timed, expected):
    assert learned(30, np.array(timed)) == expected


@pytest.mark.parametrize(
    "taps",
    [
        pytest.param([("A", "failed", "08:20"), ("A", "fixed", "14:10")], id="a try that failed"),
        pytest.param([("B", "started", "08:40"), ("A", "fixed", "09:00")], id="work elsewhere"),
        pytest.param([("B", "fixed", "08:55"), ("A", "fixed", "09:00")], id="a repair elsewhere"),
    ],
)
def test_a_span_that_was_not_one_piece_of_work_is_no_measurement(plan, clock, taps):
    clock("15:00")
    for tap in [("A", "started", "08:10"), *taps]:
        make.tap(plan, *tap)
    fault = plan.region.faults.get(camera__code="A")
    assert (fault.outcome, fault.actual_minutes) == ("fixed", None)


@pytest.fixture
def two_trades(region):
    make.skilled(make.technician(region, "Sparks"), "electrical")
    make.skilled(make.technician(region, "Optics", -2), "optics")
    camera = make.camera(region, "A")
    make.fault(camera, make.needing(region, "Power", "electrical"), repair_minutes=30)
    make.fault(camera, make.needing(region, "Flash", "optics"), repair_minutes=10)
    return camera


def test_each_trade_is_a_job_and_the_camera_loses_once_until_the_later(region, two_trades):
    region.technicians.filter(name="Optics").update(shift_start=time(9))
    plan = make.planned(region, prove=True)
    assert plan.orders == {"Optics": ["A (Flash)"], "Sparks": ["A (Power)"]}
    assert [job.weight for job in plan.snapshot.problem.jobs] == approx([0.75, 0.25])
    assert (make.finishes(plan), plan.cost) == ({"A (Power)": "08:40", "A (Flash)": "09:40"}, approx(100))
    assert (plan.gap, wording.proof(plan)) == (approx(0.818, abs=0.001), "")


def test_such_a_plan_is_not_called_proven_even_if_both_end_together(region, two_trades):
    plan = make.planned(region, prove=True)
    assert (plan.cost, plan.snapshot.lower_bound, plan.gap) == (approx(40), approx(40), None)


def test_each_trade_closes_only_its_own_fault(region, two_trades, clock):
    plan = make.replanned(region)
    clock("09:00")
    make.tap(plan, "A (Power)", "fixed")
    assert [fault.type.name for fault in region.faults.open()] == ["Flash"]
    assert make.replanned(region).orders == {"Optics": ["A"], "Sparks": []}


def test_a_camera_whose_second_trade_is_left_out_loses_in_full_until_tomorrow(region, two_trades):
    plan = make.draft(region, {"Sparks": ["A (Power)"]})
    assert (plan.cost, plan.repair_cost) == approx((1440 + 30 + 10, 0.75 * 40))


def test_one_technician_with_both_trades_makes_one_stop(region, two_trades):
    make.skilled(region.technicians.get(name="Sparks"), "optics")
    assert make.finishes(make.planned(region)) == {"A": "08:50"}


def test_a_manual_plan_names_the_camera_and_each_technician_gets_their_own_trade(region, two_trades):
    plan = enter_manual(region, TUESDAY, {"Optics": ["A"], "Sparks": ["A"]}, None)
    assert (plan.orders, plan.feasible) == ({"Optics": ["A (Flash)"], "Sparks": ["A (Power)"]}, True)


def test_a_pin_does_not_take_along_a_fault_that_the_technician_cannot_do(region, two_trades):
    pin_fault(region.faults.get(type__name="Power"), region.technicians.get(name="Sparks"))
    assert len(make.finishes(make.planned(region))) == 2


def test_no_fault_stays_pinned_to_someone_who_has_left(region, van):
    gone = make.technician(region, "Gone")
    make.broken(region, "A", pinned_to=gone)
    gone.active = False
    save_technician(gone)
    assert make.planned(region).orders == {"Van 1": ["A"]}


def test_many_alarms_of_one_type_are_one_repair_that_is_timed_once(region, van, clock):
    camera = make.camera(region, "A")
    for _ in range(18):
        make.fault(camera, repair_minutes=None)
    plan = make.replanned(region)
    assert make.finishes(plan) == {"A": "08:40"}
    clock("08:45")
    make.tap(plan, "A", "started", "08:10")
    make.fault(camera, reported_at=at("08:20"))
    assert make.changes(plan) == []
    make.tap(plan, "A", "fixed")
    assert not region.faults.open().exists()
    assert [fault.actual_minutes for fault in region.faults.exclude(actual_minutes=None)] == [35]


def test_two_long_faults_on_a_camera_go_to_two_vans(region, van):
    make.technician(region, "Van 2")
    make.fault(make.broken(region, "A", repair_minutes=300).camera, "Pole", repair_minutes=300)
    plan = make.planned(region)
    assert (list(make.finishes(plan).values()), plan.cost) == (["13:10", "13:10"], approx(310))


@pytest.mark.parametrize("started", [True, False], ids=["timed", "not timed"])
def test_work_that_no_shift_holds_goes_on_in_parts(region, van, clock, phone, started):
    make.broken(region, "A", repair_minutes=600)
    plan = make.replanned(region)
    part = make.stop(plan, "A")
    assert (part.repair_minutes, part.minutes_left, plan.cost) == (520, 80, approx(1440 + 10 + 80))
    assert "about 80 min more will be planned" in phone(van)
    clock("16:50")
    if started:
        make.tap(plan, "A", "started", "08:10")
    make.tap(plan, "A", "failed", reason="time")
    clock("06:00", WEDNESDAY)
    rest = make.replanned(region)
    assert make.finishes(rest) == {"A": "09:30"}
    clock("09:30", WEDNESDAY)
    make.record_tap(make.stop(rest, "A"), make.Press(make.uuid4(), "started", at("08:10", WEDNESDAY)), None)
    make.tap(rest, "A", "fixed")
    assert list(region.faults.values_list("outcome", "actual_minutes")) == [("fixed", None)]


def test_a_part_leaves_room_for_the_days_short_repairs_and_comes_after_them(region, van):
    make.broken(region, "Long", repair_minutes=600)
    for code in "ABC":
        make.broken(region, code, 2)
    route = make.planned(region).orders["Van 1"]
    assert (sorted(route[:3]), route[3:]) == (["A", "B", "C"], ["Long"])


def test_a_repair_that_nearly_fills_a_shift_is_begun_though_the_plan_is_made_late(region, van, clock):
    make.broken(region, "A", repair_minutes=500)
    clock("09:00")
    assert make.stop(make.planned(region), "A").minutes_left == 40


@pytest.fixture
def full_day(region, van):
    for code in "BCDE":
        make.fault(make.camera(region, code, loss_per_hour=6000), repair_minutes=125)


@pytest.mark.parametrize(
    ("deadline", "taken"), [(at("16:00"), True), (at("09:00", WEDNESDAY), True), (at("12:00", WEDNESDAY), False)]
)
def test_a_last_chance_is_taken_before_busier_cameras(region, full_day, deadline, taken):
    make.broken(region, "A", repair_minutes=60, deadline=deadline)
    assert ("A" in make.finishes(make.planned(region))) == taken


def test_what_steers_toward_a_last_chance_is_never_shown_as_money(region, full_day):
    make.broken(region, "A", repair_minutes=60, deadline=at("16:00"))
    left_out = make.draft(region, {"Van 1": list("BCDE")}, Plan.Source.EDITED).left_out
    assert [entry["cost"] for entry in left_out] == approx([1440 + 10 + 60])


def test_of_two_last_chances_that_clash_the_dearer_is_taken(region, van):
    make.broken(region, "Cheap", repair_minutes=60, deadline=at("09:30"))
    make.fault(make.camera(region, "Dear", loss_per_hour=600), repair_minutes=60, deadline=at("09:30"))
    assert make.planned(region).orders == {"Van 1": ["Dear"]}


def test_past_its_deadline_a_fault_is_planned_as_overdue_and_the_dispatcher_is_told(region, van, board):
    make.broken(region, "A", deadline=at("05:30"))
    assert make.finishes(make.planned(region)) == {"A": "08:30"}
    assert "Camera A is past its hard deadline, and is planned as overdue" in board()


@pytest.mark.parametrize("kind", ["on_way", "started"])
def test_the_work_of_someone_who_is_marked_off_goes_to_the_other_van_for_good(plan, clock, board, kind):
    clock("08:05")
    region, van = plan.region, plan.region.technicians.get(name="Van 1")
    make.tap(plan, "A", kind)
    set_day_off(van, TUESDAY, off=True)
    assert (make.states(plan)["A"], "Not yet planned: 3" in board()) == ("off", True)
    replanned = make.replanned(region)
    assert sorted(replanned.orders["Van 2"]) == list("ABCDE")
    set_day_off(van, TUESDAY, off=False)
    assert make.states(replanned) == dict.fromkeys("ABCDE", "pending")


def test_a_fault_that_loses_nothing_is_repaired_when_there_is_room(region, van):
    make.broken(region, "A")
    make.fault(make.camera(region, "Quiet", 1.2, daily_traffic=0), priority=Priority.URGENT)
    plan = make.planned(region, prove=True)
    assert (plan.orders, plan.cost, plan.gap) == ({"Van 1": ["A", "Quiet"]}, approx(30), 0)


def test_a_reason_allows_for_the_hour_and_for_the_break(region, clock):
    make.technician(region, shift_end=time(14), break_minutes=60, break_earliest=time(12), break_latest=time(12, 30))
    make.broken(region, "A", repair_minutes=60)
    clock("12:00")
    assert wording.reasons_left_out(make.planned(region)) == {
        "A": "Too little of the day is left for it, even as the only stop."
    }


def test_a_long_repair_of_a_dear_camera_gives_no_time_to_trifles_and_is_not_called_proven(region, van):
    make.fault(make.camera(region, "Long", loss_per_hour=5000), repair_minutes=600)
    for code in "ABCDEF":
        make.fault(make.camera(region, code, loss_per_hour=5), repair_minutes=60)
    plan = make.planned(region)
    assert (plan.orders["Van 1"], make.stop(plan, "Long").repair_minutes) == (["Long"], 520)
    plan.snapshot.lower_bound = plan.objective
    assert plan.gap is None


@pytest.mark.parametrize("day", [make.TUESDAY, WEDNESDAY])
def test_a_stop_that_was_never_closed_does_not_take_over_the_cameras_next_outage(region, van, clock, day):
    first = make.broken(region, "A")
    plan = make.replanned(region)
    clock("08:35")
    make.tap(plan, "A", "started", "08:10")
    close_fault(first, "recovered")
    clock("14:00", day)
    second = make.fault(first.camera, reported_at=at("13:55", day))
    assert list(make.planned(region).snapshot.job_info) == ["A"]
    clock("16:50", day)
    make.tap(plan, "A", "fixed")
    assert list(region.faults.open()) == [second]
    assert not region.faults.exclude(actual_minutes=None).exists()


def test_a_hold_through_the_api_begins_and_ends_for_all_the_alarms_of_a_repair(region, desk):
    first = make.broken(region, "A")
    make.fault(first.camera)
    for until in ("2027-03-20", None):
        desk.patch(f"/api/v1/faults/{first.pk}/", {"hold_until": until}, content_type="application/json")
        assert {str(fault.hold_until) for fault in region.faults.all()} == {str(until)}
