"""Carries out runs, and owns their states. Every change of state is a conditional update, so races have one winner."""

import logging
import threading
from collections.abc import Callable
from datetime import timedelta
from types import TracebackType
from typing import Self

from django.db import DatabaseError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from dispatch.campaigns.planner import run_campaign
from dispatch.errors import Refused
from dispatch.exchange.uploads import process_upload
from dispatch.insight.shifts import run_advice
from dispatch.insight.simulation import run_simulation
from dispatch.insight.week import run_week
from dispatch.insight.whatif import explore
from dispatch.models import Run
from dispatch.operations.turns import may_start, runs_in
from dispatch.planning.autopilot import fly
from dispatch.planning.planner import Monitor, Store, make_plan, prove_plan
from dispatch.planning.runs import wake_worker

HEARTBEAT = 0.3  # seconds
PRESUMED_DEAD = timedelta(seconds=20)
SEND_AGAIN = timedelta(seconds=10)
MOST_ATTEMPTS = 3
KEPT_DYING = gettext_noop("The worker stopped each time that it tried this, so it was given up.")
KEPT_FAILING = gettext_noop("It failed three times because of a fault in the application. The log has the details.")

WORK: dict[str, Callable[[Run, Monitor], Store]] = {
    Run.Kind.OPTIMIZE: make_plan,
    Run.Kind.REPLAN: make_plan,
    Run.Kind.AUTOPILOT: fly,
    Run.Kind.PROOF: prove_plan,
    Run.Kind.IMPORT: process_upload,
    Run.Kind.WHAT_IF: explore,
    Run.Kind.SIMULATE: run_simulation,
    Run.Kind.WEEK: run_week,
    Run.Kind.SHIFTS: run_advice,
    Run.Kind.CAMPAIGN: run_campaign,
}

log = logging.getLogger(__name__)


def execute(run_id: int, fairly: bool = False, on_progress: Callable[[], None] = lambda: None) -> None:
    """Does nothing unless the run is waiting, so a message may come twice. Nor, `fairly`, before its turn."""
    if (run := _claim(run_id, fairly)) is None:
        return
    ours = Run.objects.filter(pk=run.pk, state=Run.State.RUNNING, attempts=run.attempts)
    try:
        with Heartbeat(ours, on_progress) as monitor:
            store = WORK[run.kind](run, monitor)
            with transaction.atomic():
                run.region.lock()
                if ours.update(state=Run.State.DONE, progress=1, finished_at=timezone.now()):
                    store()
                    run.save(update_fields=("plan", "findings"))
    except Refused as refusal:
        ours.update(state=Run.State.FAILED, error=str(refusal), finished_at=timezone.now())
    except Exception:
        log.exception("Run %s failed on attempt %s.", run.pk, run.attempts)
        if run.attempts < MOST_ATTEMPTS:
            ours.update(state=Run.State.QUEUED, heartbeat=timezone.now())
        else:
            ours.update(state=Run.State.FAILED, error=KEPT_FAILING, finished_at=timezone.now())


def revive() -> None:
    """Takes back the runs of dead workers, and sends again those whose message may have been lost."""
    now = timezone.now()
    for run in Run.objects.active().filter(heartbeat__lt=now - SEND_AGAIN):
        unchanged = Run.objects.filter(pk=run.pk, state=run.state, heartbeat=run.heartbeat)
        if run.state == Run.State.RUNNING and run.heartbeat >= now - PRESUMED_DEAD:
            continue
        if run.attempts >= MOST_ATTEMPTS:
            unchanged.update(state=Run.State.FAILED, error=KEPT_DYING, finished_at=now)
        elif unchanged.update(state=Run.State.QUEUED, heartbeat=now):
            wake_worker(run)


@transaction.atomic
def _claim(run_id: int, fairly: bool) -> Run | None:
    waiting = Run.objects.filter(pk=run_id, state=Run.State.QUEUED)
    if fairly and (run := waiting.first()):
        run.region.lock()  # or two workers could each start one
        if not may_start(run, runs_in(Run.State.RUNNING)):
            return None
    claimed = waiting.update(state=Run.State.RUNNING, attempts=F("attempts") + 1, progress=0, heartbeat=timezone.now())
    return Run.objects.select_related("region").get(pk=run_id) if claimed else None


class Heartbeat:
    """A thread that shows the run to be alive, passes on its progress, and notices when it has been taken away."""

    def __init__(self, ours: QuerySet[Run], on_progress: Callable[[], None]) -> None:
        self.ours, self.on_progress = ours, on_progress
        self.fraction, self.lost = 0.0, False
        self.cost: float | None = None
        self.finished = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._beat, daemon=True).start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.finished.set()

    def report(self, fraction: float, cost: float | None = None) -> None:
        if fraction != self.fraction:
            self.on_progress()
        self.fraction, self.cost = fraction, cost

    def cancelled(self) -> bool:
        return self.lost

    def _beat(self) -> None:
        while not self.finished.wait(HEARTBEAT):
            try:
                self.lost = not self.ours.update(heartbeat=timezone.now(), progress=self.fraction, best_cost=self.cost)
            except DatabaseError as error:
                log.warning("A heartbeat was not stored: %s", error)
                connection.close()
        connection.close()
