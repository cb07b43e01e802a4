"""What a move would cost, and giving a fault to a van."""

from datetime import time

import pytest

from dispatch.errors import Conflict, Refused
from dispatch.planning.placing import Placer, best_offers, give_fault, placer_for
from dispatch.planning.pricing import price
from dispatch.planning.proposal import proposal
from dispatch.planning.versions import publish
from dispatch.travel import rush_hours
from tests import make


def test_each_offer_is_exactly_what_the_move_then_changes(region):
    rush_hours.assume(region)
    for name, skill in (("Van 1", "optics"), ("Van 2", "power"), ("Van 3", "power")):
        make.skilled(make.technician(region, name, break_minutes=60, drive_cost_per_hour=20), skill)
    make.crowd(region, 7)
    both = make.camera(region, "Both", 2)
    for kind, skill in (("Glass", "optics"), ("Cable", "power")):
        make.fault(both, make.needing(region, kind, skill))
    snapshot = make.snapshot(region)
    orders = {"Van 1": ["X0", "Both (Glass)", "X1"], "Van 2": ["X2", "X3", "Both (Cable)"], "Van 3": ["X4", "X5"]}
    for job in snapshot.job_info:
        placer = Placer(snapshot, orders, job)
        for offer in (offer for crew in (*orders, None) for offer in placer.offers(crew)):
            after = price(snapshot, placer.moved(offer.crew, offer.place))
            assert offer.change == pytest.approx(after.cost - price(snapshot, orders).cost, abs=1e-6)
            assert bool(offer.broken) != after.evaluation.feasible


def test_an_overrun_is_told_at_its_worst(region):
    make.day(region, shift_end=time(9))
    (offer, *_) = Placer(make.snapshot(region), {"Van 1": ["B", "C"]}, "A").offers("Van 1")
    assert [(each["rule"], round(each["minutes"])) for each in offer.broken] == [("shift", 60)]


def test_a_new_fault_goes_to_its_cheapest_place_and_nothing_else_moves(plan, clock):
    clock("08:05")
    make.tap(plan, "A", "on_way", "08:00")
    new = make.broken(plan.region, "N", 2.5)
    assert [offer.crew for offer in best_offers(placer_for(plan, new))] == ["Van 1", "Van 2"]
    assert give_fault(plan, 1, new, "Van 2", None).orders == {"Van 1": ["B", "C"], "Van 2": ["D", "E", "N"]}
    draft = give_fault(plan, 1, new, None, None)
    assert draft.orders == {"Van 1": ["B", "N", "C"], "Van 2": ["D", "E"]}
    assert make.states(publish(draft, 1, 1))["A"] == "on_way"


def test_a_stop_that_failed_is_not_sent_again_with_it(plan, clock):
    clock("08:30")
    make.tap(plan, "A", "failed", reason="access")
    draft = give_fault(plan, 1, make.broken(plan.region, "N", -3), "Van 2", None)
    assert draft.orders == {"Van 1": ["B", "C"], "Van 2": ["D", "E", "N"]}
    assert [move.job for move in proposal(draft, plan).moves] == ["N"]


def test_what_cannot_be_given_is_refused_and_leaves_no_draft(plan, clock):
    clock("08:15")
    make.tap(plan, "A", "started")
    new = make.broken(plan.region, "N")
    with pytest.raises(Refused, match="needs no stop"):
        give_fault(plan, 1, plan.region.faults.get(camera__code="A"), "Van 2", None)
    with pytest.raises(Refused, match="Van 9 is not on duty"):
        give_fault(plan, 1, new, "Van 9", None)
    with pytest.raises(Conflict):
        give_fault(plan, 7, new, "Van 1", None)
    assert plan.region.plans.count() == 1
