"""One crew, and places 10 minutes apart: every figure here can be worked out by hand."""

import random
import runpy

import pytest

from optimizer import Problem, ProblemError, evaluate
from tests.optimizer.days import awkward
from tests.shared import shared

LUNCH = {"break": {"window": [20, 40], "minutes": 30}}


def run(*jobs, crew=None, travel=None):
    problem = Problem.from_dict(
        {
            "travel": travel or [[0, 10, 10], [10, 0, 10], [10, 10, 0]],
            "crews": [{"id": "van", "start": 0} | (crew or {})],
            "jobs": [{"id": place, "place": place} | job for place, job in enumerate(jobs, 1)],
        }
    )
    return evaluate(problem, {"van": range(1, len(jobs) + 1)})


def finishes(evaluation):
    return [visit.finish for visit in evaluation.schedules[0].visits]


def broken(evaluation):
    return [[str(violation.rule) for violation in visit.violations] for visit in evaluation.schedules[0].visits]


def test_each_job_costs_its_weight_until_it_is_finished():
    assert run({"weight": 2, "service": 5}, {"weight": 3, "service": 5}).cost == 2 * 15 + 3 * 30


def test_a_job_waits_for_its_release_and_costs_only_from_then():
    assert run({"release": 50, "service": 5}).cost == 5


def test_lateness_costs_extra_for_each_minute_after_due():
    assert run({"service": 5, "due": 12, "late_weight": 10}).cost == 15 + 30


@pytest.mark.parametrize(
    ("jobs", "expected", "rest"),
    [
        pytest.param([{"service": 30}], [40], None, id="not taken if the work ends first"),
        pytest.param([{"service": 50}], [90], (40, 70), id="interrupts a long repair"),
        pytest.param([{"service": 10}, {"service": 20}], [20, 80], (30, 60), id="taken on arrival"),
        pytest.param([{"service": 25}, {}], [35, 75], (40, 70), id="taken on the way"),
        pytest.param([{"release": 100}], [100], (20, 50), id="absorbed by a wait"),
    ],
)
def test_the_break_delays_the_first_job_that_would_pass_its_window(jobs, expected, rest):
    evaluation = run(*jobs, crew=LUNCH)
    assert finishes(evaluation) == expected
    assert evaluation.schedules[0].visits[-1].rest == rest


def test_a_break_whose_window_closed_before_the_shift_is_not_taken():
    assert finishes(run({}, crew=LUNCH | {"shift": [41, 500]})) == [51]


@pytest.mark.parametrize(
    ("second", "crew", "rule"),
    [
        ({"deadline": 19}, {}, "deadline"),
        ({"skills": {"optics": 2}}, {"skills": {"optics": 1}}, "skill"),
        ({"crew": "other"}, {}, "pin"),
        ({}, {"shift": [0, 19]}, "shift"),
        ({}, {"shift": [0, 29], "end": 0}, "shift"),
    ],
)
def test_a_broken_rule_is_listed_at_its_stop_and_the_plan_is_still_priced(second, crew, rule):
    evaluation = run({}, second, crew=crew)
    assert (broken(evaluation), evaluation.cost, evaluation.feasible) == ([[], [rule]], 30, False)


def test_missing_roads_are_listed_there_and_back():
    assert broken(run({}, crew={"end": 0}, travel=[[0, None], [None, 0]])) == [["road", "road_home"]]


def test_jobs_left_out_cost_their_deferral_or_count_as_missed():
    jobs = [{"id": "a", "place": 0, "defer_cost": 7}, {"id": "b", "place": 0}]
    assert evaluate(Problem.from_dict({"travel": [[0]], "crews": [], "jobs": jobs}), {}).rank == (1, 7)


@pytest.mark.parametrize(
    ("routes", "named"), [({"c0": ["j0", "j0"]}, "twice"), ({"c0": ["?"]}, "'?'"), ({"x": []}, "crew 'x'")]
)
def test_unknown_and_repeated_ids_are_refused(routes, named):
    with pytest.raises(ProblemError, match=named):
        evaluate(Problem.from_dict(awkward(1)), routes)


def test_it_agrees_with_the_independent_definition_of_the_rules():
    route_cost = runpy.run_path(shared("yardstick/referee.py"))["route_cost"]
    for seed in range(1500):
        data = awkward(seed)
        jobs = random.Random(seed).sample(data["jobs"], min(3, len(data["jobs"])))
        timed = evaluate(Problem.from_dict(data), {"c0": [job["id"] for job in jobs]}).schedules[0]
        assert (timed.cost if timed.feasible else float("inf")) == pytest.approx(
            route_cost(data, data["crews"][0], jobs)
        )
