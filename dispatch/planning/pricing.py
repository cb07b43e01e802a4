"""A plan's cost in money. The evaluator's figures carry the priorities' multipliers; these do not."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from dispatch.models import Plan, Snapshot
from optimizer import Evaluation, Problem, evaluate

Orders = dict[Any, list[Any]]  # technician's name -> camera codes, in order


@dataclass(frozen=True)
class Pricing:
    problem: Problem
    evaluation: Evaluation
    losses: dict[Any, float]  # money, by job; left-out jobs too

    @property
    def cost(self) -> float:
        return sum(self.losses.values())

    @property
    def deferred_cost(self) -> float:
        return sum(self.losses[job] for job in self.evaluation.left_out)

    @property
    def repair_cost(self) -> float:
        return self.cost - self.deferred_cost


def price(
    snapshot: Snapshot,
    orders: Orders,
    *,
    only: Collection[str] | None = None,
    repair_minutes: Mapping[str, float] | None = None,
) -> Pricing:
    """Prices `orders`, on `only` some of the jobs if given, and with other repair times where given."""
    problem = snapshot.problem
    if only is not None or repair_minutes:
        minutes: Mapping[Any, float] = repair_minutes or {}
        jobs = (job for job in problem.jobs if only is None or job.id in only)
        problem = replace(problem, jobs=tuple(replace(job, service=minutes.get(job.id, job.service)) for job in jobs))
        orders = {crew: [job for job in jobs if job in problem.job_by_id] for crew, jobs in orders.items()}
    return price_on(snapshot, problem, orders)


def price_on(snapshot: Snapshot, problem: Problem, orders: Orders) -> Pricing:
    """`problem` is the snapshot's own, or a variation with the same job ids."""
    evaluation = evaluate(problem, orders)
    weighted = {stop.job: stop.cost for schedule in evaluation.schedules for stop in schedule.stops}
    weighted |= {job: problem.job_by_id[job].defer_cost or 0.0 for job in evaluation.left_out}
    return Pricing(
        problem, evaluation, {job: cost / snapshot.job_info[job].multiplier for job, cost in weighted.items()}
    )


def carried_over(plan: Plan, snapshot: Snapshot) -> Orders:
    """A plan's orders in another snapshot's terms, without the cameras and technicians that it lacks."""
    codes = {info.camera: code for code, info in snapshot.job_info.items()}
    names = {crew.technician: name for name, crew in snapshot.crew_info.items()}
    orders = {}
    for name, jobs in plan.orders.items():
        if (technician := plan.snapshot.crew_info[name].technician) in names:
            cameras = (plan.snapshot.job_info[job].camera for job in jobs)
            orders[names[technician]] = [codes[camera] for camera in cameras if camera in codes]
    return orders
