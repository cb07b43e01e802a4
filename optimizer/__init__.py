"""Routes that lose the least: a solver for the weighted k-traveling repairman problem.

The names in `__all__` are the public surface; `docs/optimizer.md` describes them.
"""

from optimizer.budget import Progress
from optimizer.errors import ProblemError, UnsupportedRule
from optimizer.evaluate import Evaluation, evaluate
from optimizer.formats import read
from optimizer.parts import Break, Crew, Job, Overtime
from optimizer.problem import Problem
from optimizer.result import Result
from optimizer.solve import METHODS, solve, warm_up

__all__ = [
    "METHODS",
    "Break",
    "Crew",
    "Evaluation",
    "Job",
    "Overtime",
    "Problem",
    "ProblemError",
    "Progress",
    "Result",
    "UnsupportedRule",
    "evaluate",
    "read",
    "solve",
    "warm_up",
]
