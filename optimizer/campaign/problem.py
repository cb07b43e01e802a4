"""A campaign, validated once and then frozen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, islice
from typing import Any

from optimizer.campaign.mapping import dump_task, dump_technician, load
from optimizer.campaign.obstacles import beyond_us, in_order
from optimizer.campaign.parts import Task, Technician
from optimizer.parts import Id


@dataclass(frozen=True, eq=False)
class Campaign:
    """Build one with `from_dict` or `read`, which check its fields."""

    day_minutes: int
    technicians: tuple[Technician, ...]
    tasks: tuple[Task, ...]
    budget: float = 0.0
    priority_weights: tuple[float, ...] = (1.0,)
    ordered: tuple[Task, ...] = field(init=False)  # each after all that it waits for
    beyond_us: frozenset[Id] = field(init=False)  # what has to be outsourced

    def __post_init__(self) -> None:
        ordered = in_order(self.tasks)
        object.__setattr__(self, "ordered", ordered)
        object.__setattr__(self, "beyond_us", beyond_us(ordered, self.technicians, self.day_minutes, self.budget))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Campaign:
        return cls(**load(data))

    def to_dict(self) -> dict[str, Any]:
        return {
            "day_minutes": self.day_minutes,
            "budget": self.budget,
            "priority_weights": list(self.priority_weights),
            "technicians": [dump_technician(person) for person in self.technicians],
            "tasks": [dump_task(task) for task in self.tasks],
        }

    @cached_property
    def task_by_id(self) -> Mapping[Id, Task]:
        return {task.id: task for task in self.tasks}

    @cached_property
    def horizon(self) -> int:
        """Days enough for a best plan: it leaves no day empty on which all are in, or later work could move there."""
        off = frozenset[int]().union(*(person.days_off for person in self.technicians))
        return next(islice((day for day in count(1) if day not in off), len(self.tasks), None))

    @property
    def overall(self) -> int:
        """The group of all tasks. The groups before it are the priorities that have a weight of their own."""
        return len(self.priority_weights) - 1

    def group(self, task: Task) -> int:
        return self.overall if task.priority is None else min(task.priority - 1, self.overall)

    def group_ends(self, ends: Mapping[Id, int]) -> tuple[int, ...]:
        """When each group ends, if these tasks end at these minutes."""
        last = [0] * self.overall + [max(ends.values(), default=0)]
        for task, end in ends.items():
            group = self.group(self.task_by_id[task])
            last[group] = max(last[group], end)
        return tuple(last)

    def cost(self, group_ends: tuple[int, ...]) -> float:
        *urgent, overall = (weight * end for weight, end in zip(self.priority_weights, group_ends, strict=True))
        return sum(urgent, overall)
