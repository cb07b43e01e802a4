"""A plan's cost in money. The evaluator times it; its own figures carry priorities and other steering."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dispatch.models import JobInfo, Plan, Snapshot
from optimizer import Crew, Evaluation, Job, Overtime, Problem, evaluate
from optimizer.evaluate import CrewCosts, schedule
from optimizer.steps import total

BY_HAND = "by_hand"  # the cause of a job that could have been done, but that a person left out
Orders = dict[Any, list[Any]]  # technician's name -> job ids, in order


@dataclass(frozen=True)
class Pricing:
    snapshot: Snapshot
    problem: Problem
    evaluation: Evaluation
    losses: dict[Any, float]  # money, by job; left-out jobs too
    weighted_cost: float  # the cost, with each loss times its priority's multiplier
    objective: float  # the evaluator's cost, and what it overlooks of cameras that wait for a second job

    @property
    def cost(self) -> float:
        return sum(self.losses.values()) + sum(self.crew_costs)

    @property
    def crew_costs(self) -> CrewCosts:
        return self.evaluation.crew_costs

    @property
    def by_camera(self) -> dict[str, float]:
        totals: dict[str, float] = defaultdict(float)
        for job, loss in self.losses.items():
            totals[self.snapshot.job_info[job].code] += loss
        return totals

    @property
    def deferred_cost(self) -> float:
        return sum(self.losses[job] for job in self.evaluation.left_out)

    @property
    def repair_cost(self) -> float:
        return sum(self.losses.values()) - self.deferred_cost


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
    """`problem` is the snapshot's own, or a variation with the same job ids, and perhaps its tasks."""
    evaluation = evaluate(problem, orders)
    finishes = {stop.job: stop.finish for route in evaluation.schedules for stop in route.stops}
    infos = [snapshot.job_info[job.id] for job in problem.jobs if job.id in snapshot.job_info]
    losses = {info.id: _lost(problem.job_by_id[info.id], info, finishes.get(info.id)) for info in infos}
    overlooked = 0.0
    for last, more in _waits(infos, losses):
        losses[last.id] += more
        overlooked += more * last.multiplier
    weighted = sum(losses[info.id] * info.multiplier for info in infos) + sum(evaluation.crew_costs)
    for info in (info for info in infos if info.later_drive and info.id not in finishes):
        losses[info.id] += info.later_drive
        weighted += info.later_drive
    return Pricing(snapshot, problem, evaluation, losses, weighted, evaluation.cost + overlooked)


def _lost(job: Job, info: JobInfo, finish: float | None) -> float:
    if finish is None:
        return info.sunk + info.defer_loss
    return info.sunk + info.rate * exposed(job, job.release, finish) + info.late_rate * max(0.0, finish - job.due)


def fits_the_shift(problem: Problem, crew: Crew, route: Sequence[Job]) -> bool:
    """Without overtime."""
    return schedule(problem, replace(crew, overtime=Overtime()), route).feasible


def by_name(costs: CrewCosts) -> dict[str, float]:
    """As the findings of a run keep them."""
    return {"drive": round(costs.drive, 2), "call_out": round(costs.fixed, 2), "overtime": round(costs.overtime, 2)}


def exposed(job: Job, begin: float, end: float) -> float:
    """The minutes between two times, each weighed by its hour's loss against the job's mean."""
    return total(job.weights, job.weight, begin, end) / job.weight if job.weights else end - begin


def _waits(infos: Iterable[JobInfo], losses: Mapping[Any, float]) -> list[tuple[JobInfo, float]]:
    """A camera with several jobs loses in full until the last is done. That job, and what the shares leave unpaid."""
    shared = defaultdict(list)
    for info in infos:
        if 0 < info.share < 1:
            shared[info.camera].append(info)
    waits = []
    for jobs in shared.values():
        last = max(jobs, key=lambda info: losses[info.id] / info.share)
        waits.append((last, losses[last.id] / last.share - sum(losses[info.id] for info in jobs)))
    return waits


def carried_over(plan: Plan, snapshot: Snapshot) -> Orders:
    """A plan's orders in another snapshot's terms, without the repairs and technicians that it lacks."""
    names, before = {crew.technician: name for name, crew in snapshot.crew_info.items()}, plan.snapshot
    routes = {
        names[technician]: [before.job_info[job] for job in route]
        for name, route in plan.orders.items()
        if (technician := before.crew_info[name].technician) in names
    }
    return as_jobs_of(snapshot, routes)


def as_jobs_of(snapshot: Snapshot, routes: Mapping[str, Iterable[JobInfo]]) -> Orders:
    """Jobs are known again by their repairs, since a camera's work may be divided otherwise than it was."""
    jobs = {
        key: info.id for info in reversed(snapshot.job_info.values()) for key in info.repairs
    }  # of parts, the first
    orders: Orders = {}
    given: set[str] = set()
    for name, route in routes.items():
        same = dict.fromkeys(jobs[key] for info in route for key in sorted(info.repairs) if key in jobs)
        orders[name] = [job for job in same if job not in given]
        given.update(same)
    return orders
