"""The optimized plan against the manual one, or against a rule, both priced on the same problem."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from django.utils.translation import gettext as _

from dispatch.errors import Conflict
from dispatch.models import Fault, Plan, Region, Snapshot
from dispatch.planning.pricing import BY_HAND, Orders, Pricing, carried_over, exposed, fits_the_shift, price
from dispatch.planning.rules import Rule, plan_by_rule
from optimizer import Crew, Job, Problem
from optimizer.evaluate import schedule


@dataclass(frozen=True)
class Side:
    estimated: Pricing
    actual: Pricing | None  # with recorded repair times in place of estimates, where there are any

    @property
    def orders(self) -> Orders:
        return self.estimated.evaluation.routes


@dataclass(frozen=True)
class Comparison:
    plan: Plan
    manual: Plan | None
    rule: Rule | None  # what stands in for a manual plan
    optimized: Side
    other: Side
    timed: int  # jobs with a recorded repair time
    unshared: int  # jobs that only one plan knew of, which are in neither figure
    other_feasible: bool
    forgotten: int = 0  # stops that the manual plan leaves out, though they would have fitted

    @property
    def counts(self) -> bool:
        """Whether it belongs in totals of what was saved against manual plans."""
        return self.manual is not None and self.other_feasible and not self.forgotten

    @property
    def saving(self) -> float:
        return self.other.estimated.cost - self.optimized.estimated.cost

    @property
    def share(self) -> float | None:
        return self.saving / self.other.estimated.cost if self.other.estimated.cost else None

    @property
    def actual_saving(self) -> float | None:
        return (
            self.other.actual.cost - self.optimized.actual.cost if self.other.actual and self.optimized.actual else None
        )

    @property
    def actual_share(self) -> float | None:
        if self.actual_saving is None or not (self.other.actual and self.other.actual.cost):
            return None
        return self.actual_saving / self.other.actual.cost


def compare_day(region: Region, day: date, rule: Rule | None = None) -> Comparison | None:
    """None until the day has an optimized plan. A given `rule` is used even if there is a manual plan."""
    return _against(*pair(region.plans.filter(date=day).prefetch_related("snapshot")), rule)


def compare_plan(plan: Plan, rule: Rule | None = None) -> Comparison | None:
    """Like `compare_day`, but with this version on its side of the comparison."""
    is_manual = plan.source == Plan.Source.MANUAL
    if is_manual and not plan.compared:
        raise Conflict(_("This manual plan is not done yet, so it has no saving."))
    optimized, manual = pair(
        plan.region.plans.filter(date=plan.date).prefetch_related("snapshot"), plan if is_manual else None
    )
    return _against(optimized if is_manual else plan, manual, rule)


def pair(plans: Iterable[Plan], manual: Plan | None = None) -> tuple[Plan | None, Plan | None]:
    """Of one day's versions, the latest manual plan, and the optimized one that faced most nearly the same day."""
    plans = sorted(plans, key=lambda plan: -plan.version)
    manual = manual or next((plan for plan in plans if plan.compared), None)
    optimized = [plan for plan in plans if plan.source == Plan.Source.OPTIMIZED]
    if manual is None:
        return next(iter(optimized), None), None
    theirs = manual.snapshot
    return min(
        optimized, key=lambda p: (p.snapshot != theirs, abs(p.snapshot.origin - theirs.origin)), default=None
    ), manual


def compare(plan: Plan, manual: Plan | None, recorded: Mapping[int, float], rule: Rule = Rule.NEAREST) -> Comparison:
    snapshot = plan.snapshot
    shared, unshared = set(snapshot.job_info), 0
    if manual:
        known = {fault for info in manual.snapshot.job_info.values() for fault in info.faults}
        shared = {code for code, info in snapshot.job_info.items() if known.intersection(info.faults)}
        unshared = len(snapshot.job_info) + len(manual.snapshot.job_info) - 2 * len(shared)
    times = {job: [recorded[fault] for fault in snapshot.job_info[job].faults if fault in recorded] for job in shared}
    actual = {job: sum(each) for job, each in times.items() if len(each) >= len(snapshot.job_info[job].types)}
    other = _side(snapshot, carried_over(manual, snapshot) if manual else plan_by_rule(snapshot, rule), shared, actual)
    feasible = other.estimated.evaluation.feasible and not (manual and _uses_absent_technician(manual, snapshot))
    if manual and snapshot.origin > manual.snapshot.origin:  # it is no fault of its own that less of the day is left
        feasible = manual.feasible
    ours, forgotten = _side(snapshot, plan.orders, shared, actual), len(would_fit(manual)) if manual else 0
    return Comparison(plan, manual, None if manual else rule, ours, other, len(actual), unshared, feasible, forgotten)


def cost_as_published(comparison: Comparison, plan: Plan) -> float:
    """What another version costs on the comparison's problem and faults."""
    ours = comparison.optimized.estimated
    if plan.source == Plan.Source.MANUAL:
        return comparison.other.estimated.cost
    if plan == comparison.plan:
        return ours.cost
    return price(ours.snapshot, carried_over(plan, ours.snapshot), only=ours.losses.keys()).cost


def would_fit(plan: Plan) -> list[str]:
    """The jobs that it leaves out, though they could be added at the end of its routes, at no extra pay."""
    chosen = [entry["job"] for entry in plan.left_out if entry["cause"] == BY_HAND]
    if not chosen:
        return []
    problem, fitting = plan.snapshot.problem, []
    routes = {crew.id: [problem.job_by_id[job] for job in plan.orders.get(crew.id, ())] for crew in problem.crews}
    ends = {crew.id: _last_finish(problem, crew, routes[crew.id]) for crew in problem.crews}
    for job in (problem.job_by_id[job] for job in chosen if plan.snapshot.job_info[job].defer_loss):
        roomy = (crew for crew in problem.crews if ends[crew.id] + job.service <= crew.shift_end)
        at_work = (crew for crew in roomy if routes[crew.id] or not crew.fixed_cost)
        if crew := next((each for each in at_work if fits_the_shift(problem, each, [*routes[each.id], job])), None):
            routes[crew.id].append(job)
            ends[crew.id] = _last_finish(problem, crew, routes[crew.id])
            fitting.append(str(job.id))
    return fitting


def recorded_minutes(snapshots: Iterable[Snapshot]) -> dict[int, float]:
    faults = {fault for snapshot in snapshots for info in snapshot.job_info.values() for fault in info.faults}
    timed = Fault.objects.filter(actual_minutes__isnull=False).only("actual_minutes").in_bulk(faults)
    return {pk: fault.actual_minutes for pk, fault in timed.items() if fault.actual_minutes is not None}


def accumulated_loss(snapshot: Snapshot, pricing: Pricing, minutes: Iterable[float]) -> list[float]:
    """The money lost by each of these minutes. A camera that is left out, or only begun, goes on losing."""
    finishes = {stop.job: stop.finish for schedule in pricing.evaluation.schedules for stop in schedule.stops}
    cameras: dict[object, tuple[float, Job]] = {}  # or their lanes, where each job has its own
    for job in pricing.problem.jobs:
        if (info := snapshot.job_info[job.id]).share:
            back = np.inf if info.minutes_left else finishes.get(job.id, np.inf)
            key = info.camera if info.share < 1 else info.id
            cameras[key] = max(cameras.get(key, (back, job)), (back, job), key=lambda each: each[0])
    times = np.array(list(minutes))
    total = np.zeros(len(times))
    for back, job in cameras.values():
        info = snapshot.job_info[job.id]
        until = np.clip(times, since := max(0.0, info.reported), back)
        minutes_lost = np.array([exposed(job, since, each) for each in until.tolist()])
        total += info.loss * minutes_lost + info.late_rate / info.share * np.maximum(0, until - job.due)
    return list(total.tolist())


def _last_finish(problem: Problem, crew: Crew, route: Sequence[Job]) -> float:
    return schedule(problem, crew, route).stops[-1].finish if route else crew.shift_start


def _against(plan: Plan | None, manual: Plan | None, rule: Rule | None) -> Comparison | None:
    if plan is None:
        return None
    return compare(plan, None if rule else manual, recorded_minutes([plan.snapshot]), rule or Rule.NEAREST)


def _side(snapshot: Snapshot, orders: Orders, shared: Collection[str], actual: Mapping[str, float]) -> Side:
    timed = price(snapshot, orders, only=shared, repair_minutes=actual) if actual else None
    return Side(price(snapshot, orders, only=shared), timed)


def _uses_absent_technician(manual: Plan, snapshot: Snapshot) -> bool:
    on_duty = {crew.technician for crew in snapshot.crew_info.values()}
    return any(
        jobs and manual.snapshot.crew_info[name].technician not in on_duty for name, jobs in manual.orders.items()
    )
