"""Every plan gets a bound, and shows it only when it says something."""

from dispatch.models import Plan, Run
from dispatch.operations.runner import execute
from dispatch.planning import wording
from dispatch.planning.manual import enter_manual
from dispatch.planning.runs import BOUND_SECONDS, request_plan
from tests import make
from tests.make import TUESDAY


def test_a_day_that_is_too_big_to_prove_gets_a_shorter_run_for_a_bound(day):
    day.prove_up_to = 4
    day.save()
    execute(request_plan(day, TUESDAY, Run.Kind.OPTIMIZE, None).pk)
    assert day.runs.get(kind=Run.Kind.PROOF).options["time_limit"] == BOUND_SECONDS


def test_a_manual_plan_alone_gets_a_bound_and_no_rival(day, monkeypatch):
    monkeypatch.setattr("dispatch.planning.runs.BOUND_SECONDS", 3600)
    day.prove_up_to = 60
    day.save()
    for _ in range(2):
        enter_manual(day, TUESDAY, {"Van 1": ["A", "B", "C"], "Van 2": ["E", "D"]}, None)
    make.work()
    assert (day.runs.count(), set(day.plans.values_list("source", flat=True))) == (1, {Plan.Source.MANUAL})
    assert wording.proof(day.plans.first()) == "At most 7.5% above the best possible"


def test_a_wide_gap_is_shown_only_if_it_is_the_plans_fault_and_not_the_bounds(plan):
    poor = make.draft(plan.region, {"Van 1": ["C", "E", "A", "D", "B"]})

    def verdicts(bound):
        plan.region.snapshots.update(lower_bound=bound)
        return [wording.proof(each) for each in plan.region.plans.order_by("version")]

    assert (plan.cost, poor.cost, verdicts(200)) == (270, 810, ["", ""])
    assert verdicts(250) == ["At most 8.0% above the best possible", "At most 224.0% above the best possible"]
