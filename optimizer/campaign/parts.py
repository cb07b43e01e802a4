"""What a campaign and its plan are made of. Days count from 1, and minutes are whole."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from optimizer.parts import Id


class Need(NamedTuple):
    """At least `people` of a team have at least this level. Level 0 is anyone."""

    skill: str
    level: float
    people: int

    def lacking(self, team: Iterable["Technician"]) -> int:
        return max(0, self.people - sum(person.has(self.skill, self.level) for person in team))


@dataclass(frozen=True)
class Technician:
    id: Id
    skills: Mapping[str, float] = field(default_factory=dict)
    days_off: frozenset[int] = frozenset()

    def has(self, skill: str, level: float) -> bool:
        return self.skills.get(skill, 0) >= level


@dataclass(frozen=True)
class Task:
    id: Id
    minutes: int
    priority: int | None = None
    after: tuple[Id, ...] = ()
    outsource_cost: float | None = None
    needs: tuple[Need, ...] = ()


@dataclass(frozen=True)
class Team:
    day: int
    technicians: tuple[Id, ...]
    starts: Mapping[Id, int]  # its tasks in order, each with its minute of that day


@dataclass(frozen=True)
class Plan:
    teams: tuple[Team, ...] = ()
    outsourced: tuple[Id, ...] = ()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Plan":
        teams = (
            Team(team["day"], tuple(team["technicians"]), {task["id"]: task["start"] for task in team["tasks"]})
            for team in data["teams"]
        )
        return cls(tuple(teams), tuple(data["outsourced"]))

    def to_dict(self) -> dict[str, Any]:
        teams = [
            {
                "day": team.day,
                "technicians": list(team.technicians),
                "tasks": [{"id": task, "start": start} for task, start in team.starts.items()],
            }
            for team in self.teams
        ]
        return {"outsourced": list(self.outsourced), "teams": teams}


def units(money: float) -> int:
    """Ten-thousandths, so that prices which add up to the budget fit it whatever their order."""
    return round(money * 10_000)
