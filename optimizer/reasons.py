"""Why a job was left out, in terms that a dispatcher can act on."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from optimizer.evaluate import schedule
from optimizer.parts import TOLERANCE, Id, Job
from optimizer.problem import Problem


class Cause(StrEnum):
    NO_CREW = "no_crew"
    PIN = "pin"
    SKILL = "skill"
    NO_ROAD = "no_road"
    DEADLINE = "deadline"
    SHIFT = "shift"
    NO_ROOM = "no_room"


@dataclass(frozen=True)
class Unassigned:
    job: Id
    cause: Cause
    reason: str


class Explainer:
    """Names the first obstacle that would stop a job even on an otherwise empty day."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.column = {job.id: index for index, job in enumerate(problem.jobs)}
        self.starts = np.array([crew.start for crew in problem.crews], dtype=np.intp)
        self.shifts = np.array([(crew.shift_start, crew.latest_end) for crew in problem.crews])
        self.ends = np.array([-1 if crew.end is None else crew.end for crew in problem.crews], dtype=np.intp)
        self.breaks = np.array([crew.owed_break.minutes if crew.owed_break else 0.0 for crew in problem.crews])

    def explain(self, job_id: Id) -> Unassigned:
        job = self.problem.job_by_id[job_id]
        able = self.problem.allowed[:, self.column[job_id]]
        return Unassigned(job_id, *(self._in_the_way(job, able) if able.any() else self._nobody(job)))

    def _nobody(self, job: Job) -> tuple[Cause, str]:
        if not self.problem.crews:
            return Cause.NO_CREW, "nobody is on duty"
        needs = ", ".join(f"{name} level {level:g}" for name, level in job.skills.items())
        if job.crew is None:
            return Cause.SKILL, f"nobody on duty has this skill: {needs}"
        if job.crew not in self.problem.crew_by_id:
            return Cause.PIN, f"it is pinned to {job.crew}, who is not on duty"
        return Cause.PIN, f"it is pinned to {job.crew}, who lacks this skill: {needs}"

    def _in_the_way(self, job: Job, able: NDArray[np.bool_]) -> tuple[Cause, str]:
        able = able & self._connected[:, job.place]
        if not able.any():
            return Cause.NO_ROAD, "there is no road to it and back for anyone who may do it"
        # Where the direct road is missing, a way round through other jobs may be of any length.
        out = self.problem.travel[self.starts, job.place]
        back = np.where(self.ends < 0, 0, self.problem.travel[job.place, self.ends])
        out, back = (np.where(np.isinf(leg), 0, leg) for leg in (out, back))
        arrival, leave_by = self.problem.pace.shifted(self.shifts.T, [out, -back])
        finish = np.maximum(arrival, job.release) + job.service
        spare = np.minimum(job.deadline, leave_by) - finish
        if not (able & (spare >= self.breaks)).any():  # so a break may be what decides it
            for index in np.flatnonzero(able & (spare >= -TOLERANCE)):
                finish[index] = schedule(self.problem, self.problem.crews[index], [job]).stops[0].finish
        able &= finish <= job.deadline + TOLERANCE
        if not able.any():
            return Cause.DEADLINE, "nobody can finish it by its deadline, even going there first"
        if not (able & (finish <= leave_by + TOLERANCE)).any():
            return Cause.SHIFT, "it does not fit in any shift, even as the only job"
        if job.defer_cost is None:
            return Cause.NO_ROOM, "it does not fit today beside the other jobs"
        return Cause.NO_ROOM, "it does not fit today at less than the cost of deferring it"

    @cached_property
    def _connected(self) -> NDArray[np.bool_]:
        """Whether each crew can get to each place and on to its end, stopping only at jobs."""
        roads = np.isfinite(self.problem.travel)
        stops = np.zeros(len(roads), dtype=np.bool_)
        stops[[job.place for job in self.problem.jobs]] = True
        out = {start: _reachable(roads, start, stops) for start in set(self.starts)}
        back = {end: stops if end < 0 else _reachable(roads.T, end, stops) for end in set(self.ends)}
        return np.array([out[start] & back[end] for start, end in zip(self.starts, self.ends, strict=True)])


def _reachable(roads: NDArray[np.bool_], origin: int, stops: NDArray[np.bool_]) -> NDArray[np.bool_]:
    reached = frontier = roads[origin] & stops
    while frontier.any() and (unseen := np.flatnonzero(stops & ~reached)).size:
        found = unseen[roads[np.ix_(np.flatnonzero(frontier), unseen)].any(axis=0)]
        frontier = np.zeros_like(stops)
        frontier[found] = True
        reached = reached | frontier
    return np.asarray(reached)
