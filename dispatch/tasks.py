import sys
import threading
from functools import partial
from typing import Any

from celery.signals import worker_init

import optimizer
from dispatch.celery import app
from dispatch.operations import runner, schedule, watchdog
from dispatch.operations.seats import Seats
from dispatch.push import courier

SWITCH_INTERVAL = 0.0005  # seconds. A thread that holds the database's lock waits this long for Python's at each row.

seats: Seats | None = None  # outside a worker there are none, and no limits


@app.task(name="dispatch.run")
def run(run_id: int) -> None:
    (seats.offer if seats else runner.execute)(run_id)


@app.task(name="dispatch.tick")
def tick() -> None:
    schedule.tick()


@worker_init.connect
def prepare(sender: Any, **_: object) -> None:
    """Loads the optimizer before any run is taken, so that no dispatcher waits for that."""
    global seats
    optimizer.warm_up()
    seats = Seats(list(app.amqp.queues.consume_from), sender.concurrency)
    sender.concurrency = seats.threads
    sys.setswitchinterval(SWITCH_INTERVAL)
    for duty in (partial(watchdog.watch, seats), partial(watchdog.call, seats), watchdog.listen, courier.keep_sending):
        threading.Thread(target=duty, daemon=True).start()
