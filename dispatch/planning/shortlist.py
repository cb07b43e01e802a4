"""Which of a region's tasks a day's plan may choose from, and what each is worth. However many are due, few get in."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from dispatch.models import Camera, Stop
from dispatch.models.fields import Position, RepairKey, task_key
from dispatch.money.calendar import MINUTE
from dispatch.money.duties import Task, open_tasks, put_off_until
from dispatch.planning.crews import CrewState
from dispatch.planning.facts import Facts
from dispatch.planning.repairs import Repair
from dispatch.travel import straight_minutes
from dispatch.work.activity import Activity
from dispatch.work.progress import last_nights
from dispatch.work.roster import Skills

EARLY, EARLY_IF_THERE = 1 / 4, 1 / 2  # of its interval: by how much a task may be done before it is due
LEAST_WORTH, FULL_WORTH, LAST_CHANCE = 30, 180, 600  # minutes of driving
CHOICE = 2  # times as many tasks as the idle time could hold
MOST = 200
USUAL_DRIVE = 10  # minutes to a stop, for guessing at the idle time


@dataclass(frozen=True)
class Candidate:
    task: Task
    camera: Camera
    skills: Skills
    worth: float


def shortlist(
    facts: Facts, activity: Activity, crews: Sequence[CrewState], repairs: Sequence[Repair]
) -> list[Candidate]:
    """Those at broken cameras, those that the published plan has, and the worthiest near where the vans will be."""
    region, day = facts.region, activity.day
    crews = [state for state in crews if not state.workday.call_out_cost]
    if not crews or not (tasks := open_tasks(region)):
        return []
    skills = {routine.pk: routine.levels for routine in region.routines.filter(active=True)}
    following = facts.calendar.next_working_day(day)
    able = {pk for pk, needed in skills.items() if any(_has(state, needed) for state in crews)}
    barred = put_off_until(region, day).keys() | activity.under_way.keys() | last_nights(activity).keys()
    tasks = [task for task in tasks if task.routine.pk in able and task.key not in barred]
    worths = {task.key: worth for task in tasks if (worth := _worth(task, day, following)) is not None}
    broken, planned = {repair.key[0] for repair in repairs}, _planned(activity)
    tasks = [task for task in tasks if task.key in worths]
    sure = [task for task in tasks if task.camera in broken or task.key in planned]
    others = [task for task in tasks if worths[task.key] and not (task.camera in broken or task.key in planned)]
    anchors = [*(state.position for state in crews), *(repair.position for repair in repairs)]
    chosen = sure + _best(facts, others, worths, anchors, CHOICE * _idle_minutes(crews, repairs))
    cameras = region.cameras.in_bulk({task.camera for task in chosen})
    return [Candidate(task, cameras[task.camera], skills[task.routine.pk], worths[task.key]) for task in chosen]


def _worth(task: Task, day: date, following: date) -> float | None:
    """None if it is too early, and 0 if it is too early for a drive. `following` is the next working day."""
    if task.last_done and task.last_done >= day:
        return None
    if task.due < following:
        return LAST_CHANCE + min(max(0, (day - task.due).days), LAST_CHANCE)
    left = (task.due - day).days / task.routine.every_days
    if left <= EARLY:
        return round(LEAST_WORTH + (FULL_WORTH - LEAST_WORTH) * (1 - left / EARLY) ** 2, 1)
    if task.is_of_first_round:
        return LEAST_WORTH
    return 0.0 if left <= EARLY_IF_THERE else None


def _best(
    facts: Facts, tasks: Sequence[Task], worths: dict[RepairKey, float], anchors: Sequence[Position], minutes: float
) -> list[Task]:
    if not tasks or minutes <= 0:
        return []
    rows = facts.region.cameras.filter(active=True).order_by().values_list("pk", "latitude", "longitude")
    positions = {pk: (latitude, longitude) for pk, latitude, longitude in rows}
    near = list(dict.fromkeys(anchors))[:MOST]
    drives = straight_minutes(facts.region, near, [positions[task.camera] for task in tasks]).min(axis=0)
    order = np.argsort(drives - [worths[task.key] for task in tasks], kind="stable")[:MOST]
    taken = np.cumsum([tasks[index].routine.minutes + USUAL_DRIVE for index in order])
    return [tasks[index] for index in order[: np.searchsorted(taken, minutes) + 1]]


def _idle_minutes(crews: Sequence[CrewState], repairs: Sequence[Repair]) -> float:
    """Never less than one shift's, since there may be somebody who has the skill for none of the repairs."""
    shifts = [max(0.0, (state.workday.end - state.free_at) / MINUTE) for state in crews]
    return max(sum(shifts) - sum(repair.minutes + USUAL_DRIVE for repair in repairs), *shifts)


def _has(state: CrewState, needed: Skills) -> bool:
    return all(state.workday.skills.get(name, 0) >= level for name, level in needed.items())


def _planned(activity: Activity) -> Collection[RepairKey]:
    plans = activity.region.plans.filter(date=activity.day, state="published")
    stops = Stop.objects.filter(route__plan__in=plans, routine__isnull=False)
    return {task_key(*ids) for ids in stops.values_list("camera", "routine")}
