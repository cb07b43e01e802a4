"""The published methods, as checks on `exact` that share none of its code."""

import numpy as np
import pytest

from optimizer import Problem, UnsupportedRule, solve
from optimizer.reference.flow_cuts import crowded_sets, least_pairs
from tests.optimizer.days import UNHURRIED, plain

MODELS = {
    "branch-and-cut": {"crews": 2, "weighted": True},
    "big-m": {"crews": 2, "weighted": True},
    "ym2": {"crews": 3, "weighted": False},
    "model-a": {"crews": 1, "weighted": False},
    "model-b": {"crews": 1, "weighted": False},
}


def proof(problem, method="exact", **options):
    return solve(problem, method, time_limit=UNHURRIED, **options)


def assert_proves_the_optimum(data, method, **options):
    problem = Problem.from_dict(data)
    theirs, ours = proof(problem, method, **options), proof(problem)
    assert (theirs.status, ours.status) == ("optimal", "optimal")
    assert theirs.cost == pytest.approx(ours.cost)


@pytest.mark.parametrize("jobs", [1, 2, 5, 6])
@pytest.mark.parametrize("method", MODELS)
def test_each_model_proves_the_same_optimum_as_exact(method, jobs):
    assert_proves_the_optimum(plain(jobs, jobs, **MODELS[method]), method)


@pytest.mark.parametrize("method", MODELS)
def test_so_it_does_with_short_cuts_and_legs_that_take_no_time(method):
    data = plain(1, 5, **MODELS[method])
    data["travel"] = np.random.default_rng(1).choice([0, 0, 3, 40], (6, 6))
    data["travel"][0] = [0, 9, 50, 50, 50, 50]
    data["jobs"] = [job | {"service": 0} for job in data["jobs"]]
    assert_proves_the_optimum(data, method)


@pytest.mark.parametrize(("method", "crews"), [("ym2", 1), ("ym2", 2), ("model-a", 1), ("model-b", 1)])
def test_the_unweighted_models_are_extended_to_weights(method, crews):
    data = plain(4, 5, crews)
    data["jobs"][0]["weight"] = crews - 1
    assert_proves_the_optimum(data, method)


@pytest.mark.parametrize("method", ["model-a", "model-b"])
def test_the_valid_inequalities_can_be_left_out(method):
    assert_proves_the_optimum(plain(3, 7, 1, weighted=False), method, valid_inequalities=False)


def limited_day():
    """Two depots, a distance limit, and a deadline that the best plan without it would miss."""
    data = plain(5, 8, 2)
    data["crews"] = [{"id": "a", "start": 0, "shift": [10, 190]}, {"id": "b", "start": 3, "shift": [10, 190]}]
    last = proof(Problem.from_dict(data)).evaluation.schedules[0].visits[-1]
    data["jobs"] = [job | {"deadline": last.finish - 20} if job["id"] == last.job else job for job in data["jobs"]]
    return data


def test_branch_and_cut_takes_depots_deadlines_and_a_distance_limit():
    assert_proves_the_optimum(limited_day(), "branch-and-cut")


def test_branch_and_cut_finds_the_optimum_itself_after_a_poor_start(monkeypatch):
    monkeypatch.setattr("optimizer.reference.paper_ils.solve", lambda problem, _: solve(problem, time_limit=0))
    assert_proves_the_optimum(plain(2, 10, 2), "branch-and-cut")


@pytest.mark.parametrize(
    ("method", "data"),
    [("paper-ils", limited_day), ("paper-ils", lambda: plain(1, 12, 3)), ("ms-ils", lambda: plain(1, 9, 2))],
)
def test_each_heuristic_reaches_the_optimum(method, data):
    problem = Problem.from_dict(data())
    assert solve(problem, method, iterations=600).cost == pytest.approx(proof(problem).cost)


@pytest.mark.parametrize(
    ("method", "change", "named"),
    [
        ("paper-ils", {"release": 5}, "release"),
        ("branch-and-cut", {"defer_cost": 5}, "defer_cost"),
        ("ms-ils", {"deadline": 500}, "deadline"),
        ("big-m", {"skills": {"optics": 1}}, "skills"),
        ("ym2", {"crew": 0}, "pinned"),
        ("model-a", {}, "several crews"),
        ("model-b", {"due": 1, "late_weight": 1}, "due"),
    ],
)
def test_each_refuses_by_name_a_rule_that_it_cannot_express(method, change, named):
    data = plain(1, 4, 2, weighted=False)
    data["jobs"][0] |= change
    with pytest.raises(UnsupportedRule, match=f"{method} cannot express .*{named}"):
        solve(Problem.from_dict(data), method)


def test_a_model_that_runs_out_of_time_claims_nothing():
    result = solve(Problem.from_dict(plain(1, 40, 3)), "big-m", time_limit=0)
    assert (result.status, result.unassigned) == ("feasible", ())


def test_pigeonhole_cuts_follow_the_papers_example():
    assert least_pairs(14, 3) == 26
    assert (1, 2, 3) in crowded_sets(np.zeros((4, 4)), crews=2)
    assert not crowded_sets(1 - np.eye(4), crews=2)
