"""The JSON form of a campaign. Every other reader produces this form, so all fields are checked here."""

from collections.abc import Mapping
from typing import Any

from optimizer.campaign.parts import Need, Task, Technician
from optimizer.fields import Fields, check_ids, shown

MOST_TASKS, MOST_TECHNICIANS, MOST_NEEDS = 5000, 1000, 500
LONGEST_DAY = 10**6  # minutes


def load(data: Mapping[str, Any]) -> dict[str, Any]:
    fields = Fields(data, "problem")
    rows = fields.rows("tasks", MOST_TASKS)
    ids = {row.id("id") for row in rows}
    weights = fields.items("priority_weights", Fields.amount) if fields.has("priority_weights") else (1.0,)
    if not weights:
        raise fields.error("priority_weights", "must have at least one weight, for the end of all tasks")
    parts: dict[str, Any] = {
        "day_minutes": fields.whole("day_minutes", 1, LONGEST_DAY),
        "technicians": tuple(map(_technician, fields.rows("technicians", MOST_TECHNICIANS))),
        "tasks": tuple(_task(row, ids) for row in rows),
        "budget": fields.amount("budget", 0.0),
        "priority_weights": weights,
    }
    check_ids("technicians", [person.id for person in parts["technicians"]])
    check_ids("tasks", [task.id for task in parts["tasks"]])
    fields.warn_of_unknown()
    return parts


def dump_technician(person: Technician) -> dict[str, Any]:
    return {"id": person.id, "skills": dict(person.skills), "days_off": sorted(person.days_off)}


def dump_task(task: Task) -> dict[str, Any]:
    needs = [{"skill": skill, "level": level, "count": people} for skill, level, people in task.needs]
    fields = vars(task) | {"after": list(task.after), "needs": needs}
    return {name: value for name, value in fields.items() if value is not None}


def _technician(fields: Fields) -> Technician:
    days_off = fields.items("days_off", lambda days, name: days.whole(name, 0))
    return Technician(fields.id("id"), fields.skills(), frozenset(days_off))


def _task(fields: Fields, ids: set[Any]) -> Task:
    after = fields.items("after", Fields.id)
    if unknown := [earlier for earlier in after if earlier not in ids]:
        raise fields.error("after", f"names {shown(unknown[0])}, which is not a task")
    needs = map(_need, fields.rows("needs", MOST_NEEDS)) if fields.has("needs") else ()
    return Task(
        id=fields.id("id"),
        minutes=fields.whole("minutes", 0),
        priority=fields.whole("priority", 1) if fields.has("priority") else None,
        after=tuple(dict.fromkeys(after)),
        outsource_cost=fields.amount("outsource_cost") if fields.has("outsource_cost") else None,
        needs=tuple(need for need in needs if need.people),
    )


def _need(fields: Fields) -> Need:
    if not isinstance(skill := fields.required("skill"), str):
        raise fields.error("skill", f"must be text, not {shown(skill)}")
    return Need(skill, fields.amount("level", 1.0), fields.whole("count", 0) if fields.has("count") else 1)
