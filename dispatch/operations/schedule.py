"""What happens by itself. Each tick asks what is due and missing, so a tick that never came costs nothing."""

import logging
from contextlib import suppress
from typing import Any

from django.db import IntegrityError, transaction
from django.utils import timezone

from dispatch.models import Region, Run, Upload
from dispatch.money.calendar import DAY
from dispatch.operations.health import alert, morning_due, pulse
from dispatch.operations.runner import revive
from dispatch.planning.drift import drift, fingerprint
from dispatch.planning.facts import Facts
from dispatch.planning.runs import PLANNING, request_run
from dispatch.planning.situation import current_day, open_faults, published, window
from dispatch.work.progress import progress_of

ABANDONED = 7 * DAY  # an upload that nobody confirmed

log = logging.getLogger(__name__)


def tick() -> None:
    pulse("scheduler")
    revive()
    for region in Region.objects.all():
        try:
            plan_morning(region)
            propose_replan(region)
            alert(region)
        except Exception:
            log.exception("Region %s could not be scheduled; the others go on.", region.slug)
    if (abandoned := Upload.objects.filter(imported_at=None, created_at__lt=timezone.now() - ABANDONED)).exists():
        abandoned.delete()


def plan_morning(region: Region) -> None:
    today = region.today()
    if morning_due(region) and not region.runs.filter(date=today, scheduled=True).exists():
        _request_once(region, day=today, kind=Run.Kind.OPTIMIZE, scheduled=True)


def propose_replan(region: Region) -> None:
    if not region.auto_replan:
        return
    facts = Facts(region)
    day = current_day(facts)
    plan, span = published(region, day), window(facts, day)
    on_shift = any(facts.calendar.shift(person, day).end > timezone.now() for person in facts.on_duty(day))
    if not plan or not on_shift or region.runs.active().filter(date=day, kind__in=PLANNING).exists():
        return
    if changes := drift(facts, plan, progress_of(plan), list(open_faults(region, span))):
        trigger = fingerprint(plan, changes)
        if not region.runs.filter(date=day, trigger=trigger).exists():
            _request_once(region, day=day, kind=Run.Kind.REPLAN, trigger=trigger)


def _request_once(region: Region, **run: Any) -> None:
    """Of two schedulers at once, a unique constraint lets one through."""
    with suppress(IntegrityError), transaction.atomic():
        request_run(region, **run)
