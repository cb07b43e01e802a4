from datetime import date
from uuid import uuid4

import pytest

from dispatch.errors import Refused
from dispatch.models import Tap, Visit
from dispatch.planning.review import Review
from dispatch.planning.versions import edit_plan, publish
from tests import make
from tests.make import at, states


@pytest.fixture(autouse=True)
def noon(plan, clock):
    clock("12:00")


def fault_at(plan, code):
    return plan.region.faults.get(camera__code=code)


def test_fixed_closes_the_fault_at_the_taps_own_time_with_the_minutes_on_site(plan):
    make.tap(plan, "A", "started", "08:10")
    make.tap(plan, "A", "fixed", "08:45")
    fault = fault_at(plan, "A")
    assert (fault.finished_at, fault.outcome, fault.actual_minutes) == (at("08:45"), "fixed", 35)


def test_taps_that_arrive_in_the_wrong_order_come_to_the_same(plan):
    for kind, clock in (("fixed", "08:45"), ("on_way", "08:00"), ("started", "08:10")):
        visit = make.tap(plan, "A", kind, clock)
    assert (visit.state, visit.departed_at, fault_at(plan, "A").actual_minutes) == ("fixed", at("08:00"), 35)


def test_a_tap_sent_twice_counts_once(plan):
    key = uuid4()
    for clock in ("08:45", "09:45"):
        make.tap(plan, "A", "fixed", clock, key=key)
    assert (Tap.objects.count(), fault_at(plan, "A").finished_at) == (1, at("08:45"))
    with pytest.raises(Refused):
        make.tap(plan, "B", "fixed", key=key)


def test_a_phone_whose_clock_is_ahead_gets_the_servers_time(plan):
    assert make.tap(plan, "A", "fixed", "19:00").finished_at == at("12:00")


def test_could_not_fix_returns_the_fault_to_the_pool_but_not_for_an_hour(plan):
    make.tap(plan, "A", "failed", "11:50", reason="access")
    assert make.snapshot(plan.region).problem.job_by_id["A"].release == 50


@pytest.mark.parametrize(("asked", "until"), [(date(2026, 12, 21), date(2026, 12, 21)), (None, date(2026, 12, 16))])
def test_awaiting_parts_puts_it_on_hold(plan, asked, until):
    make.tap(plan, "A", "failed", reason="parts", hold_until=asked)
    assert (fault_at(plan, "A").hold_until, fault_at(plan, "A").hold_reason) == (until, "parts")
    assert "A" not in make.snapshot(plan.region).job_info


def test_a_late_tap_on_a_superseded_version_still_counts(plan):
    newer = publish(edit_plan(plan, 1, {"Van 1": ["B"], "Van 2": ["A"]}, None), 1, 1)
    make.tap(plan, "A", "fixed", "08:30")
    assert fault_at(plan, "A").finished_at == at("08:30")
    assert [entry.state for entry in Review.of(newer).progress[plan.routes.get(name="Van 2").technician_id]] == ["moot"]


def test_a_draft_takes_no_taps(plan):
    with pytest.raises(Refused, match="not been published"):
        make.tap(edit_plan(plan, 1, {"Van 1": ["A"]}, None), "A", "started")
    assert not Visit.objects.exists()


def test_turning_to_another_stop_gives_up_the_first_drive(plan):
    make.tap(plan, "A", "on_way", "08:00")
    make.tap(plan, "B", "on_way", "08:02")
    assert (states(plan)["A"], states(plan)["B"]) == ("pending", "on_way")
    make.tap(plan, "A", "on_way", "08:05")
    assert (states(plan)["A"], states(plan)["B"]) == ("on_way", "pending")


def test_a_second_stop_at_the_same_camera_is_a_new_visit(plan):
    make.tap(plan, "A", "fixed", "08:30")
    make.fault(fault_at(plan, "A").camera, "Flash")
    later = publish(make.draft(plan.region, {"Van 1": ["A"]}), 1, 1)
    make.tap(later, "A", "started")
    assert [entry.state for entry in Review.of(later).progress[make.stop(later, "A").route.technician_id]] == [
        "fixed",
        "started",
    ]
