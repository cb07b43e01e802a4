"""Starting the dispatcher's own plan."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any

from dispatch.models import Plan, Region, Snapshot
from dispatch.planning.compose import snapshot_of
from dispatch.planning.facts import Facts
from dispatch.planning.mornings import mornings
from dispatch.planning.pricing import Orders, carried_over
from dispatch.planning.rules import plan_by_rule
from dispatch.planning.runs import request_bound
from dispatch.planning.versions import edit_plan, store_plan
from dispatch.work.progress import published
from optimizer import Job


def start_manual(region: Region, day: date, user: Any, *, rule: str = "", copy: Plan | None = None) -> Plan:
    """A draft to work on in the editor: empty, by a rule, or a copy of another version."""
    snapshot = copy.snapshot if copy else morning_snapshot(region, day)
    orders = copy.orders if copy else plan_by_rule(snapshot, rule) if rule else {}
    return _stored(snapshot, orders, user)


def enter_manual(region: Region, day: date, orders: Orders, user: Any, note: str = "") -> Plan:
    """A whole manual plan at once, ready to be compared."""
    snapshot = morning_snapshot(region, day, {code for codes in orders.values() for code in codes})
    return _stored(snapshot, _as_jobs(snapshot, orders), user, compared=True, note=note)


def fill_manual(plan: Plan, revision: int, codes: Orders, user: Any) -> Plan:
    """Replaces the routes of the technicians named. Cameras that broke after its problem was made start a new draft."""
    named, snapshot = {code for route in codes.values() for code in route}, plan.snapshot
    if not _has_all(snapshot, named) and _has_all(later := morning_snapshot(plan.region, plan.date, named), named):
        snapshot = later
    given = _as_jobs(snapshot, codes)
    taken = {job for route in given.values() for job in route}
    kept = {name: [job for job in route if job not in taken] for name, route in carried_over(plan, snapshot).items()}
    if snapshot == plan.snapshot:
        return edit_plan(plan, revision, kept | given, user)
    return _stored(snapshot, kept | given, user)


def morning_snapshot(region: Region, day: date, cameras: Collection[str] = ()) -> Snapshot:
    """The problem of the morning's optimized plan, so that both face the same day; without one, the day as it stands.

    A plan that names `cameras` which broke later gets the first problem that has them.
    """
    plans = region.plans.filter(date=day, source=Plan.Source.OPTIMIZED).prefetch_related("snapshot")
    if not (optimized := [plan for plan in plans if plan.snapshot.jobs]):
        return snapshot_of(Facts(region), day)
    for snapshot in (mornings(optimized).snapshot, *(plan.snapshot for plan in reversed(optimized))):
        if _has_all(snapshot, cameras):
            return snapshot
    return optimized[0].snapshot


def latest_snapshot(region: Region, day: date) -> Snapshot:
    optimized = region.plans.filter(date=day, source=Plan.Source.OPTIMIZED).first()
    return optimized.snapshot if optimized else snapshot_of(Facts(region), day)


def _has_all(snapshot: Snapshot, cameras: Collection[str]) -> bool:
    return {name for info in snapshot.job_info.values() for name in (info.id, info.code)}.issuperset(cameras)


def _stored(snapshot: Snapshot, orders: Orders, user: Any, **details: Any) -> Plan:
    current = published(snapshot.region, snapshot.date)
    plan = store_plan(snapshot, orders, Plan.Source.MANUAL, Plan.Why.COMPARISON, user, based_on=current, **details)
    request_bound(plan)
    return plan


def _as_jobs(snapshot: Snapshot, orders: Orders) -> Orders:
    """People name cameras. Where one has several jobs, its code means the first free one that the technician may do."""
    free: dict[str, list[Job]] = defaultdict(list)
    for job in snapshot.problem.jobs:
        free[snapshot.job_info[job.id].code].append(job)

    def job_for(name: str, code: str) -> Any:
        crew = snapshot.problem.crew_by_id.get(name)
        if crew is None or code in snapshot.job_info or code not in free:
            return code
        job = max(free[code], key=crew.may_do)
        free[code] = [other for other in free[code] if other is not job] or [job]  # once too often is refused later
        return job.id

    return {name: [job_for(name, code) for code in codes] for name, codes in orders.items()}
