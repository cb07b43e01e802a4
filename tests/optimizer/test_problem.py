import re

import numpy as np
import pytest

from optimizer import Problem, ProblemError
from tests.optimizer.days import awkward


def day(**changes):
    return {"travel": [[0, 5], [5, 0]], "crews": [{"id": "a", "start": 0}], "jobs": [{"id": "x", "place": 1}]} | changes


def job(**fields):
    return day(jobs=[{"id": "x", "place": 1} | fields])


def crew(**fields):
    return day(crews=[{"id": "a", "start": 0} | fields])


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (day(travel=[[0, 5], [5]]), "travel[1]"),
        (day(travel=[[0, float("nan")], [5, 0]]), "travel[0][1]"),
        (day(travel=[[0, 5], [-1, 0]]), "travel[1][0]"),
        (day(travel=[[0, "5"], [5, 0]]), "travel[0][1]"),
        (day(travel=[[0, True], [5, 0]]), "travel[0][1]"),
        (day(travel=[[0, 10**400], [5, 0]]), "travel[0][1]"),
        (day(travel=None), "travel is missing"),
        (day(jobs={}), "jobs must be a list"),
        (day(jobs=[3]), "jobs[0] must be an object"),
        (day(jobs=[{"id": "x", "place": 1}] * 2), "id 'x' is used 2 times"),
        (day(crews=[{"id": 1, "start": 0}] * 2), "crews: the id 1"),
        (day(jobs=[{"id": n, "place": 1} for n in range(5001)]), "jobs has 5,001"),
        (job(service=-1), "jobs[0].service"),
        (job(weight=float("inf")), "jobs[0].weight"),
        (job(place=2), "jobs[0].place"),
        (job(place=0.5), "jobs[0].place"),
        (job(id=None), "jobs[0].id"),
        (job(defer_cost="much"), "jobs[0].defer_cost"),
        (job(skills={"optics": "high"}), "jobs[0].skills.optics"),
        (crew(shift=[10, 5]), "crews[0].shift"),
        (crew(end=-1), "crews[0].end"),
        (crew(**{"break": {"minutes": 30}}), "crews[0].break.window"),
        ([], "problem must be an object"),
    ],
)
def test_a_malformed_problem_is_refused_by_field(data, named):
    with pytest.raises(ProblemError, match=re.escape(named)):
        Problem.from_dict(data)


def test_a_null_field_is_an_absent_one():
    nulls = dict.fromkeys(["weight", "service", "release", "due", "deadline", "skills", "crew", "defer_cost"])
    assert Problem.from_dict(job(**nulls)).jobs == Problem.from_dict(day()).jobs


def test_a_problem_is_not_changed_by_later_edits_to_its_input():
    travel = np.array([[0.0, 5], [5, 0]])
    problem = Problem.from_dict(day(travel=travel))
    travel[0, 1] = 99
    assert problem.travel[0, 1] == 5
    assert not problem.travel.flags.writeable


@pytest.mark.parametrize("seed", range(20))
def test_a_problem_survives_its_json_form(seed):
    problem = Problem.from_dict(awkward(seed))
    again = Problem.from_dict(problem.to_dict())
    assert (again.crews, again.jobs, again.travel.tolist()) == (problem.crews, problem.jobs, problem.travel.tolist())
