"""A region's own replans: when they may be made, and making and publishing one."""

from collections.abc import Collection, Sequence
from datetime import date

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from dispatch.errors import Conflict
from dispatch.models import Plan, Region, Run, Snapshot
from dispatch.money.calendar import MINUTE
from dispatch.planning.bursts import let_settle
from dispatch.planning.compose import snapshot_of
from dispatch.planning.deeds import Deed, newly_left_out
from dispatch.planning.drawing import route_lines
from dispatch.planning.drift import Change, fingerprint
from dispatch.planning.facts import Facts
from dispatch.planning.fitting import drops_tasks
from dispatch.planning.planner import Monitor, Store, search_limits
from dispatch.planning.pricing import BY_HAND, Orders
from dispatch.planning.proposal import proposal, still_to_do
from dispatch.planning.restraints import restraints_on
from dispatch.planning.review import Review
from dispatch.planning.runs import PLANNING, cancel, request_bound
from dispatch.planning.steering import steer
from dispatch.planning.versions import publish, store_plan
from dispatch.work.progress import published

EDITING = 10 * MINUTE  # after its last change, for which a dispatcher is taken to be at work on a draft


def is_on(region: Region, day: date) -> bool:
    return region.autopilot and region.autopilot_paused_for != day


def pause(region: Region, day: date, paused: bool) -> None:
    """For one day's plans, so that a pause that is forgotten ends by itself."""
    region.autopilot_paused_for = day if paused else None
    region.save(update_fields=["autopilot_paused_for"])


def draft_in_hand(current: Plan) -> Plan | None:
    """One that a dispatcher has made or changed lately, and since `current`. A manual plan is only for comparing."""
    drafts = current.region.plans.filter(date=current.date, state=Plan.State.DRAFT)
    since = max(filter(None, (timezone.now() - EDITING, current.published_at)))
    touched = Plan.history.filter(region=current.region, history_date__gt=since).values("id")
    by_a_person = Q(author__isnull=False) | Q(source=Plan.Source.EDITED)
    return drafts.filter(by_a_person, pk__in=touched).exclude(source=Plan.Source.MANUAL).first()


def may_steer(current: Plan) -> bool:
    region = Region.objects.get(pk=current.region_id)
    is_being_planned = region.runs.active().filter(date=current.date, kind__in=PLANNING).exists()
    return is_on(region, current.date) and not is_being_planned and draft_in_hand(current) is None


def has_kept(current: Plan, changes: Sequence[Change]) -> bool:
    """Whether it has weighed these very changes, and found no route worth changing."""
    trigger = fingerprint(current, changes, Run.Kind.AUTOPILOT)
    return current.region.runs.filter(date=current.date, trigger=trigger, state=Run.State.DONE, plan=None).exists()


def fly(run: Run, monitor: Monitor) -> Store:
    let_settle(run.region, run.date, monitor.cancelled)
    region = Region.objects.get(pk=run.region_id)
    facts, current = Facts(region), published(region, run.date)
    if current is None or not may_steer(current):
        return lambda: _try_again(run)
    review = Review(facts, run.date, current)
    if not (changes := review.changes):
        return lambda: _try_again(run)
    snapshot = snapshot_of(facts, run.date, current)
    kept = still_to_do(current, snapshot)
    restraints = restraints_on(current, snapshot, kept, review.silences)
    course = steer(snapshot.problem, kept, restraints, **search_limits(run, snapshot, monitor))
    is_same = all(kept.get(name, []) == route for name, route in course.orders.items())
    if is_same and all(change.is_of_pace for change in changes) and not drops_tasks(current, snapshot, course.orders):
        return lambda: None  # the board and the phones move their times by themselves
    route_lines(snapshot, course.orders)

    def store() -> None:
        try:
            run.plan = plan = _publish(snapshot, course.orders, current, restraints.placed)
        except Conflict:  # a tap or a dispatcher came first
            _try_again(run)
            return
        offered = proposal(plan, current)
        held, left_out = sorted(restraints.placed), newly_left_out(plan, current)
        deed = Deed(changes, offered.moves, offered.saving, course.redirected, held, left_out)
        run.findings = deed.as_findings()
        for bound in region.runs.active().filter(date=run.date, kind=Run.Kind.PROOF, requester=None):
            cancel(bound)  # of a problem that is no longer the day's
        request_bound(plan)

    return store


@transaction.atomic
def _publish(snapshot: Snapshot, orders: Orders, current: Plan, placed: Collection[str]) -> Plan:
    if not may_steer(current):
        raise Conflict
    plan = store_plan(snapshot, orders, Plan.Source.REPLANNED, Plan.Why.AUTOPILOT, based_on=current)
    # What a dispatcher left out is still out for that reason, and not for lack of room.
    left_out = [entry | {"cause": BY_HAND} if entry["job"] in placed else entry for entry in plan.left_out]
    Plan.objects.filter(pk=plan.pk).update(left_out=left_out)
    return publish(plan, plan.revision, current.version)


def _try_again(run: Run) -> None:
    """The same changes may now ask for another run."""
    Run.objects.filter(pk=run.pk).update(trigger="")
