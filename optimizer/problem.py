"""One day's work, validated once and then frozen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.mapping import dump, load
from optimizer.parts import Crew, Id, Job
from optimizer.steps import Pace, Steps


@dataclass(frozen=True, eq=False)
class Problem:
    """Build one with `from_dict` or `optimizer.read`, which check it."""

    travel: NDArray[np.float64]  # read-only; infinite where there is no road
    crews: tuple[Crew, ...]
    jobs: tuple[Job, ...]
    congestion: Steps = ()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Problem:
        return cls(*load(data))

    def to_dict(self) -> dict[str, Any]:
        return dump(self.travel, self.crews, self.jobs, self.congestion)

    @cached_property
    def pace(self) -> Pace:
        return Pace(self.congestion)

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
