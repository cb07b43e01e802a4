from datetime import timedelta

import numpy as np
import pytest
from django.core.serializers import serialize
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest import approx  # noqa: PT013

from dispatch.errors import Refused
from dispatch.insight.forecast import forecast, smoothed
from dispatch.insight.risk import risk
from dispatch.insight.simulation import simulate
from dispatch.models import Plan, Run
from dispatch.planning.compare import compare_day
from dispatch.planning.facts import Facts
from dispatch.planning.manual import enter_manual
from dispatch.planning.runs import request_plan
from tests import make
from tests.make import TUESDAY, at


def history(region, days, codes="ABCDE", clock="10:00", **fields):
    for back in range(1, days + 1):
        for camera in region.cameras.filter(code__in=list(codes)):
            reported = at(clock, TUESDAY - timedelta(days=back))
            make.fault(camera, reported_at=reported, finished_at=reported + timedelta(hours=2), **fields)


def test_what_if_prices_other_crews_and_leaves_the_plan_alone(plan):
    before = serialize("json", Plan.objects.all())
    options = {"most": 3, "overtime": 60, "base": list(make.place(10).values())}
    run = request_plan(plan.region, TUESDAY, Run.Kind.WHAT_IF, None, options)
    make.work()
    run.refresh_from_db()
    assert [point["cost"] for point in run.findings["curve"]] == approx([30 + 60 + 90 + 150 + 180, 270, 230])
    assert (run.findings["overtime"]["cost"], run.findings["base"]["cost"] > 600) == (approx(270), True)
    assert serialize("json", Plan.objects.all()) == before


def test_replays_need_history_and_follow_it(plan):
    enter_manual(plan.region, TUESDAY, {"Van 1": ["C", "B", "A"], "Van 2": ["D", "E"]}, None)
    assert risk(compare_day(plan.region, TUESDAY)) is None
    history(plan.region, 4, actual_minutes=40)
    odds = risk(compare_day(plan.region, TUESDAY))
    assert (odds.optimized, odds.other, odds.wins) == (approx([450, 450]), approx([510, 510]), 1)
    history(plan.region, 4, actual_minutes=10, clock="11:00")
    low, high = risk(compare_day(plan.region, TUESDAY)).optimized
    assert 180 <= low < 315 < high <= 450


def test_with_too_little_history_there_is_no_forecast(day):
    history(day, 20)
    assert forecast(Facts(day)) is None


def test_the_forecast_follows_a_shift_that_the_plain_mean_misses(day):
    history(day, 56, codes="E")
    history(day, 21, codes="C")
    history(day, 21, codes="C", clock="12:00")
    expected = forecast(Facts(day))
    assert expected.error < expected.plain_error
    assert expected.waiting_place(TUESDAY).code == "C"
    assert expected.waiting_place(TUESDAY, others=[tuple(make.place(3).values())]).code == "E"


def test_a_weekday_pattern_is_believed_only_as_far_as_it_exceeds_noise():
    strong, faint = np.tile([90.0, 90, 90, 90, 90, 10, 10], (4, 1, 1)), np.tile([3.0, 2, 3, 2, 3, 2, 3], (4, 1, 1))
    assert smoothed(strong)[0] == approx(strong[0, 0], abs=1)
    assert smoothed(faint)[0] == approx([18 / 7] * 7)


def test_a_simulation_repeats_for_its_seed_and_writes_nothing(day):
    with CaptureQueriesContext(connection) as queries:
        first, again, other = (simulate(day, 3, seed) for seed in (1, 1, 2))
    assert first == again != other
    assert all(query["sql"].startswith("SELECT") for query in queries)
    assert (first["rate"], set(first["policies"])) == (
        10,
        {"optimized", "morning-only", "nearest-first", "oldest-first", "busiest-first", "best-rate-first"}
        | {"growing-intervals", "santiago"},
    )


def test_replayed_faults_give_losses_that_can_be_worked_out(day):
    history(day, 35, codes="A", actual_minutes=30)  # each day at 10:00, ten minutes from the base
    found = simulate(day, 2, seed=1)
    assert (found["rate"], found["faults"]) == (None, 2)
    assert found["policies"]["optimized"] == found["policies"]["nearest-first"] == approx(2 * 40)
    assert found["policies"]["optimized-waiting"] == approx(2 * 30)
    assert found["policies"]["morning-only"] == approx(22 * 60 + 40 + 7 * 60)


def test_a_simulation_needs_cameras_and_technicians(region):
    with pytest.raises(Refused, match="at least one camera"):
        simulate(region, 1, 1)
