"""A campaign as arrays, for compiled code. Tasks are numbered so that each comes after all that it waits for."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.campaign.parts import Task, units
from optimizer.campaign.problem import Campaign
from optimizer.compiled.jit import Records, layout, records
from optimizer.compiled.pointer import by_pointer

UNSELLABLE = -1  # the price of a task that cannot be outsourced
KIN = 24  # how many tasks with like needs each one knows of

Indices = NDArray[np.int64]

# `links[earlier:later]` are the tasks that it waits for, and `links[later:links_end]` those that wait for it.
TASK = layout(
    minutes=np.int64,
    price=np.int64,
    group=np.int64,
    soonest=np.int64,  # that it can end
    earlier=np.int64,
    later=np.int64,
    links_end=np.int64,
    needs=np.int64,
    needs_end=np.int64,
)
NEED = layout(talent=np.int32, people=np.int32)


@by_pointer
class Works(NamedTuple):
    """A *talent* is a skill at a level that some task asks for."""

    tasks: Records
    links: Indices
    needs: Records
    talents: NDArray[np.int16]  # 1 where a technician (row) has one; a last row, for nobody, has none
    present: NDArray[np.bool_]  # by day from 0, and technician
    kin: Indices
    day_minutes: int
    budget: int


def build_works(campaign: Campaign) -> Works:
    people, ordered = campaign.technicians, campaign.ordered
    asked = sorted({(need.skill, need.level) for task in ordered for need in task.needs})
    talents = np.zeros((len(people) + 1, len(asked)), np.int16)
    present = np.ones((campaign.horizon, len(people)), np.bool_)
    for row, person in enumerate(people):
        talents[row] = [person.has(*talent) for talent in asked]
        present[[day - 1 for day in person.days_off if 1 <= day <= len(present)], row] = False
    demand, column = np.zeros((len(ordered), len(asked)), np.int64), {talent: at for at, talent in enumerate(asked)}
    for row, task in enumerate(ordered):
        for skill, level, count in task.needs:
            demand[row, column[skill, level]] = max(demand[row, column[skill, level]], min(count, len(people) + 1))
    tasks = records(len(ordered), TASK)
    tasks.minutes, tasks.group = [task.minutes for task in ordered], [campaign.group(task) for task in ordered]
    tasks.price = [_price(task, campaign.budget) for task in ordered]
    links, needs = _link(tasks, ordered), _list_needs(tasks, demand)
    works = Works(tasks, links, needs, talents, present, _kin(demand), campaign.day_minutes, units(campaign.budget))
    _find_soonest(works, demand)
    return works


def earlier_of(works: Works, task: int) -> list[int]:
    return list(works.links[works.tasks[task].earlier : works.tasks[task].later].tolist())


def later_of(works: Works, task: int) -> list[int]:
    return list(works.links[works.tasks[task].later : works.tasks[task].links_end].tolist())


def _price(task: Task, budget: float) -> int:
    is_affordable = task.outsource_cost is not None and units(task.outsource_cost) <= units(budget)
    return units(task.outsource_cost or 0) if is_affordable else UNSELLABLE


def _link(tasks: Records, ordered: tuple[Task, ...]) -> Indices:
    number = {task.id: at for at, task in enumerate(ordered)}
    earlier = [[number[name] for name in task.after] for task in ordered]
    later: list[list[int]] = [[] for _ in ordered]
    for task, awaited in enumerate(earlier):
        for other in awaited:
            later[other].append(task)
    links: list[int] = []
    for task, before, after in zip(tasks, earlier, later, strict=True):
        task.earlier, task.later = len(links), len(links) + len(before)
        links += before + after
        task.links_end = len(links)
    return np.array(links, np.int64)


def _list_needs(tasks: Records, demand: Indices) -> Records:
    needs, counts = records(int(np.count_nonzero(demand)), NEED), np.count_nonzero(demand, axis=1)
    needs.talent, needs.people = demand.nonzero()[1], demand[demand > 0]
    tasks.needs_end = counts.cumsum()
    tasks.needs = tasks.needs_end - counts
    return needs


def _kin(demand: Indices) -> Indices:
    points = demand.astype(np.float32)
    apart = (points**2).sum(axis=1) - 2 * points @ points.T  # the squared distance, less a constant of each row
    apart += np.random.default_rng(0).random(apart.shape, np.float32)  # or all that are alike would know the same few
    count = min(KIN, len(points))
    return np.ascontiguousarray(np.argpartition(apart, count - 1, axis=1)[:, :count])


def _find_soonest(works: Works, demand: Indices) -> None:
    """As if each task had everyone who is in. One that no team can do ends after the last day."""
    length, on_hand = works.day_minutes, works.present.astype(np.int64) @ works.talents[:-1]
    for number, task in enumerate(works.tasks):
        ready = max((works.tasks[other].soonest for other in earlier_of(works, number)), default=0)
        task.soonest = len(on_hand) * length + 1
        for day in range(max(0, ready - 1) // length, len(on_hand)):
            end = max(ready, day * length) + task.minutes
            if end <= (day + 1) * length and (on_hand[day] >= demand[number]).all():
                task.soonest = end
                break
