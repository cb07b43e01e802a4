"""A wrong "optimal" is the worst fault, so most tests here deny the proof a good first plan: it must find its own."""

import pytest

import optimizer.exact
from optimizer import Problem, read, solve
from optimizer.budget import Budget
from optimizer.compiled.day import build_day
from optimizer.errors import FalseBound
from optimizer.exact import pricer, searcher
from optimizer.exact.capacity import capacity_bound
from optimizer.exact.floor import quick_bound
from optimizer.result import Answer, Result
from tests.optimizer.days import UNHURRIED, awkward, backlog, brute_force, full, hourly, plain
from tests.shared import published_costs


@pytest.fixture
def unaided(monkeypatch):
    optimizer.warm_up()
    monkeypatch.setattr(searcher, "SEARCH_SHARE", 0)


@pytest.fixture
def misled(monkeypatch):
    """The only plan that the proof is given does nothing at all, and it starts with the ascent of a big day."""
    optimizer.warm_up()
    monkeypatch.setattr(searcher.search, "solve", lambda problem, options: Answer({}))
    monkeypatch.setattr(optimizer.exact, "ASCENT_FROM", 0)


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


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize(
    "day", [awkward, hourly, lambda seed: backlog(seed, 6, 1 + seed % 2)], ids=["rules", "hours", "backlog"]
)
def test_it_proves_the_same_from_the_worst_first_plan(misled, day, seed):
    problem = Problem.from_dict(day(seed + 1000))
    assert proven_rank(problem) == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("seed", range(100))
def test_it_proves_what_brute_force_finds_hour_by_hour(unaided, seed):
    problem = Problem.from_dict(hourly(seed))
    assert proven_rank(problem) == pytest.approx(brute_force(problem))


def test_a_proof_that_is_not_quick_goes_back_to_the_search_for_a_fifth_of_its_time(monkeypatch):
    optimizer.warm_up()
    problem, asked = Problem.from_dict(full(1, 60, 5)), []
    good = solve(problem, iterations=2000, threads=1)

    def search(problem, options):
        asked.append(options.budget.remaining)
        return Answer(good.routes if len(asked) > 1 else {})

    monkeypatch.setattr(searcher.search, "solve", search)
    monkeypatch.setattr(optimizer.exact, "_prove", lambda searcher, floor, worth: floor)
    assert solve(problem, "exact", time_limit=UNHURRIED).cost == good.cost
    assert asked[1] == pytest.approx(UNHURRIED / 5, rel=0.01)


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
@pytest.mark.parametrize("data", [plain(4, 25, 3), awkward(6, 16, 3), full(2, 30, 3)], ids=["plain", "ruled", "full"])
def test_whenever_it_is_stopped_its_bound_is_true(unaided, data, looks):
    problem, answers = Problem.from_dict(data), iter([False] * looks)
    stopped = solve(problem, "exact", time_limit=UNHURRIED, threads=1, cancelled=lambda: next(answers, True))
    assert stopped.lower_bound <= solve(problem, iterations=5000, threads=1).cost + 1e-6 or stopped.evaluation.missed


@pytest.mark.parametrize("seed", range(160))
def test_the_quick_bounds_are_true(seed):
    days = [plain(seed, 5, 1 + seed % 3), awkward(seed), backlog(seed, 6, 1 + seed % 3), hourly(seed)]
    problem = Problem.from_dict(days[seed % 4])
    day, (missed, cost) = build_day(problem), brute_force(problem)
    bound = max(quick_bound(day), capacity_bound(day, Budget()).bound)
    assert bound <= cost + day.offset + missed * day.miss_cost + 1e-6


def test_the_crews_minutes_bound_a_full_day_better_than_its_jobs_do_apart():
    day = build_day(Problem.from_dict(full(1, 200, 10)))
    assert capacity_bound(day, Budget()).bound > 1.2 * quick_bound(day)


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
