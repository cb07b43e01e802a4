"""A row for each task that a team does, on an axis of the days that are worked."""

from dataclasses import dataclass
from datetime import datetime

from dispatch.campaigns.standing import Outing, Standing
from dispatch.models import Assignment


@dataclass(frozen=True)
class Bar:
    assignment: Assignment
    names: str
    style: str


def bars(standing: Standing) -> list[Bar]:
    """In the order of the sheet, where a camera's tasks usually follow each other."""
    days = {day: number for number, day in enumerate(standing.by_date)}

    def share(outing: Outing, moment: datetime | None) -> float:
        team = outing.team
        within = ((moment or team.starts_at) - team.starts_at) / (team.ends_at - team.starts_at)
        return (days[team.date] + within) / len(days)

    def bar(outing: Outing, each: Assignment) -> Bar:
        left, right = share(outing, each.start), share(outing, each.finish)
        return Bar(each, outing.names, f"left:{left:.3%};width:{right - left:.3%}")

    found = (bar(outing, each) for outing in standing.outings for each in outing.assignments)
    return sorted(found, key=lambda each: each.assignment.task.position)
