"""One day's work, validated once and then frozen. Times are minutes; places are rows of `travel`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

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

    def cost(self, finish: float) -> float:
        return self.weight * (finish - self.release) + self.late_weight * max(0.0, finish - self.due)


@dataclass(frozen=True)
class Crew:
    id: Id
    start: int
    end: int | None = None
    shift_start: float = 0.0
    shift_end: float = inf
    skills: Mapping[str, float] = field(default_factory=dict)
    rest: Break | None = None

    @property
    def owed_break(self) -> Break | None:
        """The break, unless its window closed before the shift."""
        return self.rest if self.rest and self.shift_start <= self.rest.closes else None

    def lacks(self, job: Job) -> list[str]:
        return [name for name, level in job.skills.items() if self.skills.get(name, 0) < level]

    def may_do(self, job: Job) -> bool:
        return job.crew in (None, self.id) and not self.lacks(job)


@dataclass(frozen=True, eq=False)
class Problem:
    """Build one with `from_dict` or `optimizer.read`, which check it."""

    travel: NDArray[np.float64]  # read-only; infinite where there is no road
    crews: tuple[Crew, ...]
    jobs: tuple[Job, ...]

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Problem:
        from optimizer.formats.mapping import load

        return load(data)

    def to_dict(self) -> dict[str, Any]:
        from optimizer.formats.mapping import dump

        return dump(self)

    @cached_property
    def job_by_id(self) -> Mapping[Id, Job]:
        return {job.id: job for job in self.jobs}

    @cached_property
    def crew_by_id(self) -> Mapping[Id, Crew]:
        return {crew.id: crew for crew in self.crews}

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """Whether each crew (row) may do each job (column), by skills and pins."""
        table = np.ones((len(self.crews), len(self.jobs)), dtype=np.bool_)
        columns: dict[object, list[bool]] = {}  # thousands of jobs share a few sets of demands
        for index, job in enumerate(self.jobs):
            if job.skills or job.crew is not None:
                demands = (job.crew, *job.skills.items())
                if demands not in columns:
                    columns[demands] = [crew.may_do(job) for crew in self.crews]
                table[:, index] = columns[demands]
        table.flags.writeable = False
        return table
