"""A thread in each worker. It needs neither the broker nor the scheduler, so it can speak up when those are down."""

import logging
import time

from django.db import close_old_connections

from dispatch.models import Region
from dispatch.operations.health import SILENT_AFTER, alert, is_alive, pulse
from dispatch.operations.runner import revive

INTERVAL = 5  # seconds

log = logging.getLogger(__name__)


def watch() -> None:
    started = time.monotonic()
    while True:
        try:
            close_old_connections()
            pulse("worker")
            revive()
            # After a restart, the scheduler gets the time to catch up before anyone is alarmed.
            if time.monotonic() - started > SILENT_AFTER.total_seconds() and not is_alive("scheduler"):
                for region in Region.objects.all():
                    alert(region)
        except Exception:
            log.exception("The worker's watch failed, and will try again.")
        time.sleep(INTERVAL)
