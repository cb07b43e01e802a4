"""What the MIP models share: a clock that also covers building, the solver, and an honest reading of its answer."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, TypeVar

from ortools.math_opt.python import mathopt

from optimizer import search
from optimizer.budget import Budget, Options
from optimizer.errors import ProblemError
from optimizer.evaluate import evaluate
from optimizer.parts import Routes
from optimizer.problem import Problem
from optimizer.reference.limits import refuse_others
from optimizer.reference.network import Arc, Network, network_of
from optimizer.result import Answer

Key = TypeVar("Key")
Variables = Mapping[Any, mathopt.Variable]
total = mathopt.fast_sum

MOST_JOBS = 120  # the models grow with the cube of this


class Finished(Exception):
    """Time is up, or the bound has met the plan."""


@dataclass
class Formulation:
    network: Network
    options: Options
    known: Routes  # a plan to fall back on
    model: mathopt.Model = field(default_factory=mathopt.Model)
    driven: dict[Arc, Any] = field(default_factory=dict)  # for each arc, an expression that is 1 if it is driven
    separate: Callable[[Mapping[mathopt.Variable, float]], Iterable[Any]] | None = None  # finds violated cuts
    hint: dict[mathopt.Variable, float] = field(default_factory=dict)
    bound: float = 0.0

    def each(self, items: Iterable[Key]) -> Iterator[Key]:
        """The items, for as long as there is time."""
        for item in items:
            if self.options.budget.spent():
                raise Finished
            yield item

    def variables(self, keys: Iterable[Key], upper: float = 1, integer: bool = True) -> dict[Key, mathopt.Variable]:
        return {key: self.model.add_variable(lb=0, ub=upper, is_integer=integer) for key in self.each(keys)}

    def require(self, constraints: Iterable[Any]) -> None:
        for constraint in self.each(constraints):
            self.model.add_linear_constraint(constraint)


def solve_model(
    problem: Problem, options: Options, method: str, rules: tuple[str, ...], formulate: Callable[[Formulation], None]
) -> Answer:
    refuse_others(problem, method, rules)
    if len(problem.jobs) > MOST_JOBS:
        raise ProblemError(f"jobs: {method} takes at most {MOST_JOBS}, not {len(problem.jobs)}")
    options.budget.iterations = None
    inserted = search.solve(problem, Options(options.budget.part(1, iterations=0)))
    if inserted.proven:
        return inserted
    formulation = Formulation(network_of(problem), options, inserted.routes)
    with suppress(Finished):
        formulate(formulation)
        _optimize(formulation)
    found, bound = evaluate(problem, formulation.known), formulation.bound + formulation.network.offset
    if found.missed:  # the models serve every job, so their bound says nothing of this plan
        return Answer(formulation.known)
    return Answer(formulation.known, bound, proven=found.cost <= bound + min(1e-7 * found.cost + 1e-6, 0.005))


def limits(budget: Budget, **others: Any) -> mathopt.SolveParameters:
    if budget.spent():
        raise Finished
    return mathopt.SolveParameters(time_limit=timedelta(seconds=min(budget.remaining, 1e9)), **others)


def _optimize(formulation: Formulation) -> None:
    """On SCIP, the one open solver in OR-Tools that takes cuts from a callback."""
    options, separate, extras = formulation.options, formulation.separate, dict[str, Any]()
    if separate:

        def add_cuts(node: mathopt.CallbackData) -> mathopt.CallbackResult:
            reply = mathopt.CallbackResult()
            for cut in separate(node.solution) if node.solution and not options.budget.spent() else ():
                reply.add_user_cut(cut)
            return reply

        extras = {"cb": add_cuts, "callback_reg": mathopt.CallbackRegistration({mathopt.Event.MIP_NODE}, add_cuts=True)}
    if formulation.hint:
        extras["model_params"] = mathopt.ModelSolveParameters(solution_hints=[mathopt.SolutionHint(formulation.hint)])
    params = limits(
        options.budget, relative_gap_tolerance=0, absolute_gap_tolerance=0, random_seed=options.seed % 2**31
    )
    # No interrupter: in OR-Tools 9.15 it does not stop SCIP, which therefore heeds only the time limit.
    result = mathopt.solve(formulation.model, mathopt.SolverType.GSCIP, params=params, **extras)
    if result.termination.reason in (
        mathopt.TerminationReason.INFEASIBLE,
        mathopt.TerminationReason.INFEASIBLE_OR_UNBOUNDED,
    ):
        return
    formulation.bound = max(formulation.bound, result.termination.objective_bounds.dual_bound)
    if result.has_primal_feasible_solution():
        values, problem = result.variable_values(), formulation.network.problem
        arcs = (arc for arc, use in formulation.driven.items() if round(mathopt.evaluate_expression(use, values)))
        found = evaluate(problem, formulation.network.routes(arcs))
        if found.feasible and found.rank <= evaluate(problem, formulation.known).rank:
            formulation.known = found.routes
