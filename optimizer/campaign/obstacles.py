"""What can make a campaign impossible: a cycle of precedences, or a task that no team can do."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from optimizer.campaign.parts import Need, Task, Technician, units
from optimizer.errors import ProblemError
from optimizer.parts import Id


class Cycle(ProblemError):
    def __init__(self, tasks: Sequence[Id]) -> None:
        """Each of `tasks` waits for the next, and the last is the first again."""
        super().__init__(f"tasks wait for each other in a cycle: {' after '.join(map(repr, tasks))}")
        self.tasks = tasks


class Impossible(ProblemError):
    def __init__(self, task: Task, need: Need | None, kept: Id | None) -> None:
        """With no `need` it is too long. `kept` has no price for outsourcing; without one, the budget is too small."""
        why = "it is longer than a day"
        if need:
            why = f"it needs {need.people} with {need.skill!r} at level {need.level:g}, and there are fewer"
        outside = "outsourcing it would pass the budget"
        if kept is not None:
            outside = f"{'it' if kept == task.id else f'{kept!r}, which follows it,'} has no outsource_cost"
        super().__init__(f"no team can do the task {task.id!r}: {why}, and {outside}")
        self.task, self.need, self.kept = task, need, kept


def in_order(tasks: Sequence[Task]) -> tuple[Task, ...]:
    """Each comes after all that it waits for."""
    by_id = {task.id: task for task in tasks}
    try:
        return tuple(by_id[task] for task in TopologicalSorter({task.id: task.after for task in tasks}).static_order())
    except CycleError as error:
        raise Cycle(error.args[1][::-1]) from None


def beyond_us(tasks: Sequence[Task], people: Sequence[Technician], day_minutes: int, budget: float) -> frozenset[Id]:
    """Of tasks in order, those that no team can do and those that follow them. They have to be outsourced."""
    unmet = {need for need in {need for task in tasks for need in task.needs} if need.lacking(people)}
    causes: dict[Id, tuple[Task, Need | None]] = {}
    left = units(budget)
    for task in tasks:
        need = next((need for need in task.needs if need in unmet), None)
        if need or task.minutes > day_minutes:
            causes[task.id] = task, need
        elif inherited := [causes[earlier] for earlier in task.after if earlier in causes]:
            causes[task.id] = inherited[0]
        else:
            continue
        if task.outsource_cost is None:
            raise Impossible(*causes[task.id], kept=task.id)
        if (left := left - units(task.outsource_cost)) < 0:
            raise Impossible(*causes[task.id], kept=None)
    return frozenset(causes)
