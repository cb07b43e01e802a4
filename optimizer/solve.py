"""The front door: picks a method, starts the clock, and has the evaluator check what comes back."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib import import_module
from math import inf

from optimizer.budget import Budget, Options, Progress, check_limits, cores
from optimizer.errors import FalseBound, ProblemError
from optimizer.evaluate import evaluate
from optimizer.parts import Routes
from optimizer.problem import Problem
from optimizer.result import Answer, Result, refutes

Method = Callable[[Problem, Options], Answer]

# Each module has `solve(problem, options)`, and `warm_up()` if it has kernels to compile.
_MODULES = {
    "ils": "optimizer.search",
    "exact": "optimizer.exact",
    "paper-ils": "optimizer.reference.paper_ils",
    "ms-ils": "optimizer.reference.ms_ils",
    "branch-and-cut": "optimizer.reference.branch_and_cut",
    "ym2": "optimizer.reference.ym2",
    "model-a": "optimizer.reference.model_a",
    "model-b": "optimizer.reference.model_b",
    "big-m": "optimizer.reference.big_m",
    "fischetti": "optimizer.reference.fischetti",
    "bianco": "optimizer.reference.bianco",
    "wu": "optimizer.reference.wu",
    "line": "optimizer.reference.line",
    "goemans-kleinberg": "optimizer.reference.goemans_kleinberg",
}
METHODS = tuple(_MODULES)


def solve(
    problem: Problem,
    method: str = "ils",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    iterations: int | None = None,
    warm_start: Routes | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    valid_inequalities: bool = True,
) -> Result:
    """Finds the best plan that it can within the limits. `docs/optimizer.md` describes each argument."""
    check_limits(time_limit, threads, iterations)
    run = _load(method)
    budget = Budget(_seconds(method, time_limit, iterations), iterations, on_progress, cancelled)
    start = None if warm_start is None else evaluate(problem, warm_start)
    answer = run(problem, Options(budget, seed, threads or cores(), warm_start, valid_inequalities))
    if start and start.feasible and start.rank < (found := evaluate(problem, answer.routes)).rank:
        if answer.proven and (start.missed < found.missed or refutes(start.cost, found.cost)):
            raise FalseBound(found.cost, start.cost)
        answer = replace(answer, routes=start.routes)
    return Result.of(problem, answer, method, budget.elapsed)


def warm_up() -> None:
    """Compiles the production methods, or loads them from the cache, so that no later solve has to."""
    _load("ils")
    _load("exact")


@cache
def _load(method: str) -> Method:
    if method not in _MODULES:
        raise ProblemError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    module = import_module(_MODULES[method])
    if hasattr(module, "warm_up"):
        module.warm_up()
    run: Method = module.solve
    return run


def _seconds(method: str, time_limit: float | None, iterations: int | None) -> float:
    if time_limit is not None:
        return time_limit
    if method.endswith("ils"):
        return 1.0 if iterations is None else inf
    return 60.0
