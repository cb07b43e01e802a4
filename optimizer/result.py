"""What a method finds, and the checked, priced result that callers get."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from optimizer.errors import FalseBound
from optimizer.evaluate import CrewCosts, Evaluation, Schedule, TimedStop, evaluate
from optimizer.parts import Id, Routes
from optimizer.problem import Problem
from optimizer.reasons import Explainer, Unassigned

ROUNDING = 1e-6  # relative; what MIP solvers allow themselves


@dataclass(frozen=True)
class Answer:
    """A method's raw output. The bound holds for all plans that miss no more jobs than this one."""

    routes: Routes
    lower_bound: float | None = None
    proven: bool = False


@dataclass(frozen=True)
class Result:
    evaluation: Evaluation
    unassigned: tuple[Unassigned, ...]
    lower_bound: float | None
    proven: bool  # no plan is better; unlike the status, this can be true of an incomplete plan
    method: str
    seconds: float

    @classmethod
    def of(cls, problem: Problem, answer: Answer, method: str, seconds: float) -> Result:
        evaluation = evaluate(problem, answer.routes)
        if not evaluation.feasible:
            raise RuntimeError(f"method {method} returned a plan that breaks a rule; this is a fault in the optimizer")
        explainer = Explainer(problem)
        unassigned = tuple(explainer.explain(job) for job in evaluation.left_out)
        bound = None if answer.lower_bound is None else checked_bound(float(answer.lower_bound), evaluation.cost)
        bound = evaluation.cost if answer.proven else bound
        return cls(evaluation, unassigned, bound, answer.proven, method, seconds)

    @property
    def status(self) -> Literal["optimal", "feasible", "incomplete"]:
        if self.evaluation.missed:
            return "incomplete"
        return "optimal" if self.proven else "feasible"

    @property
    def cost(self) -> float:
        return self.evaluation.cost

    @property
    def routes(self) -> dict[Id, list[Id]]:
        return self.evaluation.routes

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "cost": self.cost,
            "deferred_cost": self.evaluation.deferred_cost,
            **_crew_costs(self.evaluation.crew_costs),
            "lower_bound": self.lower_bound,
            "proven": self.proven,
            "routes": [_route(route) for route in self.evaluation.schedules],
            "unassigned": [{"job": out.job, "reason": out.reason, "cause": str(out.cause)} for out in self.unassigned],
            "method": self.method,
            "seconds": self.seconds,
        }


def refutes(cost: float, bound: float) -> bool:
    """Whether a plan of this cost shows the bound to be false, and not just rounded."""
    return bound > cost + ROUNDING * max(1.0, cost)


def checked_bound(bound: float, cost: float) -> float:
    if refutes(cost, bound):
        raise FalseBound(bound, cost)
    return max(0.0, min(bound, cost))


def _route(route: Schedule) -> dict[str, Any]:
    stops = [_stop(stop) for stop in route.stops]
    return {"crew": route.crew, "jobs": route.jobs, "stops": stops, "end": route.end, **_crew_costs(route.crew_costs)}


def _crew_costs(costs: CrewCosts) -> dict[str, float]:
    return {f"{name}_cost": cost for name, cost in costs._asdict().items()}


def _stop(stop: TimedStop) -> dict[str, Any]:
    times = {"arrival": stop.arrival, "start": stop.start, "finish": stop.finish}
    return {"job": stop.job, **times, "cost": stop.cost, "break": stop.rest and list(stop.rest)}
