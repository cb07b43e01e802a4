"""Figures that change by the hour, and the crews' own costs, on cases that can be worked out by hand."""

import logging

import numpy as np
import pytest

from optimizer import METHODS, Problem, ProblemError, UnsupportedRule, evaluate, solve
from optimizer.steps import Pace
from tests.optimizer.days import UNHURRIED, hourly


def day(crew=(), job=(), **more):
    """A drive of 20 minutes, a repair of 10, and 20 minutes back."""
    return {
        "travel": [[0, 20], [20, 0]],
        "crews": [{"id": "van", "start": 0, "end": 0, **dict(crew)}],
        "jobs": [{"id": "A", "place": 1, "service": 10, **dict(job)}],
        **more,
    }


def route(*parts, **more):
    return evaluate(Problem.from_dict(day(*parts, **more)), {"van": ["A"]}).schedules[0]


def test_a_job_loses_at_each_rate_in_turn_from_its_release():
    assert route({}, {"weight": 2, "release": 5, "weights": [[10, 3], [25, 0], [99, 50]]}).cost == 2 * 5 + 3 * 15


def test_a_drive_changes_pace_as_it_crosses_a_step():
    timed = route(congestion=[[10, 3], [25, 0.5]])
    assert (timed.stops[0].arrival, timed.end) == (10 + 15 + 2.5, 27.5 + 10 + 10)


def test_a_drive_stops_for_the_break_and_goes_on_at_that_hours_pace():
    (stop,) = route({"break": {"window": [0, 5], "minutes": 30}}, congestion=[[30, 2]]).stops
    assert (stop.rest, stop.start) == ((5, 35), 35 + 2 * 15)


def test_driving_is_paid_by_the_free_road_and_overtime_by_the_clock():
    crew = {"shift": [0, 80], "drive_cost": 0.5, "fixed_cost": 7, "overtime": {"minutes": 10, "cost": 3}}
    timed = route(crew, congestion=[[0, 2]])
    assert (timed.feasible, timed.crew_costs, timed.cost) == (True, (20, 7, 30), 50 + 57)
    (broken,) = route(crew, congestion=[[0, 2.1]]).stops[0].violations
    assert (broken.rule, broken.minutes) == ("shift", pytest.approx(4))


@pytest.mark.parametrize(("fixed_cost", "cost"), [(69, 99), (71, 100)])
def test_a_crew_is_sent_only_when_that_pays_and_costs_nothing_otherwise(fixed_cost, cost):
    problem = Problem.from_dict(day({"fixed_cost": fixed_cost}, {"defer_cost": 100}))
    result = solve(problem, "exact", time_limit=UNHURRIED).to_dict()
    assert (result["status"], result["cost"], result["fixed_cost"]) == ("optimal", cost, 69 * (cost == 99))


@pytest.mark.parametrize(("minutes", "cause"), [(0, "shift"), (40, "no_room")])
def test_the_reason_for_leaving_out_counts_rush_hours_and_overtime(minutes, cause):
    data = day({"shift": [0, 60], "overtime": {"minutes": minutes, "cost": 9}}, {"defer_cost": 99}, congestion=[[0, 2]])
    assert solve(Problem.from_dict(data), iterations=50).unassigned[0].cause == cause


def test_many_drives_at_once_take_what_each_does_alone():
    pace, times, drives = Pace(((0, 2), (30, 0.5), (30, 3), (90, 1.5))), np.arange(-20, 120, 7.0), np.arange(20) * 4.0
    arrivals = pace.shifted(times, drives)
    assert arrivals == pytest.approx(list(map(pace.arrival, times, drives)))
    assert pace.shifted(arrivals, -drives) == pytest.approx(times)
    assert pace.between(times, arrivals) == pytest.approx(drives)


@pytest.mark.parametrize("seed", range(5))
def test_the_new_fields_are_written_as_they_were_read(seed, caplog):
    problem = Problem.from_dict(hourly(seed, 5, 3))
    again = Problem.from_dict(problem.to_dict())
    assert (again.jobs, again.crews, again.congestion) == (problem.jobs, problem.crews, problem.congestion)
    assert not caplog.records


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (day(congestion=[[0, 0]]), r"congestion\[0\] must have a value from 0.001"),
        (day(congestion=1.5), "congestion must be a list"),
        (day(job={"weights": [[5, 1], [4, 1]]}), r"jobs\[0\].weights\[1\] is at minute 4.*ascend.*'A'"),
        (day(job={"weights": [[5, -1]]}), r"weights\[0\] must have a value from 0"),
        (day(job={"weights": [1, 2]}), r"weights\[0\] must be \[minute, value\]"),
        (day({"drive_cost": -1}), r"crews\[0\].drive_cost must not be negative"),
        (day({"overtime": 60}), r"crews\[0\].overtime must be an object"),
        (day({"overtime": {"cost": 1}}), "overtime.minutes is missing"),
    ],
)
def test_a_wrong_value_is_refused_by_name(data, words):
    with pytest.raises(ProblemError, match=words):
        Problem.from_dict(data)


def test_a_misspelt_field_is_warned_of_once(caplog):
    data = day({"break": {"window": [0, 9], "minutes": 5, "paid": True}, "note": None}, congestoin=[[0, 2]])
    data["jobs"] = [{"id": number, "place": 1, "wieght": 2} for number in range(3)]
    with caplog.at_level(logging.WARNING, "optimizer"):
        Problem.from_dict(data)
    assert caplog.messages == [
        "problem has the unknown field 'congestoin', which is ignored. Is it 'congestion'?",
        "jobs[0] has the unknown field 'wieght', which is ignored, as in 2 more. Is it 'weight'?",
        "crews[0].break has the unknown field 'paid', which is ignored",
    ]


@pytest.mark.parametrize("method", [name for name in METHODS if name not in ("ils", "exact")])
def test_the_published_methods_refuse_each_new_rule(method):
    crew = {"shift": [0, 99], "drive_cost": 1, "fixed_cost": 1, "overtime": {"minutes": 5, "cost": 1}}
    problem = Problem.from_dict(day(crew, {"weights": [[5, 2]]}, congestion=[[0, 2]]))
    with pytest.raises(
        UnsupportedRule, match="weights that change over time, congestion, drive_cost, fixed_cost, overtime"
    ):
        solve(problem, method)
