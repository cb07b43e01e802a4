"""A wrong "optimal" is the worst fault, so most tests here deny the proof a good first plan: it must find its own."""

import pytest

import optimizer.exact
from optimizer import Problem, read, solve
from optimizer.compiled.day import build_day
from optimizer.errors import FalseBound
from optimizer.exact import pricer
from optimizer.exact.floor import quick_bound
from optimizer.result import Answer, Result
from tests.optimizer.days import UNHURRIED, awkward, backlog, brute_force, plain
from tests.shared import published_costs


@pytest.fixture
def unaided(monkeypatch):
    optimizer.warm_up()
    monkeypatch.setattr(optimizer.exact, "SEARCH_SHARE", 0)


@pytest.fixture
def never_listing(monkeypatch):
    monkeypatch.setattr(pricer.Pricer, "enumerate", lambda *_: None)


def proven_rank(problem):
    result = solve(problem, "exact", time_limit=UNHURRIED, threads=1)
    assert result.proven
    assert result.status == ("incomplete" if result.evaluation.missed else "optimal")
    assert result.lower_bound == result.cost
    return result.evaluation.rank


@pytest.mark.parametrize("seed", range(300))
def test_it_proves_what_brute_force_finds(unaided, seed):
    problem = Problem.from_dict(awkward(seed))
    assert proven_rank(problem) == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("seed", range(300, 380))
def test_branching_alone_proves_the_same(unaided, never_listing, seed):
    problem = Problem.from_dict(awkward(seed, jobs=6))
    assert proven_rank(problem) == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("seed", range(25))
def test_no_long_search_beats_a_proof(unaided, seed):
    problem = Problem.from_dict(awkward(seed, 12, 3))
    missed, cost = proven_rank(problem)
    assert (missed, cost - 1e-6) <= solve(problem, iterations=10_000, threads=1).evaluation.rank


def test_it_proves_the_published_optima(unaided):
    for path, crews, cost in published_costs("rio") + published_costs("wlql")[:30:10]:
        assert proven_rank(read(path, crews)) == pytest.approx((0, cost), abs=0.011)


@pytest.mark.parametrize("looks", [1, 5, 20, 60, 150])
@pytest.mark.parametrize("data", [plain(4, 25, 3), awkward(6, 16, 3)], ids=["plain", "ruled"])
def test_whenever_it_is_stopped_its_bound_is_true(unaided, data, looks):
    problem, answers = Problem.from_dict(data), iter([False] * looks)
    stopped = solve(problem, "exact", time_limit=UNHURRIED, threads=1, cancelled=lambda: next(answers, True))
    assert stopped.lower_bound <= solve(problem, iterations=5000, threads=1).cost + 1e-6 or stopped.evaluation.missed


@pytest.mark.parametrize("seed", range(90))
def test_the_quick_bound_is_true(seed):
    days = [plain(seed, 5, 1 + seed % 4), awkward(seed), backlog(seed, 6, 1 + seed % 2)]
    problem = Problem.from_dict(days[seed % 3])
    day, (missed, cost) = build_day(problem), brute_force(problem)
    assert quick_bound(day) <= cost + day.offset + missed * day.miss_cost + 1e-6


def test_a_day_too_big_to_prove_gets_a_plan_and_a_bound():
    result = solve(Problem.from_dict(plain(1, 600, 30)), "exact", time_limit=0.3)
    assert result.status == "feasible"
    assert 0 < result.lower_bound < result.cost


@pytest.mark.parametrize("seed", range(10))
def test_a_backlog_is_proven_at_its_true_optimum(unaided, seed):
    problem = Problem.from_dict(backlog(seed, 6, 1))
    assert proven_rank(problem) == pytest.approx(brute_force(problem))


def test_a_first_plan_of_a_big_backlog_is_not_called_optimal():
    problem = Problem.from_dict(backlog(1, 400, 3))
    result = solve(problem, "exact", time_limit=0)
    assert result.status == "feasible"
    assert result.lower_bound <= solve(problem, iterations=500, threads=1).cost < result.cost


@pytest.mark.parametrize("time_limit", [0, UNHURRIED])
def test_a_floor_above_a_plan_is_an_error_and_no_proof(monkeypatch, time_limit):
    optimizer.warm_up()
    monkeypatch.setattr(optimizer.exact, "quick_bound", lambda day: 1e9)
    with pytest.raises(FalseBound):
        solve(Problem.from_dict(plain(1, 5, 2)), "exact", time_limit=time_limit)


def test_no_methods_bound_is_lowered_to_fit_its_plan():
    problem = Problem.from_dict(plain(1, 5, 2))
    found = solve(problem, iterations=10)
    with pytest.raises(FalseBound):
        Result.of(problem, Answer(found.routes, 1.01 * found.cost, proven=True), "exact", 0)
