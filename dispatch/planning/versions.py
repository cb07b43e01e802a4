"""Storing, editing and publishing the versions of a day's plan."""

import logging
from collections import Counter
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Max, Min, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Conflict, Refused
from dispatch.models import Plan, Route, Snapshot, Stop, TaskInfo, Visit
from dispatch.money.calendar import Calendar
from dispatch.planning import wording
from dispatch.planning.fitting import fitted
from dispatch.planning.pricing import BY_HAND, Orders, Pricing, fits_the_shift, price, price_on
from dispatch.planning.proposal import unseen
from dispatch.work.activity import Activity
from dispatch.work.news import announce
from dispatch.work.progress import published
from dispatch.work.roster import Roster
from optimizer import Problem
from optimizer.evaluate import Schedule
from optimizer.reasons import Cause, Explainer
from optimizer.result import refutes

log = logging.getLogger(__name__)


@transaction.atomic
def store_plan(snapshot: Snapshot, orders: Orders, source: str, why: str, author: Any = None, **fields: Any) -> Plan:
    """Stores a new draft, and its snapshot unless the day already has an equal one."""
    region = snapshot.region
    region.lock()
    if snapshot._state.adding:
        if equal := region.snapshots.filter(date=snapshot.date, digest=snapshot.digest).first():
            snapshot = equal
        else:
            snapshot.store(_most_like(snapshot))
    latest = region.plans.filter(date=snapshot.date).aggregate(latest=Max("version"))["latest"] or 0
    plan = Plan(region=region, date=snapshot.date, version=latest + 1, snapshot=snapshot, **fields)
    plan.source, plan.why, plan.author = source, why, author
    _write(plan, orders, author)
    return plan


@transaction.atomic
def edit_plan(plan: Plan, revision: int, orders: Orders, user: Any) -> Plan:
    """Changes a hand-made draft in place. Any other version stays as it is, and the edit becomes a new draft."""
    plan = as_seen(plan, revision)
    if not (plan.by_hand and plan.state == Plan.State.DRAFT):
        return store_plan(plan.snapshot, orders, Plan.Source.EDITED, Plan.Why.BY_HAND, user, based_on=plan)
    plan.revision, plan.compared = plan.revision + 1, False  # a manual plan is not done until its author says so again
    _write(plan, orders, user)
    return plan


@transaction.atomic
def discard_draft(plan: Plan, revision: int) -> Plan:
    """Takes back a draft that was edited by hand, and gives the version that it was made from."""
    plan = as_seen(plan, revision)
    is_edit = plan.source == Plan.Source.EDITED and plan.state == Plan.State.DRAFT
    is_in_use = plan.runs.active().exists() or plan.region.plans.filter(based_on=plan).exists()
    if not (base := plan.based_on) or not is_edit or is_in_use:
        raise Conflict(_("Version %s is in use, and cannot be taken back.") % plan.version)
    plan.delete()
    return base


@transaction.atomic
def submit_manual(plan: Plan, revision: int) -> Plan:
    """Marks a manual plan as finished. Until then it is in no comparison, or an empty one would show a vast saving."""
    plan = as_seen(plan, revision)
    if plan.source != Plan.Source.MANUAL:
        raise Refused(_("Only a manual plan can be compared with the optimized one."))
    plan.compared = True
    plan.save()
    return plan


@transaction.atomic
def publish(plan: Plan, revision: int, replacing: int | None, user: Any = None, note: str = "") -> Plan:
    """Gives a draft to the technicians. `replacing` is the version that the user saw as published, if any."""
    plan = as_seen(plan, revision)
    current = published(plan.region, plan.date)
    if plan.state != Plan.State.DRAFT:
        raise Conflict(_("Version %s has been published already.") % plan.version)
    if current and current.version != replacing:
        raise Conflict(wording.published_meanwhile(current, unseen(plan, current) or []))
    activity = Activity(Roster(Calendar(plan.region)), plan.date)
    _check_still_possible(plan, activity)
    activity.call_off_the_rest()
    if current:
        current.state = Plan.State.SUPERSEDED
        current.save()
    plan.state, plan.publisher, plan.published_at = Plan.State.PUBLISHED, user, timezone.now()
    plan.note = note or plan.note
    plan.compared = plan.source == Plan.Source.MANUAL
    plan.save()
    announce(plan, current, activity)
    return plan


def drop_false_bound(snapshot: Snapshot) -> None:
    """A bound above a plan that exists is a fault in the optimizer. No version may go on showing it."""
    if (bound := snapshot.lower_bound) is None:
        return
    least = snapshot.plans.filter(feasible=True).aggregate(least=Min("objective"))["least"]
    if least is not None and refutes(least, bound):
        log.error("The bound %s of snapshot %s is above a plan of %s, and was cleared.", bound, snapshot.pk, least)
        snapshot.lower_bound = None
        snapshot.save(update_fields=["lower_bound"])


def as_seen(plan: Plan, revision: int) -> Plan:
    """Locks the region and reads the plan afresh, provided that nobody has edited it since `revision`."""
    plan.region.lock()
    fresh = Plan.objects.filter(pk=plan.pk, revision=revision).first()
    if fresh is None:
        raise Conflict(_("Someone else has just changed version %s. Your change was not made.") % plan.version)
    fresh.region, fresh.snapshot = plan.region, plan.snapshot
    return fresh


def _most_like(snapshot: Snapshot) -> Snapshot | None:
    """A published version's where that will do, since a draft's could never be thinned out after this."""
    plans = snapshot.region.plans.select_related("snapshot")
    of_the_day, given = plans.filter(date=snapshot.date), Q(state=Plan.State.PUBLISHED)
    like = of_the_day.filter(given).first() or of_the_day.last() or plans.filter(given).first()
    return like.snapshot if like else None


def _check_still_possible(plan: Plan, activity: Activity) -> None:
    """A draft must not undo what technicians have done since it was made, nor send someone who is off."""
    snapshot = plan.snapshot
    routes = {
        snapshot.crew_info[name].technician: [snapshot.info(job).work for job in jobs]
        for name, jobs in plan.whole_orders.items()
    }
    planned = {key for route in routes.values() for repairs in route for key in repairs}
    visits = [visit for own in activity.by_technician.values() for visit in own]
    since = [visit for visit in visits if visit.pk not in snapshot.settled_visits]
    visited = {key for visit in since for key in visit.stop.work}
    for visit in visits:
        route, under_way = routes.get(visit.technician_id, []), activity.is_under_way(visit)
        place = next((index for index, repairs in enumerate(route) if repairs & visit.stop.work), None)
        if visit not in since:  # it had lapsed when the draft was made, if the draft plans it again
            overtaken = under_way and not planned.isdisjoint(visit.stop.work)
        elif place is None:
            overtaken = under_way or visit.finished_at is not None
        else:
            overtaken = under_way and any(visited.isdisjoint(repairs) for repairs in route[:place])
        if overtaken:
            raise Conflict(_overtaken(visit))
    for name in plan.orders:
        technician = snapshot.crew_info[name].technician
        to_do = any(visited.isdisjoint(repairs) for repairs in routes[technician])
        if to_do and technician not in activity.roster.workdays(plan.date):
            raise Conflict(_("%s is off duty, but has stops in this version.") % name)


def _overtaken(visit: Visit) -> str:
    names = {"technician": visit.technician.name, "camera": visit.camera.code}
    return _("%(technician)s has gone to %(camera)s, and this version does not allow for that. Replan first.") % names


def _write(plan: Plan, orders: Orders, user: Any) -> None:
    _check_orders(plan.snapshot, orders)
    pricing = price(plan.snapshot, orders)
    evaluation, before = pricing.evaluation, plan.whole_orders
    is_for_comparing, earlier = plan.source == Plan.Source.MANUAL, plan if plan.pk else plan.based_on
    plan.with_tasks = {} if is_for_comparing else fitted(plan.snapshot, orders, earlier)
    plan.orders, plan.left_out = evaluation.routes, _left_out(plan, pricing)
    plan.cost, plan.deferred_cost = pricing.cost, pricing.deferred_cost
    plan.drive_cost, plan.call_out_cost, plan.overtime_cost = pricing.crew_costs
    plan.weighted_cost, plan.objective, plan.feasible = pricing.weighted_cost, pricing.objective, evaluation.feasible
    whole = price_on(plan.snapshot, plan.snapshot.problem_with_tasks, plan.whole_orders) if plan.with_tasks else pricing
    plan.task_cost = whole.cost - pricing.cost
    plan._history_user = user  # type: ignore[attr-defined]
    plan.save()
    drop_false_bound(plan.snapshot)

    changed = [schedule for schedule in whole.evaluation.schedules if schedule.jobs != before.get(schedule.crew)]
    plan.routes.filter(name__in=[schedule.crew for schedule in changed]).delete()
    routes = Route.objects.bulk_create(_route(plan, schedule) for schedule in changed)
    stops = (_stops(route, schedule, pricing) for route, schedule in zip(routes, changed, strict=True))
    Stop.objects.bulk_create(stop for route_stops in stops for stop in route_stops)


def _check_orders(snapshot: Snapshot, orders: Orders) -> None:
    for name in orders.keys() - snapshot.crew_info.keys():
        raise Refused(_("%s is not on duty in this plan.") % name)
    for code, count in Counter(job for jobs in orders.values() for job in jobs).items():
        if code not in snapshot.job_info:
            raise Refused(_("Camera %s has no open fault in this plan.") % code)
        if count > 1:
            raise Refused(_("Camera %s is in the plan twice.") % code)


def _left_out(plan: Plan, pricing: Pricing) -> list[dict[str, Any]]:
    explainer, entries = Explainer(pricing.problem), []
    for job in pricing.evaluation.left_out:
        cause = explainer.explain(job).cause
        chosen = plan.by_hand and cause == Cause.NO_ROOM
        entries.append({"job": job, "cause": BY_HAND if chosen else str(cause), "cost": pricing.losses[job]})
        if cause == Cause.NO_ROOM and _needs_extra_pay(pricing.problem, job):
            entries[-1]["extra_pay"] = True
    return entries


def _needs_extra_pay(problem: Problem, name: Any) -> bool:
    """Whether it takes overtime or a call-out even as the only stop."""
    job = problem.job_by_id[name]
    able = [crew for crew in problem.crews if crew.may_do(job)]
    is_paid = any(crew.fixed_cost or crew.overtime.cost for crew in able)
    return is_paid and not any(fits_the_shift(problem, crew, [job]) for crew in able if not crew.fixed_cost)


def _route(plan: Plan, schedule: Schedule) -> Route:
    crew = plan.snapshot.crew_info[schedule.crew]
    return Route(plan=plan, technician_id=crew.technician, name=crew.name, ends_at=plan.snapshot.moment(schedule.end))


def _stops(route: Route, schedule: Schedule, pricing: Pricing) -> list[Stop]:
    snapshot, stops = route.plan.snapshot, []
    place, at = snapshot.crew_info[schedule.crew].start, snapshot.moment
    allowance = {"overtime": True} if pricing.problem.crew_by_id[schedule.crew].overtime.minutes else {}
    for position, timed in enumerate(schedule.stops, 1):
        info = snapshot.info(timed.job)
        stop = Stop(
            route=route,
            position=position,
            camera_id=info.camera,
            code=info.code,
            job=info.id,
            departure=at(timed.departure),
            arrival=at(timed.arrival),
            start=at(timed.start),
            finish=at(timed.finish),
            repair_minutes=snapshot.problem_with_tasks.job_by_id[timed.job].service,
            cost=pricing.losses.get(timed.job, 0.0),
            estimated=snapshot.is_estimate(place, info.place),
            violations=[
                {"rule": str(broken.rule), "minutes": broken.minutes} | allowance for broken in timed.violations
            ],
        )
        if isinstance(info, TaskInfo):
            stop.routine_id, stop.due = info.routine, date.fromisoformat(info.due)
        else:
            stop.faults, stop.types, stop.minutes_left = info.faults, info.type_ids, info.minutes_left
        if timed.rest:
            stop.break_start, stop.break_end = map(at, timed.rest)
        stops.append(stop)
        place = info.place
    return stops
