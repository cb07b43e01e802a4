"""What a problem is made of: jobs, crews and their breaks. Times are minutes; places are rows of `travel`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf

from optimizer.steps import Steps, total

Id = str | int
Routes = Mapping[Id, Sequence[Id]]  # each crew's jobs, in order

TOLERANCE = 1e-6  # minutes by which a limit may be passed, so that rounding never breaks a rule


@dataclass(frozen=True)
class Break:
    """A rest of `minutes` that starts between `opens` and `closes`."""

    opens: float
    closes: float
    minutes: float


@dataclass(frozen=True)
class Overtime:
    """A crew may end up to `minutes` after its shift, at `cost` for each."""

    minutes: float = 0.0
    cost: float = 0.0


@dataclass(frozen=True)
class Job:
    id: Id
    place: int
    weight: float = 1.0
    service: float = 0.0
    release: float = 0.0
    due: float = inf
    late_weight: float = 0.0
    deadline: float = inf
    skills: Mapping[str, float] = field(default_factory=dict)
    crew: Id | None = None
    defer_cost: float | None = None
    weights: Steps = ()

    def loss(self, finish: float) -> float:
        """From its release, lateness aside."""
        if self.weights:
            return total(self.weights, self.weight, self.release, finish)
        return self.weight * (finish - self.release)

    def cost(self, finish: float) -> float:
        return self.loss(finish) + self.late_weight * max(0.0, finish - self.due)


@dataclass(frozen=True)
class Crew:
    id: Id
    start: int
    end: int | None = None
    shift_start: float = 0.0
    shift_end: float = inf
    skills: Mapping[str, float] = field(default_factory=dict)
    rest: Break | None = None
    drive_cost: float = 0.0
    fixed_cost: float = 0.0
    overtime: Overtime = Overtime()

    @property
    def latest_end(self) -> float:
        return self.shift_end + self.overtime.minutes

    @property
    def owed_break(self) -> Break | None:
        """The break, unless its window closed before the shift."""
        return self.rest if self.rest and self.shift_start <= self.rest.closes else None

    def lacks(self, job: Job) -> list[str]:
        return [name for name, level in job.skills.items() if self.skills.get(name, 0) < level]

    def may_do(self, job: Job) -> bool:
        return job.crew in (None, self.id) and not self.lacks(job)
