"""What happens by itself. Each tick asks what is due and missing, so a tick that never came costs nothing."""

import logging
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from typing import Any

from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils import timezone

from dispatch.errors import Refused
from dispatch.insight.day_savings import day_savings
from dispatch.models import Plan, Region, Run, Upload
from dispatch.money.calendar import DAY, HOUR
from dispatch.operations.alerts import alert_dispatchers
from dispatch.operations.backup import backup_daily
from dispatch.operations.health import alert, morning_due, pulse, take_turn
from dispatch.operations.pruning import prune
from dispatch.operations.runner import revive
from dispatch.planning import autopilot
from dispatch.planning.drift import fingerprint
from dispatch.planning.facts import Facts
from dispatch.planning.review import Review
from dispatch.planning.runs import PLANNING, request_run
from dispatch.planning.situation import live_days
from dispatch.work.next_roster import start_next_roster
from dispatch.work.progress import published
from dispatch.work.verification import follow_verifications

PRICED_AT_ONCE = 7 * DAY
ABANDONED = 7 * DAY  # an upload that nobody confirmed

log = logging.getLogger(__name__)
_being_tended: dict[int, threading.Lock] = defaultdict(threading.Lock)


def tick() -> None:
    """Morning plans come first, since the rest can be slow."""
    pulse("scheduler")
    regions = list(Region.objects.all())
    for region in regions:
        _try(plan_morning, region)
    revive()
    for region in regions:
        if (lock := _being_tended[region.pk]).acquire(blocking=False):  # or an earlier tick is still at it
            _try(_tend, region)
            lock.release()
    alert_dispatchers()
    if (abandoned := Upload.objects.filter(imported_at=None, created_at__lt=timezone.now() - ABANDONED)).exists():
        abandoned.delete()
    if settings.BACKUP_DIR and take_turn("backing up", HOUR):  # first, so that it holds all that is then deleted
        _back_up()
    if take_turn("pruning", HOUR):
        prune()


def _back_up() -> None:
    try:
        backup_daily()
        pulse("backup")
    except (Refused, OSError) as error:
        log.error("The daily backup failed, and will be tried again in an hour. %s", error)


def _tend(region: Region) -> None:
    follow_verifications(region)
    start_next_roster(region)
    propose_replan(region)
    alert(region)
    price_past_days(region)


def _try(step: Callable[[Region], None], region: Region) -> None:
    try:
        step(region)
    except Exception:
        log.exception("Region %s could not be scheduled; the others go on.", region.slug)


def plan_morning(region: Region) -> None:
    today = region.today()
    if morning_due(region) and not region.runs.filter(date=today, scheduled=True).exists():
        _request_once(region, day=today, kind=Run.Kind.OPTIMIZE, scheduled=True)


def price_past_days(region: Region) -> None:
    """A few at each tick, so that no report has to wait for them."""
    past = region.plans.filter(source=Plan.Source.OPTIMIZED, date__lt=region.today())
    if day := past.exclude(date__in=region.day_savings.values("date")).values_list("date", flat=True).first():
        day_savings(region, day - PRICED_AT_ONCE, day)


def propose_replan(region: Region) -> None:
    if region.auto_replan or region.autopilot:
        facts = Facts(region)
        for day in live_days(facts):
            _propose(facts, day)


def _propose(facts: Facts, day: date) -> None:
    region, plan = facts.region, published(facts.region, day)
    if not plan or region.runs.active().filter(date=day, kind__in=(*PLANNING, Run.Kind.AUTOPILOT)):
        return
    is_steered = autopilot.is_on(region, day)
    if not (autopilot.may_steer(plan) if is_steered else region.auto_replan) or _is_over(facts, plan.recall_snapshot()):
        return
    if changes := Review(facts, day, plan).changes:
        kind = Run.Kind.AUTOPILOT if is_steered else Run.Kind.REPLAN
        trigger = fingerprint(plan, changes, kind)
        if not region.runs.filter(date=day, trigger=trigger).exists():
            _request_once(region, day=day, kind=kind, trigger=trigger)


def _is_over(facts: Facts, plan: Plan) -> bool:
    """Not while it counts on someone who has left. Nor with nobody on duty, so that new faults show as left out."""
    snapshot = plan.snapshot
    routed = (snapshot.moment(crew.shift[1]) for name, crew in snapshot.crew_info.items() if plan.orders.get(name))
    end = max(filter(None, (facts.roster.latest_end(plan.date), *routed)), default=None)
    return end is not None and end <= timezone.now()


def _request_once(region: Region, **run: Any) -> None:
    """Of two schedulers at once, a unique constraint lets one through."""
    with suppress(IntegrityError), transaction.atomic():
        request_run(region, **run)
