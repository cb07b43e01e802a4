"""Driving, overtime and call-outs: paid only where that saves more, and shown on lines of their own."""

from datetime import time

import pytest
from pytest import approx  # noqa: PT013

from dispatch.exchange.exports import plan_file
from dispatch.insight.simulation import simulate
from dispatch.models import Run
from dispatch.planning import wording
from dispatch.planning.compare import would_fit
from dispatch.planning.manual import enter_manual
from dispatch.planning.rules import Rule, plan_by_rule
from dispatch.planning.runs import request_plan
from dispatch.planning.versions import publish
from tests import make
from tests.make import TUESDAY


@pytest.fixture
def paid(region):
    """Ten minutes out, a repair of 60, and ten back, in a shift of an hour."""
    costs = {"drive_cost_per_hour": 30, "overtime_minutes": 30, "overtime_cost_per_hour": 120, "call_out_cost": 100}
    make.technician(region, shift_end=time(9), **costs)
    make.broken(region, "A", repair_minutes=60)
    return make.planned(region, prove=True)


def test_each_cost_has_its_own_line_and_is_part_of_the_whole(paid):
    assert (paid.drive_cost, paid.call_out_cost, paid.overtime_cost) == approx((10, 100, 40))
    assert (paid.repair_cost, paid.cost, paid.objective, paid.gap) == approx((70, 220, 220, 0))
    rows = [line.split(",")[-2:] for line in plan_file(paid, "csv").decode().splitlines()[-3:]]
    assert [(float(amount), name) for amount, name in rows] == [(10, "Driving"), (100, "Call-outs"), (40, "Overtime")]


def test_the_board_the_comparison_and_the_api_show_them(paid, client, login):
    login("dispatcher")
    board, comparison = (client.get(f"/r/rio/day/{TUESDAY}/{page}").text for page in ("", "compare/"))
    assert all(words in board for words in ("Call-outs: R$100.00 of it", "On call", "20 min of overtime"))
    assert "<dt>Overtime</dt><dd>R$40.00</dd>" in "".join(comparison.split())
    assert "<strong>Call-outs</strong>" in comparison  # so that the table adds up to the saving
    assert client.get(f"/api/v1/plans/{paid.pk}/").json()["drive_cost"] == approx(10)


def test_until_they_are_set_they_cost_nothing_and_are_not_offered(plan, client, login):
    assert plan.snapshot.crews[0].keys() == {"id", "start", "end", "shift"}
    login("dispatcher")
    assert "crew-cost" not in client.get(f"/r/rio/day/{TUESDAY}/").text


@pytest.mark.parametrize(("call_out", "stops"), [(35, 1), (45, 0)])
def test_someone_on_call_is_sent_only_when_that_saves_more_than_the_call_out(region, call_out, stops):
    make.technician(region)
    make.technician(region, "Spare", call_out_cost=call_out)
    make.broken(region, "A", 1)
    make.broken(region, "B", -1)
    orders = make.planned(region).orders
    assert (len(orders["Spare"]), len(orders["Van 1"])) == (stops, 2 - stops)


@pytest.mark.parametrize("dear", [{"call_out_cost": 5000}, {"shift_end": time(8, 5), "overtime_cost_per_hour": 9000}])
def test_a_fault_waits_for_dear_help_and_says_so_unless_today_is_its_last_chance(region, dear):
    make.technician(region, overtime_minutes=60, **dear)
    fault = make.broken(region, "A")
    assert "overtime or a call-out" in wording.reasons_left_out(make.planned(region))["A"]
    fault.deadline = make.at("15:00")
    fault.save()
    assert make.planned(region).orders == {"Van 1": ["A"]}


def test_a_route_that_is_too_long_says_by_how_much_it_passes_the_overtime(region):
    make.technician(region, shift_end=time(8, 5), overtime_minutes=30)
    make.broken(region, "A")
    (broken,) = make.stop(make.draft(region, {"Van 1": ["A"]}), "A").violations
    assert wording.violation(broken) == "5 min past the overtime allowed"


def test_the_technician_is_told_of_planned_overtime(paid, client, login):
    publish(paid, 1, None)
    login("technician")
    for page in ("route/", f"plans/{paid.pk}/sheet/"):
        assert "end at 09:20, with 20 min of overtime" in client.get(f"/r/rio/{page}").text


def test_a_call_out_is_paid_once_a_day(region, clock):
    make.technician(region, call_out_cost=500)
    make.broken(region, "A")
    plan = make.published(region, {"Van 1": ["A"]})
    clock("08:30")
    make.tap(plan, "A", "fixed")
    make.fault(make.camera(region, "B", 2, loss_per_hour=6))
    replan = make.replanned(region)
    assert (replan.orders, replan.call_out_cost) == ({"Van 1": ["B"]}, 0)


def test_a_fault_after_the_shift_is_still_done_in_overtime(region, clock):
    make.technician(region, overtime_minutes=60, overtime_cost_per_hour=60)
    clock("17:10")
    make.broken(region, "A")
    plan = make.planned(region)
    assert (make.finishes(plan), plan.overtime_cost) == ({"A": "17:40"}, approx(40))
    clock("18:00")
    assert not make.snapshot(region).crews


def test_a_quiet_camera_is_not_put_off_for_ever_to_save_the_drive(region):
    make.technician(region, drive_cost_per_hour=600)
    make.fault(make.camera(region, "A", 3, loss_per_hour=0.1))
    plan = make.planned(region)
    assert (plan.orders, plan.drive_cost) == ({"Van 1": ["A"]}, approx(600))
    assert enter_manual(region, TUESDAY, {}, None).cost > plan.cost


@pytest.mark.parametrize(("rate", "minutes_left"), [(60, 0), (60_000, 80)])
def test_a_long_repair_is_finished_in_overtime_if_that_pays_and_begun_if_not(region, rate, minutes_left):
    make.technician(region, overtime_minutes=120, overtime_cost_per_hour=rate)
    make.broken(region, "A", repair_minutes=600)
    assert make.stop(make.planned(region), "A").minutes_left == minutes_left


def test_a_rule_fills_the_shifts_first_and_then_pays_for_what_is_worth_it(region):
    make.technician(region, shift_end=time(8, 45))
    make.technician(region, "Spare", call_out_cost=200)
    make.broken(region, "A")
    assert plan_by_rule(make.snapshot(region), Rule.NEAREST) == {"Spare": [], "Van 1": ["A"]}
    make.broken(region, "B", 2)
    assert plan_by_rule(make.snapshot(region), Rule.NEAREST) == {"Spare": ["B"], "Van 1": ["A"]}


def test_a_manual_plan_has_not_forgotten_what_only_extra_pay_would_fit(paid):
    assert would_fit(enter_manual(paid.region, TUESDAY, {}, None)) == []


def test_what_if_pays_for_more_overtime_at_the_technicians_rate(region):
    make.technician(region, shift_end=time(9), overtime_cost_per_hour=120)
    make.broken(region, "A", repair_minutes=25)
    make.broken(region, "B", repair_minutes=30)
    run = request_plan(region, TUESDAY, Run.Kind.WHAT_IF, None, {"most": 1, "overtime": 60})
    make.work()
    run.refresh_from_db()
    assert (run.findings["overtime"]["cost"], run.findings["overtime"]["crew_costs"]["overtime"]) == approx((130, 30))


def test_the_simulation_adds_what_each_policy_pays(region):
    make.technician(region, drive_cost_per_hour=60, call_out_cost=7)
    make.camera(region, "A")
    found = simulate(region, 1, 1, rate=8)
    assert found["crew_costs"]["optimized"] == {"drive": 20, "call_out": 7, "overtime": 0}
    region.technicians.update(drive_cost_per_hour=0, call_out_cost=0)
    assert simulate(region, 1, 1, rate=8)["policies"]["optimized"] == approx(found["policies"]["optimized"] - 27)


def test_a_changed_cost_makes_the_plan_out_of_date(plan):
    plan.region.technicians.filter(name="Van 1").update(overtime_minutes=30, call_out_cost=5)
    assert make.changes(plan) == ["Van 1 has changed (overtime, costs)"]
