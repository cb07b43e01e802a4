"""Threads in each worker. They need neither the broker nor the scheduler, so they go on when those are down."""

import logging
import time

from django.db import close_old_connections, connection
from django.db.models import OuterRef, Subquery

from dispatch.models import Fault, Region, Run
from dispatch.operations.health import SILENT_AFTER, WORKERS, alert, is_alive, pulse
from dispatch.operations.runner import revive
from dispatch.operations.schedule import propose_replan
from dispatch.operations.seats import Seats

INTERVAL, LISTENING = 5, 0.5  # seconds

log = logging.getLogger(__name__)


def watch(seats: Seats) -> None:
    started = time.monotonic()
    while True:
        try:
            close_old_connections()
            pulse("worker")
            for queue in WORKERS.keys() & seats.queues:
                if seats.is_hung(queue):
                    log.error("The %s worker is hung, or has lost its broker. Restart it.", queue)
                else:
                    pulse(WORKERS[queue])
            revive()
            # After a restart, the scheduler gets the time to catch up before anyone is alarmed.
            if time.monotonic() - started > SILENT_AFTER.total_seconds() and not is_alive("scheduler"):
                for region in Region.objects.all():
                    alert(region)
        except Exception:
            log.exception("The worker's watch failed, and will try again.")
        time.sleep(INTERVAL)


def call(seats: Seats) -> None:
    """Keeps the seats filled, as when a run that held another up has ended in some other worker."""
    while True:
        try:
            seats.call_next()
        except Exception:
            log.exception("The waiting runs could not be called, and will be again.")
            connection.close()
            time.sleep(INTERVAL)
        time.sleep(LISTENING)


def listen() -> None:
    """Calls the autopilot as soon as a fault changes. The scheduler's tick would do so too, but seconds later."""
    latest = Fault.history.filter(region=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    heard: dict[int, object] = {}
    while True:
        try:
            for pk, change in Region.objects.filter(autopilot=True).values_list("pk", Subquery(latest)):
                # A run that is under way may have read the day too early for this change.
                if heard.get(pk) != change and not Run.objects.active().filter(region=pk, kind=Run.Kind.AUTOPILOT):
                    heard[pk] = change
                    propose_replan(Region.objects.get(pk=pk))
        except Exception:
            log.exception("The autopilot could not be called, and will be at the next tick.")
            connection.close()
            time.sleep(INTERVAL)
        time.sleep(LISTENING)
