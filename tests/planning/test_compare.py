import pytest
from pytest import approx  # noqa: PT013

from dispatch.models import Plan, Run
from dispatch.planning import wording
from dispatch.planning.compare import accumulated_loss, compare_day
from dispatch.planning.manual import enter_manual, start_manual
from dispatch.planning.rules import Rule, plan_by_rule
from dispatch.planning.runs import request_proof
from dispatch.planning.versions import submit_manual
from tests import make
from tests.make import ORDERS, TUESDAY, at

BACKWARDS = {"Van 1": ["C", "B", "A"], "Van 2": ["D", "E"]}  # 50 + 80 + 110 + 30 + 60


def compared(region, orders):
    enter_manual(region, TUESDAY, orders, None)
    return compare_day(region, TUESDAY)


def test_the_saving_is_a_share_of_the_manual_cost_in_total_and_by_camera(plan):
    comparison = compared(plan.region, BACKWARDS)
    assert (comparison.saving, comparison.share, comparison.counts) == (approx(60), approx(60 / 330), True)
    assert (comparison.other.estimated.losses["A"], comparison.optimized.estimated.losses["A"]) == approx((110, 30))
    assert accumulated_loss(plan.snapshot, comparison.optimized.estimated, [0, 30, 60, 500]) == approx(
        [0, 150, 240, 270]
    )


def test_a_manual_plan_pays_for_what_it_leaves_out(plan):
    other = compared(plan.region, {"Van 1": ["A", "B", "C"], "Van 2": ["D"]}).other.estimated
    assert (other.repair_cost, other.deferred_cost) == approx((210, 1440 + 40))


def test_a_manual_plan_that_breaks_a_rule_is_priced_but_does_not_count(day):
    day.faults.filter(camera__code="C").update(deadline=at("09:00"))
    make.draft(day, BACKWARDS)
    comparison = compared(day, ORDERS)
    assert (comparison.saving, comparison.counts) == (approx(-60), False)


def test_only_faults_that_both_knew_of_are_compared(day):
    enter_manual(day, TUESDAY, BACKWARDS, None)
    make.broken(day, "N", 9)
    make.draft(day, {"Van 1": ["A", "B", "C", "N"], "Van 2": ["D", "E"]})
    comparison = compare_day(day, TUESDAY)
    assert (comparison.saving, comparison.unshared) == (approx(60), 1)


def test_actual_repair_times_can_show_the_manual_plan_to_be_cheaper(plan):
    plan.region.faults.filter(camera__code="A").update(actual_minutes=100)
    comparison = compared(plan.region, BACKWARDS)
    assert (comparison.saving, comparison.actual_saving, comparison.timed) == (approx(60), approx(60 - 160), 1)


def test_until_a_manual_plan_is_finished_a_named_rule_stands_in(plan):
    manual = start_manual(plan.region, TUESDAY, None, rule=Rule.OLDEST)
    comparison = compare_day(plan.region, TUESDAY)
    assert (comparison.rule, comparison.manual, comparison.counts) == (Rule.NEAREST, None, False)
    submit_manual(manual, 1)
    assert compare_day(plan.region, TUESDAY).manual == manual


@pytest.mark.parametrize(("rule", "order"), [(Rule.NEAREST, "NOB"), (Rule.OLDEST, "ONB"), (Rule.BUSIEST, "BON")])
def test_each_rule_takes_faults_in_its_own_order_while_they_fit(region, rule, order):
    make.technician(region)
    make.broken(region, "N", 1, reported_at=at("02:00"))
    make.broken(region, "O", 2, reported_at=at("01:00"))
    make.fault(make.camera(region, "B", 4, loss_per_hour=600))
    make.broken(region, "Far", 30)
    assert plan_by_rule(make.snapshot(region), rule) == {"Van 1": list(order)}


def test_a_small_day_is_proven_by_a_run_of_its_own(day):
    day.prove_up_to = 60
    day.save()
    assert wording.proof(make.planned(day)) == "Proven best possible"
    assert list(day.runs.values_list("kind", "state")) == [("proof", "done"), ("optimize", "done")]


@pytest.mark.parametrize(("up_to", "asked", "proofs"), [(0, {}, 0), (60, {"prove": False}, 0), (0, {"prove": True}, 1)])
def test_the_proof_is_optional_per_region_and_per_run(day, up_to, asked, proofs):
    day.prove_up_to = up_to
    day.save()
    make.planned(day, **asked)
    assert day.runs.filter(kind=Run.Kind.PROOF).count() == proofs


def test_a_proof_never_changes_a_published_plan_but_offers_a_better_one(day):
    request_proof(make.published(day, BACKWARDS), None)
    make.work()
    better, kept = Plan.objects.all()
    assert (kept.state, kept.orders, wording.proof(kept)) == (
        "published",
        BACKWARDS,
        "At most 22.3% above the best possible",
    )
    assert (better.state, better.why, better.cost, better.gap) == ("draft", "proof", approx(270), 0)


def test_a_stored_bound_that_a_plan_undercuts_is_logged_and_cleared(day, caplog):
    first = make.draft(day, BACKWARDS)
    day.snapshots.update(lower_bound=first.objective)
    better = make.draft(day, ORDERS)
    assert (better.gap, Plan.objects.get(pk=first.pk).gap) == (None, None)
    assert "is above a plan" in caplog.text
