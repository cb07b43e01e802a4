"""From a draft to a plan, and back."""

import numpy as np

from optimizer.campaign.parts import Plan, Team
from optimizer.campaign.problem import Campaign
from optimizer.campaign.search.draft import OUTSOURCED, Draft, empty_draft
from optimizer.campaign.search.teams import dismiss_spare, give, join, open_team
from optimizer.campaign.search.timing import close_gaps
from optimizer.campaign.search.works import Indices, Works
from optimizer.parts import Id


def compact(works: Works, draft: Draft) -> Indices:
    """Closes the gaps in each day. Returns the placed tasks in the order of their starts."""
    placed = np.flatnonzero(draft.spots.team >= 0)
    by_start = placed[np.lexsort((placed, works.tasks.minutes[placed], draft.spots.start[placed]))]
    close_gaps(works, draft, by_start, np.zeros(len(draft.teams), np.int64))
    return by_start


def plan_of(campaign: Campaign, works: Works, draft: Draft) -> Plan:
    starts: dict[int, dict[Id, int]] = {}
    for task in compact(works, draft).tolist():
        spot = draft.spots[task]
        morning = draft.teams[spot.team].day * works.day_minutes
        starts.setdefault(spot.team, {})[campaign.ordered[task].id] = int(spot.start - morning)
    teams = []
    for team, tasks in starts.items():
        members = np.flatnonzero(draft.seats.team[day := int(draft.teams[team].day)] == team)
        teams.append(Team(day + 1, tuple(campaign.technicians[person].id for person in members), tasks))
    outside = {campaign.ordered[task].id for task in np.flatnonzero(draft.spots.team == OUTSOURCED)}
    in_turn = sorted(teams, key=lambda team: team.day)
    return Plan(tuple(in_turn), tuple(task.id for task in campaign.tasks if task.id in outside))


def draft_of(campaign: Campaign, works: Works, plan: Plan) -> Draft:
    draft = empty_draft(works)
    tasks = {task.id: number for number, task in enumerate(campaign.ordered)}
    people = {person.id: number for number, person in enumerate(campaign.technicians)}
    for given in plan.teams:
        team = open_team(draft, given.day - 1)
        for person in given.technicians:
            join(works, draft, people[person], team)
        for task, start in given.starts.items():
            give(works, draft, tasks[task], team)
            draft.spots[tasks[task]].start = (given.day - 1) * works.day_minutes + start
        dismiss_spare(works, draft, team)
    outside = [tasks[task] for task in plan.outsourced]
    draft.spots.team[outside], draft.tally.spent = OUTSOURCED, works.tasks.price[outside].sum()
    return draft
