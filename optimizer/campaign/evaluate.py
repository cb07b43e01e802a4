"""The one evaluator of campaigns: it prices any plan, whoever made it, and lists the rules that it breaks."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import inf

from optimizer.campaign.parts import Plan, Team, units
from optimizer.campaign.problem import Campaign
from optimizer.errors import ProblemError
from optimizer.parts import Id


@dataclass(frozen=True)
class Evaluation:
    cost: float
    ends: tuple[int, ...]  # the minute at which each weighted priority ends, and last all tasks
    spent: float  # on outsourcing
    violations: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations


def evaluate(campaign: Campaign, plan: Plan) -> Evaluation:
    tasks, people = campaign.task_by_id, {person.id for person in campaign.technicians}
    listed = Counter([*(task for team in plan.teams for task in team.starts), *plan.outsourced])
    working = Counter((person, team.day) for team in plan.teams for person in team.technicians)
    if unknown := [*(listed.keys() - tasks.keys()), *({person for person, _ in working} - people)]:
        raise ProblemError(f"the plan names {unknown[0]!r}, which is not in the campaign")
    starts = {
        task: (team.day - 1) * campaign.day_minutes + start
        for team in plan.teams
        for task, start in team.starts.items()
    }
    ends = {task: start + tasks[task].minutes for task, start in starts.items()}
    violations = (
        *(f"{task!r} is in the plan {listed[task]} times" for task in tasks if listed[task] != 1),
        *(f"{person!r} is in {teams} teams on day {day}" for (person, day), teams in working.items() if teams > 1),
        *(broken for team in plan.teams for broken in _of_team(campaign, team)),
        *_of_order(campaign, starts, ends),
        *_of_outsourcing(campaign, plan),
    )
    group_ends, spent = campaign.group_ends(ends), sum(tasks[task].outsource_cost or 0 for task in plan.outsourced)
    return Evaluation(campaign.cost(group_ends), group_ends, spent, violations)


def _of_team(campaign: Campaign, team: Team) -> Iterator[str]:
    members, free = [person for person in campaign.technicians if person.id in team.technicians], 0
    if team.day < 1:
        yield f"day {team.day} is before the first"
    yield from (f"{person.id!r} is off on day {team.day}" for person in members if team.day in person.days_off)
    for name, start in sorted(team.starts.items(), key=lambda entry: entry[1]):
        task = campaign.task_by_id[name]
        if start < free:
            yield f"{name!r} starts before its team is free"
        if (free := start + task.minutes) > campaign.day_minutes:
            yield f"{name!r} ends after its day"
        for need in task.needs:
            if lacking := need.lacking(members):
                yield f"{name!r} needs {lacking} more with {need.skill!r} at level {need.level:g}"


def _of_order(campaign: Campaign, starts: Mapping[Id, int], ends: Mapping[Id, int]) -> Iterator[str]:
    for task, start in starts.items():
        for earlier in campaign.task_by_id[task].after:
            if ends.get(earlier, inf) > start:
                yield f"{task!r} starts before {earlier!r} is done by a team"


def _of_outsourcing(campaign: Campaign, plan: Plan) -> Iterator[str]:
    prices = {task: campaign.task_by_id[task].outsource_cost for task in plan.outsourced}
    yield from (f"{task!r} cannot be outsourced" for task, price in prices.items() if price is None)
    if sum(units(price or 0) for price in prices.values()) > units(campaign.budget):
        yield "outsourcing passes the budget"
