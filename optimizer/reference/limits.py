"""Each published method knows only some rules, and refuses the others by name."""

from collections.abc import Callable
from math import inf

import numpy as np

from optimizer.errors import UnsupportedRule
from optimizer.problem import Problem


def _shifts_differ(problem: Problem) -> bool:
    return len({(crew.shift_start, crew.shift_end) for crew in problem.crews}) > 1


def _someone_waits(problem: Problem) -> bool:
    return any(job.release > crew.shift_start for job in problem.jobs for crew in problem.crews[:1])


# Each is true only if the rule can make a difference, so an `end` with no shift to bind it passes.
RULES: dict[str, Callable[[Problem], bool]] = {
    "several crews": lambda problem: len(problem.crews) > 1,
    "crews with different start places": lambda problem: len({crew.start for crew in problem.crews}) > 1,
    "crews with different shifts": _shifts_differ,
    "the end of a shift": lambda problem: any(crew.shift_end < inf for crew in problem.crews),
    "a return to an end place": lambda problem: any(c.end is not None and c.shift_end < inf for c in problem.crews),
    "a break": lambda problem: any(crew.owed_break and crew.owed_break.minutes for crew in problem.crews),
    "a release time": _someone_waits,
    "a due time": lambda problem: any(job.due < inf and job.late_weight for job in problem.jobs),
    "a deadline": lambda problem: any(job.deadline < inf for job in problem.jobs),
    "skills": lambda problem: any(crew.lacks(job) for job in problem.jobs if job.skills for crew in problem.crews),
    "a job pinned to a crew": lambda problem: (
        any(job.crew is not None for job in problem.jobs) and not problem.allowed.all()
    ),
    "defer_cost": lambda problem: any(job.defer_cost is not None for job in problem.jobs),
    "a missing road in travel": lambda problem: bool(np.isinf(problem.travel).any()),
    "weights that change over time": lambda problem: any(
        weight != job.weight for job in problem.jobs for _, weight in job.weights
    ),
    "congestion": lambda problem: any(factor != 1 for _, factor in problem.congestion),
    "drive_cost": lambda problem: any(crew.drive_cost for crew in problem.crews),
    "fixed_cost": lambda problem: any(crew.fixed_cost for crew in problem.crews),
    "overtime": lambda problem: any(crew.overtime.minutes and crew.shift_end < inf for crew in problem.crews),
}

CREWS = ("several crews",)
MURITIBA = (*CREWS, "crews with different start places", "the end of a shift", "a deadline")


def refuse_others(problem: Problem, method: str, known: tuple[str, ...]) -> None:
    if unknown := [rule for rule, applies in RULES.items() if rule not in known and applies(problem)]:
        raise UnsupportedRule(f"{method} cannot express {', '.join(unknown)}")


def refuse_unequal_weights(problem: Problem, method: str) -> None:
    if len({job.weight for job in problem.jobs}) > 1:
        raise UnsupportedRule(f"{method} cannot express jobs of different weight")
