"""A manager sees what the published plans saved. On the tests' day the best plan loses 270, and `HABIT` 330."""

from datetime import timedelta

import pytest
from pytest import approx  # noqa: PT013

from dispatch.insight import day_savings
from dispatch.insight.savings import savings
from dispatch.models import Plan
from dispatch.operations.schedule import price_past_days
from dispatch.planning.compare import compare_day
from dispatch.planning.manual import enter_manual, start_manual
from dispatch.planning.versions import edit_plan, publish, submit_manual
from tests import make
from tests.make import TUESDAY

HABIT = {"Van 1": ["C", "B", "A"], "Van 2": ["D", "E"]}
BOARD = "/r/rio/day/2026-12-15/"


def totals(region):
    found = savings(region, TUESDAY, TUESDAY)
    return found.days, found.flagged, round(found.saved), round(found.possible)


@pytest.mark.parametrize(("driven", "saved"), [("optimized", 60), ("manual", 0), ("edited", 40), (None, 0)])
def test_the_saving_is_that_of_the_plan_that_was_published(day, driven, saved):
    plans = {"optimized": make.draft(day, make.ORDERS), "manual": enter_manual(day, TUESDAY, HABIT, None)}
    plans["edited"] = edit_plan(plans["optimized"], 1, make.ORDERS | {"Van 2": ["E", "D"]}, None)
    if driven:
        publish(plans[driven], 1, None)
    assert totals(day) == (1, 0, saved, 60)


@pytest.mark.parametrize(
    ("manual_first", "hour", "saved"),
    [(True, "07:30", 60), (True, "11:00", 0), (False, "09:15", 60), (False, "16:50", 0)],
)
def test_a_plan_that_is_published_too_late_to_be_driven_saves_nothing(day, clock, manual_first, hour, saved):
    optimized, manual = make.draft(day, make.ORDERS), enter_manual(day, TUESDAY, HABIT, None)
    replacing = publish(manual, 1, None).version if manual_first else None
    clock(hour)
    publish(optimized, 1, replacing)
    assert totals(day) == (1, 0, saved, 60)


def test_no_saving_shows_before_done_which_asks_about_stops_that_would_fit(plan, client, login):
    login("dispatcher")
    manual = start_manual(plan.region, TUESDAY, None)
    manual = edit_plan(manual, 1, {"Van 1": ["A", "B"]}, None)
    page = client.get(f"{BOARD}?v={manual.version}").text
    assert "The saving shows once you press Done" in page
    assert "3 stops are given to nobody, though they would fit" in page
    assert totals(plan.region) == (0, 0, 0, 0)
    submit_manual(manual, manual.revision)
    assert totals(plan.region) == (0, 1, 0, 0)
    assert "1 day is not counted" in client.get("/r/rio/reports/").text
    assert "leaves out 3 stops" in client.get(f"{BOARD}compare/").text


def test_a_manual_plan_that_leaves_out_what_cannot_fit_counts(day):
    make.broken(day, "Far", 80)
    make.published(day, make.ORDERS)
    enter_manual(day, TUESDAY, HABIT, None)
    assert totals(day) == (1, 0, 60, 60)


def test_a_manual_plan_entered_in_the_afternoon_faces_the_mornings_problem(plan, clock):
    clock("16:00")
    make.planned(plan.region)
    manual = enter_manual(plan.region, TUESDAY, HABIT, None)
    comparison = compare_day(plan.region, TUESDAY)
    assert (manual.snapshot, comparison.plan, comparison.counts) == (plan.snapshot, plan, True)
    assert totals(plan.region) == (1, 0, 60, 60)


def test_each_percentage_names_its_base(plan, client, login, clock):
    enter_manual(plan.region, TUESDAY, HABIT, None)
    clock("09:00")
    login("viewer")
    page = client.get("/r/rio/reports/").text
    assert "18.2% of what the manual plan of 1 day loses" in page
    assert "5.0% of all the money lost" in page


def test_a_day_is_priced_once_and_again_only_when_its_plans_or_times_change(plan, clock, monkeypatch):
    priced, compare = [], day_savings.compare
    monkeypatch.setattr(day_savings, "compare", lambda *given: priced.append(1) or compare(*given))
    region = plan.region
    enter_manual(region, TUESDAY, HABIT, None)
    clock("06:00", TUESDAY + timedelta(days=1))
    price_past_days(region)
    assert (len(priced), totals(region), totals(region), len(priced)) == (1, (1, 0, 60, 60), (1, 0, 60, 60), 1)
    region.faults.filter(camera__code="A").update(actual_minutes=30)
    assert day_savings.day_savings(region, TUESDAY, TUESDAY)[TUESDAY].optimized_actual == approx(300)
    Plan.objects.filter(source="manual").update(compared=False)
    assert (totals(region), len(priced)) == ((0, 0, 0, 0), 3)
