"""The model of Cordeau, Laporte, Pasin and Ropke on CP-SAT. Numbers are those of Lechmann's review, section 6.2.

Where the review switches a constraint off with a big M, this uses CP-SAT's conditions, which also mends (6.12).
"""

from fractions import Fraction
from itertools import pairwise, product
from math import lcm
from typing import Any

from ortools.sat.python import cp_model

from optimizer.budget import Options
from optimizer.campaign.evaluate import evaluate
from optimizer.campaign.parts import Plan, Task, Team, units
from optimizer.campaign.problem import Campaign

LARGEST_SCALE = 10**6  # by which the weights are made whole


def prove(campaign: Campaign, known: Plan, options: Options) -> tuple[Plan, float]:
    """The best plan that it finds, which may be `known`, and a lower bound."""
    upper = evaluate(campaign, known).cost
    weights = [Fraction(weight).limit_denominator(LARGEST_SCALE) for weight in campaign.priority_weights]
    scale = lcm(*(weight.denominator for weight in weights))
    is_exact = tuple(map(float, weights)) == campaign.priority_weights
    if not is_exact or scale * sum(weights) * campaign.horizon * campaign.day_minutes > 2**53:
        return known, 0.0
    overall = campaign.priority_weights[-1]
    days = min(campaign.horizon, int(upper / overall) // campaign.day_minutes + 1) if overall else campaign.horizon
    model = _Model(campaign, days)
    for task in campaign.tasks:
        if options.budget.spent():
            return known, 0.0
        model.add(task)
    cost = sum(int(weight * scale) * end for weight, end in zip(weights, model.finish(), strict=True))
    model.cp.add(cost <= round(upper * scale) - 1)
    model.cp.minimize(cost)  # (6.1)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = options.threads, options.seed % 2**31
    solver.parameters.max_time_in_seconds = options.budget.remaining
    with options.budget.watched(solver.stop_search):
        status = solver.solve(model.cp)
    if status == cp_model.INFEASIBLE:
        return known, upper
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return known, 0.0
    plan = model.plan(solver)
    return plan, evaluate(campaign, plan).cost if status == cp_model.OPTIMAL else solver.best_objective_bound / scale


class _Model:
    """A task with no needs takes nobody, and so gets a team of its own, numbered 0."""

    def __init__(self, campaign: Campaign, days: int) -> None:
        self.campaign, self.cp, self.days = campaign, cp_model.CpModel(), range(1, days + 1)
        cp, self.last = self.cp, days * campaign.day_minutes
        self.teams = range(1, min(len(campaign.tasks), len(campaign.technicians)) + 1)
        self.start = {task.id: cp.new_int_var(0, self.last, "") for task in campaign.tasks}
        self.out = {task.id: cp.new_bool_var("") for task in campaign.tasks}
        self.does: dict[tuple[int, int], dict[Any, Any]] = {key: {} for key in product(self.days, (0, *self.teams))}
        self.members = {  # (6.7)
            (day, team): {each.id: cp.new_bool_var("") for each in campaign.technicians if day not in each.days_off}
            for day, team in product(self.days, self.teams)
        }
        self.ends = [cp.new_int_var(0, self.last, "") for _ in campaign.priority_weights]

    def add(self, task: Task) -> None:
        cp, campaign, start, out = self.cp, self.campaign, self.start[task.id], self.out[task.id]
        end, choices = start + task.minutes, [out]
        for group in {campaign.group(task), campaign.overall}:
            cp.add(self.ends[group] >= end).only_enforce_if(~out)  # (6.2) and (6.3)
        for earlier in task.after:
            cp.add_implication(self.out[earlier], out)  # (6.5)
            cp.add(self.start[earlier] + campaign.task_by_id[earlier].minutes <= start).only_enforce_if(~out)  # (6.10)
        for day, team in product(self.days, self.teams if task.needs else [0]):
            choices.append(chosen := self.does[day, team].setdefault(task.id, cp.new_bool_var("")))
            cp.add(start >= (day - 1) * campaign.day_minutes).only_enforce_if(chosen)  # (6.11)
            cp.add(end <= day * campaign.day_minutes).only_enforce_if(chosen)  # (6.12)
            for skill, level, people in task.needs:
                able = (each.id for each in campaign.technicians if each.has(skill, level))
                cp.add(sum(self.members[day, team].get(each, 0) for each in able) >= people * chosen)  # (6.9)
        cp.add_exactly_one(choices)  # (6.8)
        if task.outsource_cost is None or units(task.outsource_cost) > units(campaign.budget):
            cp.add(out == 0)

    def finish(self) -> list[cp_model.IntVar]:
        """Adds what binds the tasks together. Returns when each group ends."""
        cp, tasks = self.cp, self.campaign.task_by_id
        prices = {
            name: min(units(task.outsource_cost or 0), units(self.campaign.budget)) for name, task in tasks.items()
        }
        cp.add(sum(price * self.out[name] for name, price in prices.items()) <= units(self.campaign.budget))  # (6.4)
        for day, person in product(self.days, self.campaign.technicians):
            if day not in person.days_off:
                cp.add_at_most_one(self.members[day, team][person.id] for team in self.teams)  # (6.6)
        for day, team in self.members:
            cp.add_no_overlap(  # (6.13) and (6.14)
                cp.new_optional_fixed_size_interval_var(self.start[name], tasks[name].minutes, chosen, "")
                for name, chosen in self.does[day, team].items()
            )
        for day, (one, other) in product(self.days, pairwise(self.teams)):  # a day's teams are alike, so sort them
            cp.add(sum(self.does[day, one].values()) >= sum(self.does[day, other].values()))
        return self.ends

    def plan(self, solver: cp_model.CpSolver) -> Plan:
        teams = []
        for (day, team), tasks in self.does.items():
            morning = (day - 1) * self.campaign.day_minutes
            starts = {name: solver.value(self.start[name]) - morning for name in tasks if solver.value(tasks[name])}
            if not team:
                teams += [Team(day, (), {name: start}) for name, start in starts.items()]
            elif starts:
                members = self.members[day, team]
                teams.append(Team(day, tuple(name for name in members if solver.value(members[name])), starts))
        return Plan(tuple(teams), tuple(name for name, out in self.out.items() if solver.value(out)))
