"""The methods of Lechmann's review, against brute force, and `line` as a check of the search."""

import random

import numpy as np
import pytest

from optimizer import Problem, ProblemError, UnsupportedRule, solve
from tests.optimizer.days import UNHURRIED, brute_force, plain

EXACT = {"fischetti": True, "bianco": False, "wu": True}  # and whether each takes weights


def road(marks, weights=None, deadlines=None):
    """The crew starts at 0."""
    marks = np.array([0, *marks])
    jobs = [
        {"id": n, "place": n + 1, "weight": weights and weights[n], "deadline": deadlines and deadlines[n]}
        for n in range(len(marks) - 1)
    ]
    return Problem.from_dict({"travel": abs(marks[:, None] - marks), "crews": [{"id": "a", "start": 0}], "jobs": jobs})


def assert_proves_what_brute_force_finds(problem, method):
    result = solve(problem, method, time_limit=UNHURRIED)
    assert (result.status, result.cost) == ("optimal", pytest.approx(brute_force(problem)[1]))


@pytest.mark.parametrize("jobs", [1, 2, 6])
@pytest.mark.parametrize("method", EXACT)
def test_each_exact_method_proves_the_optimum(method, jobs):
    assert_proves_what_brute_force_finds(Problem.from_dict(plain(jobs, jobs, 1, EXACT[method])), method)


@pytest.mark.parametrize(("method", "seed"), [("fischetti", 0), *((m, n) for m in ("bianco", "wu") for n in range(12))])
def test_so_it_does_with_short_cuts_and_legs_that_take_no_time(method, seed):
    data = plain(seed, 6, 1, EXACT[method])
    data["travel"] = np.random.default_rng(seed).choice([0, 3, 9, 40], (7, 7))
    data["jobs"] = [job | {"service": 0} for job in data["jobs"]]
    assert_proves_what_brute_force_finds(Problem.from_dict(data), method)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", ["bianco", "wu"])
def test_their_pruning_loses_no_optimum_and_their_early_bounds_are_true(method, seed):
    problem = Problem.from_dict(plain(seed, 11, 1, EXACT[method]))
    best = solve(problem, "exact", time_limit=UNHURRIED).cost
    assert solve(problem, method, time_limit=UNHURRIED).cost == pytest.approx(best)
    hurried = solve(problem, method, time_limit=0)
    assert (hurried.lower_bound or 0) <= best <= hurried.cost + 1e-6


@pytest.mark.parametrize("seed", range(25))
def test_line_proves_the_optimum_with_weights_and_deadlines_or_claims_nothing(seed):
    draw = random.Random(seed)
    marks, weights = draw.choices(range(-20, 30), k=6), draw.choices(range(5), k=6)
    deadlines = [abs(mark) + draw.randint(0, 60) if draw.random() < 0.4 else None for mark in marks]
    if brute_force(problem := road(marks, weights, deadlines))[0]:
        assert solve(problem, "line").lower_bound is None
    else:
        assert_proves_what_brute_force_finds(problem, "line")


@pytest.mark.parametrize(("seed", "stops"), [(1, 200), (2, 300), (3, 400)])
def test_the_search_finds_the_optimum_of_hundreds_of_stops_along_a_road(seed, stops):
    draw = random.Random(seed)
    marks = [round(draw.choice([-1, 1]) * draw.paretovariate(0.7)) for _ in range(stops)]  # so that it pays to turn
    problem = road(marks, draw.choices(range(1, 6), k=stops))
    proven = solve(problem, "line", time_limit=UNHURRIED)
    assert proven.status == "optimal"
    assert solve(problem, iterations=20_000, threads=1).cost == pytest.approx(proven.cost)


@pytest.mark.parametrize("seed", range(5))
def test_goemans_and_kleinberg_keep_their_guarantee(seed):
    data = plain(seed, 7, 1, weighted=False)
    problem = Problem.from_dict(data | {"jobs": [job | {"service": 0} for job in data["jobs"]]})
    result = solve(problem, "goemans-kleinberg", time_limit=UNHURRIED)
    assert result.status == "feasible"
    assert result.cost <= 3.5912 * brute_force(problem)[1]


def test_goemans_and_kleinberg_leave_an_outlier_for_a_later_trip():
    assert solve(road([900, 1, 2, -1]), "goemans-kleinberg", time_limit=UNHURRIED).routes["a"][-1] == 0


@pytest.mark.parametrize(
    ("method", "crews", "change", "named"),
    [
        ("fischetti", 2, {}, "several crews"),
        ("bianco", 1, {"weight": 3}, "different weight"),
        ("wu", 1, {"deadline": 500}, "deadline"),
        ("line", 1, {"service": 5}, "service time"),
        ("line", 1, {}, "not along one road"),
        ("goemans-kleinberg", 1, {"weight": 3}, "different weight"),
    ],
)
def test_each_refuses_by_name_what_it_cannot_express(method, crews, change, named):
    data = plain(1, 4, crews, weighted=False)
    data["jobs"] = [job | {"service": 0} for job in data["jobs"]]
    data["jobs"][0] |= change
    with pytest.raises(UnsupportedRule, match=f"{method} cannot express .*{named}"):
        solve(Problem.from_dict(data), method)


def test_goemans_and_kleinberg_refuse_a_size_whose_trips_cannot_be_found_exactly():
    with pytest.raises(ProblemError, match="at most 20, not 21"):
        solve(road(range(21)), "goemans-kleinberg")
