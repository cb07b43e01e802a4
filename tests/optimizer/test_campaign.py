import json
from copy import deepcopy

import pytest

from optimizer import ProblemError
from optimizer.__main__ import main
from optimizer.campaign import Campaign, Plan, Team, evaluate, read, solve
from tests.optimizer.campaigns import awkward, brute_force
from tests.optimizer.days import UNHURRIED
from tests.shared import shared

CIVIL, POWER = ({"skill": skill, "level": 1, "count": count} for skill, count in (("civil", 2), ("power", 1)))
SITE = {
    "day_minutes": 480,
    "budget": 0,
    "priority_weights": [10, 1],
    "technicians": [
        {"id": "a", "skills": {"civil": 2}},
        {"id": "b", "skills": {"civil": 1, "power": 1}, "days_off": [2]},
    ],
    "tasks": [
        {"id": "pole", "minutes": 300, "priority": 1, "needs": [CIVIL], "outsource_cost": 900},
        {"id": "cable", "minutes": 240, "after": ["pole"], "needs": [POWER], "outsource_cost": 500},
    ],
}
POLE, CABLE = Team(1, ("a", "b"), {"pole": 0}), Team(3, ("b",), {"cable": 0})


def site(pole=None, cable=None, **fields):
    data = deepcopy(SITE) | fields
    data["tasks"] = [task | (change or {}) for task, change in zip(data["tasks"], (pole, cable), strict=True)]
    return Campaign.from_dict(data)


@pytest.mark.parametrize(
    ("budget", "cost", "outsourced"),
    [(0, 10 * 300 + 2 * 480 + 240, []), (900, 11 * 300, ["cable"]), (1400, 0, ["pole", "cable"])],
)
def test_a_site_that_can_be_worked_out_by_hand(budget, cost, outsourced):
    found = solve(site(budget=budget), time_limit=UNHURRIED, threads=1).to_dict()
    assert (found["status"], found["cost"], found["outsourced"]) == ("optimal", cost, outsourced)
    assert evaluate(site(budget=budget), Plan.from_dict(found)).cost == cost


@pytest.mark.parametrize(
    ("plan", "broken"),
    [
        (Plan((POLE,)), "'cable' is in the plan 0 times"),
        (Plan((POLE, Team(2, ("b",), {"cable": 0}))), "'b' is off on day 2"),
        (Plan((Team(1, ("a",), {"pole": 0}), CABLE)), "'pole' needs 1 more with 'civil' at level 1"),
        (Plan((Team(1, ("a", "b"), {"pole": 0, "cable": 300}),)), "'cable' ends after its day"),
        (Plan((Team(1, ("a", "b"), {"pole": 0, "cable": 200}),)), "'cable' starts before its team is free"),
        (Plan((POLE, Team(1, ("b",), {"cable": 0}))), "'b' is in 2 teams on day 1"),
        (Plan((CABLE,), ("pole",)), "'cable' starts before 'pole' is done by a team"),
        (Plan((POLE,), ("cable",)), "outsourcing passes the budget"),
    ],
)
def test_the_evaluator_names_each_broken_rule(plan, broken):
    assert evaluate(site(), Plan((POLE, CABLE))).feasible
    assert broken in evaluate(site(), plan).violations


@pytest.mark.parametrize("seed", range(80))
def test_the_search_and_the_model_each_reach_what_brute_force_does(seed):
    campaign, best = Campaign.from_dict(data := awkward(seed)), brute_force(data)
    searched = solve(campaign, "search", iterations=1500, threads=1)
    proven = solve(campaign, "exact", iterations=0, time_limit=UNHURRIED, threads=1)  # so the model must find it
    assert (searched.cost, proven.cost, proven.status) == (best, best, "optimal")
    assert searched.lower_bound <= best


@pytest.mark.parametrize("seed", range(6))
def test_a_bigger_one_repeats_for_its_seed_and_has_a_plan_even_with_no_time(seed):
    campaign = Campaign.from_dict(awkward(seed, 60, 7))
    first, again = (solve(campaign, iterations=300, seed=3, threads=2) for _ in range(2))
    assert first.plan == again.plan
    assert first.cost <= solve(campaign, time_limit=0).cost
    assert solve(campaign, time_limit=UNHURRIED, cancelled=lambda: True).evaluation.feasible


def test_the_json_form_is_read_back():
    assert Campaign.from_dict(site().to_dict()).tasks == site().tasks


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"pole": {"after": ["cable"]}}, "cycle: '(pole|cable)' after '(pole|cable)' after"),
        ({"cable": {"after": ["cable"]}}, "cycle: 'cable' after 'cable'"),
        ({"cable": {"after": ["mast"]}}, "after names 'mast', which is not a task.*cable"),
        ({"cable": {"minutes": 481}}, "no team can do the task 'cable': it is longer than a day.*pass the budget"),
        ({"pole": {"needs": [CIVIL | {"level": 2}]}}, "'pole': it needs 2 with 'civil' at level 2"),
        ({"pole": {"minutes": 481}, "cable": {"outsource_cost": None}, "budget": 5000}, "'cable', which follows it"),
        ({"pole": {"minutes": 1.5}}, "minutes must be a whole number.*pole"),
        ({"pole": {"id": "cable"}, "cable": {"after": []}}, "'cable' is used 2 times"),
        ({"day_minutes": 0}, "day_minutes"),
    ],
)
def test_what_cannot_be_planned_is_refused_by_name(change, named):
    with pytest.raises(ProblemError, match=named):
        site(**change)


def test_what_no_team_can_do_is_outsourced_if_the_budget_allows():
    assert solve(site(cable={"minutes": 481}, budget=500), iterations=50).plan.outsourced == ("cable",)


@pytest.fixture
def roadef(tmp_path):
    files = {
        "instance": "name domains level techs interv abandon\ntiny 1 2 2 2 10\n",
        "tech_list": "tech d1 dispo\n1 2 [ ]\n2 1 [ 1 ]\n",
        "interv_list": "number time preds prio cost d1\n1 60 [ ] 1 50 2 1\n2 30 [ 1 ] 2 10 1 0\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_the_command_reads_a_roadef_folder_and_json(roadef, capsys):
    assert main(["campaign", str(roadef), "--time-limit", str(UNHURRIED)]) == 0
    assert capsys.readouterr().out.splitlines()[1:] == ["day 2, 1 + 2: 1 at 0", "outsourced for 10.00: 2"]
    (file := roadef / "site.json").write_text(json.dumps(SITE))
    assert main(["campaign", str(file), "--iterations", "50", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 4200


def test_a_broken_roadef_file_is_named_with_its_line(roadef, capsys):
    (roadef / "tech_list").write_text("tech d1 dispo\n1 2 [ ]\n2 [ 1 ]\n")
    assert main(["campaign", str(roadef / "instance")]) == 2
    assert "tech_list: line 3" in capsys.readouterr().err


@pytest.mark.parametrize(("name", "best"), [("A1", 2340), ("A3", 11880)])
def test_it_reaches_the_best_known_of_the_small_published_cases(name, best):
    assert solve(read(shared(f"benchmarks/roadef/{name}")), iterations=5000, threads=1).cost == best
