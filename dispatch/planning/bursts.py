"""Alarms come in bursts. Waiting for one to end makes one replan of what would be many."""

import time
from collections.abc import Callable
from datetime import date, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from dispatch.models import Fault, Plan, Region

QUIET, STORM_QUIET, LONGEST_WAIT = 1.0, 5.0, 120.0  # seconds
BURST, BURST_SPAN = 3, timedelta(seconds=20)  # new faults that no published plan has
DRIZZLE, DRIZZLE_SPAN = 12, timedelta(minutes=1)  # new faults, even if the autopilot has kept up with them


def let_settle(region: Region, day: date, cancelled: Callable[[], bool]) -> None:
    """Returns once no fault has changed for a moment, or for longer in a storm."""
    latest = Fault.history.filter(region=region).order_by("-pk").values_list("pk", "history_date")
    seen, until = None, time.monotonic() + LONGEST_WAIT
    while (change := latest.first()) and change != seen and time.monotonic() < until and not cancelled():
        seen, quiet = change, STORM_QUIET if _is_storming(region, day) else QUIET
        time.sleep(min(quiet, max(0.0, quiet - (timezone.now() - change[1]).total_seconds())))


def _is_storming(region: Region, day: date) -> bool:
    def new_since(plans: QuerySet[Plan], span: timedelta) -> int:
        latest = plans.order_by("-published_at", "-pk").first()
        known = latest.snapshot.basis.get("latest_fault") if latest else None
        new = Fault.history.filter(region=region, history_type="+", history_date__gt=timezone.now() - span)
        return int(new.filter(id__gt=known or 0).count())

    given = region.plans.filter(date=day, published_at__isnull=False)
    if new_since(given, BURST_SPAN) >= BURST:
        return True
    return new_since(given.exclude(why=Plan.Why.AUTOPILOT), DRIZZLE_SPAN) >= DRIZZLE
