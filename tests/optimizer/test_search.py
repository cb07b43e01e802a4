import math
import random

import pytest

from optimizer import Crew, Problem, ProblemError, evaluate, read, solve
from optimizer.budget import Budget
from optimizer.compiled.day import build_day
from optimizer.search.archive import empty_archive
from optimizer.search.days import days_of
from optimizer.search.recombine import recombined
from tests.optimizer.days import UNHURRIED, awkward, brute_force, full, hourly, plain
from tests.shared import published_costs


@pytest.mark.parametrize("seed", range(200))
def test_it_finds_the_best_plan_of_a_tiny_day(seed):
    problem = Problem.from_dict(awkward(seed))
    assert solve(problem, iterations=3000, seed=seed, threads=1).evaluation.rank == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("seed", range(100))
def test_it_finds_the_best_plan_of_a_tiny_day_hour_by_hour(seed):
    problem = Problem.from_dict(hourly(seed))
    assert solve(problem, iterations=3000, seed=seed, threads=1).evaluation.rank == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("iterations", [1, 50, 5000])
def test_however_soon_a_full_day_is_stopped_nobody_is_late(iterations):
    problem = Problem.from_dict(full(1, 50, 4))
    first, result = (solve(problem, iterations=count, threads=2) for count in (0, iterations))
    assert max(route.end for route in result.evaluation.schedules) <= 480 + 1e-6
    assert result.cost <= first.cost


def test_the_best_plan_is_put_together_from_routes_of_different_plans():
    day, archive = build_day(Problem.from_dict(full(1, 70, 2))), empty_archive(True)
    day.jobs.defer = 100
    routes = [(0, [0, 69], 10), (1, [69, 2, 3], 20), (0, [1, 2], 30), (0, [68, 0], 40), (1, [1], 5)]
    for index, (crew, jobs, cost) in enumerate(routes):
        archive.entries[index], archive.jobs[index, : len(jobs)] = (0, cost, crew, len(jobs)), jobs
    assert recombined(day, archive, 65 * 100 + 61, Budget()) == [[68, 0], [69, 2, 3]]
    assert recombined(day, archive, 65 * 100 + 60, Budget()) is None


def test_it_reaches_the_published_optimum_of_each_real_rio_day():
    for path, _, cost in published_costs("rio"):
        assert solve(read(path), iterations=2000, threads=1).cost == pytest.approx(cost, abs=0.011)


@pytest.mark.parametrize("threads", [1, 3])
def test_an_iteration_limit_gives_the_same_plan_for_the_same_seed(threads):
    problem = Problem.from_dict(plain(1, 150, 5))
    first, again, other = (solve(problem, iterations=150, seed=seed, threads=threads).routes for seed in (7, 7, 8))
    assert first == again != other


def test_the_result_is_never_worse_than_its_warm_start():
    problem = Problem.from_dict(plain(2, 80, 4))
    good = solve(problem, iterations=3000)
    assert solve(problem, iterations=5, warm_start=good.routes).cost <= good.cost < solve(problem, iterations=5).cost


@pytest.mark.parametrize("seed", range(30))
def test_a_warm_start_that_breaks_rules_is_mended(seed):
    problem = Problem.from_dict(awkward(seed, 12, 2))
    result = solve(problem, iterations=0, warm_start={"c0": [job.id for job in problem.jobs]})
    assert evaluate(problem, result.routes).feasible


@pytest.mark.parametrize("method", ["ils", "exact"])
def test_progress_is_reported_and_can_cancel(method):
    problem, seen = Problem.from_dict(awkward(3, 150, 6)), []
    result = solve(problem, method, time_limit=UNHURRIED, on_progress=seen.append, cancelled=lambda: len(seen) >= 3)
    costs = [progress.cost for progress in seen]
    assert len(costs) >= 3
    assert evaluate(problem, result.routes).feasible
    assert all(0 <= progress.fraction < 1 for progress in seen)


def test_the_reported_cost_is_the_best_plans():
    problem, seen = Problem.from_dict(awkward(5, 4, 1)), []
    result = solve(problem, time_limit=UNHURRIED, on_progress=seen.append, cancelled=lambda: len(seen) >= 3)
    assert seen[-1].cost == pytest.approx(result.cost)


def test_with_no_time_at_all_every_job_still_gets_a_place():
    assert not solve(Problem.from_dict(plain(3, 300, 10)), time_limit=0).unassigned


@pytest.mark.parametrize("method", ["ils", "exact", "paper-ils", "ym2"])
@pytest.mark.parametrize(("jobs", "crews", "status"), [(0, 2, "optimal"), (2, 0, "incomplete"), (0, 0, "optimal")])
def test_a_day_with_no_jobs_or_no_crews_is_no_error(method, jobs, crews, status):
    result = solve(Problem.from_dict(plain(1, jobs, crews, weighted=False)), method, time_limit=5)
    assert (result.status, result.cost, len(result.unassigned)) == (status, 0, jobs)


@pytest.mark.parametrize("wrong", [{"method": "magic"}, {"time_limit": -1}, {"threads": 0}, {"iterations": -1}])
def test_a_wrong_argument_is_refused_by_name(wrong):
    with pytest.raises(ProblemError, match=next(iter(wrong))):
        solve(Problem.from_dict(plain(1, 3, 1)), **wrong)


@pytest.mark.parametrize(
    ("job", "cause", "words"),
    [
        ({"skills": {"optics": 2}}, "skill", "nobody on duty has this skill: optics level 2"),
        ({"crew": "gone"}, "pin", "gone, who is not on duty"),
        ({"crew": "van", "skills": {"optics": 2}}, "pin", "lacks this skill"),
        ({"place": 2}, "no_road", "no road"),
        ({"deadline": 5}, "deadline", "deadline"),
        ({"service": 95}, "shift", "any shift"),
        ({"service": 50, "defer_cost": 500}, "no_room", "does not fit today"),
    ],
)
def test_a_job_left_out_has_a_reason_and_does_not_fail_the_plan(job, cause, words):
    data = {
        "travel": [[0, 10, None], [10, 0, None], [None, None, 0]],
        "crews": [{"id": "van", "start": 0, "shift": [0, 100], "skills": {"optics": 1}}],
        "jobs": [{"id": "easy", "place": 1, "service": 60}, {"id": "hard", "place": 1} | job],
    }
    result = solve(Problem.from_dict(data), iterations=100).to_dict()
    (left,) = result["unassigned"]
    assert (result["routes"][0]["jobs"], left["job"], left["cause"]) == (["easy"], "hard", cause)
    assert words in left["reason"]
    assert result["status"] == ("feasible" if "defer_cost" in job else "incomplete")


class TestManyDays:
    """Five days of two crews, and more jobs than are searched at once. The second crew of each day has a skill."""

    @pytest.fixture
    def week(self):
        draw = random.Random(5)
        points = [(draw.uniform(0, 30), draw.uniform(0, 30)) for _ in range(141)]
        crews = [
            {"id": f"{van}/{day}", "start": 0, "end": 0, "shift": [1440 * day, 1440 * day + 480], "skills": {"a": van}}
            for day in range(5)
            for van in (0, 1)
        ]
        jobs = [
            {"id": place, "place": place, "service": 20, "weight": (weight := draw.uniform(0.2, 3))}
            | {"defer_cost": 10_000 * weight, "skills": {"a": int(place % 5 == 0)}}
            for place in range(1, 141)
        ]
        jobs[0] |= {"release": 3000}
        jobs[1] |= {"weight": 0.01, "deadline": 400, "defer_cost": 1e6}
        travel = [[math.dist(one, other) for other in points] for one in points]
        return Problem.from_dict({"travel": travel, "crews": crews, "jobs": jobs})

    def test_crews_are_sorted_into_days_also_where_a_night_shift_runs_on(self, week):
        assert list(map(len, days_of(week.crews))) == [2] * 5
        round_the_clock = [
            Crew(number, 0, shift_start=480 * number, shift_end=480 * number + 480) for number in range(6)
        ]
        assert list(map(len, days_of(round_the_clock))) == [3, 3]

    def test_they_are_searched_in_turn_with_every_rule_kept_and_the_same_result_for_a_seed(self, week):
        reports = []
        result = solve(week, iterations=3000, threads=1, on_progress=reports.append)
        days = {job: int(crew[-1]) for crew, jobs in result.routes.items() for job in jobs}
        assert (result.evaluation.feasible, len(days), days[2], days[1] >= 2) == (True, 140, 0, True)
        assert result.routes == solve(week, iterations=3000, threads=1).routes
        assert result.cost < 0.97 * solve(week, iterations=0).cost
        assert reports

    def test_a_cancelled_search_still_gives_a_plan_and_a_warm_start_is_never_lost(self, week):
        assert solve(week, time_limit=60, cancelled=lambda: True).evaluation.feasible
        good = solve(week, iterations=3000, threads=1)
        assert solve(week, iterations=5, warm_start=good.routes).cost <= good.cost
