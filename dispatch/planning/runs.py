"""Asking for long work. `dispatch.operations.runner` carries it out."""

import logging
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone

from dispatch.celery import app
from dispatch.models import Plan, Region, Run

QUICK, LONG = "quick", "long"  # queues: a proof or a simulation never delays a dispatcher's click
BOUND_SECONDS = 20
LONG_KINDS = (Run.Kind.PROOF, Run.Kind.SIMULATE, Run.Kind.SHIFTS, Run.Kind.CAMPAIGN)
PLANNING = (Run.Kind.OPTIMIZE, Run.Kind.REPLAN)

log = logging.getLogger(__name__)


def request_run(region: Region, day: date, kind: str, requester: Any = None, **fields: Any) -> Run:
    run = Run.objects.create(region=region, date=day, kind=kind, requester=requester, **fields)
    if not run.options.get("inline"):  # whoever asked will carry it out
        transaction.on_commit(lambda: wake_worker(run))
    return run


@transaction.atomic
def request_plan(region: Region, day: date, kind: str, requester: Any, options: dict[str, Any] | None = None) -> Run:
    """A second click, while the same request is still open, joins the first."""
    region.lock()
    same = region.runs.active().filter(date=day, kind=kind, options=options or {}).first()
    return same or request_run(region, day, kind, requester, options=options or {})


@transaction.atomic
def request_proof(plan: Plan, requester: Any, seconds: float | None = None, inline: bool = False) -> Run:
    """It takes the place of any proof under way for the day, which it would otherwise wait behind."""
    for earlier in plan.region.runs.active().filter(date=plan.date, kind=Run.Kind.PROOF):
        cancel(earlier)
    options = {"time_limit": seconds or plan.region.proof_seconds, "inline": inline}
    return request_run(plan.region, plan.date, Run.Kind.PROOF, requester, plan=plan, options=options)


def request_bound(plan: Plan) -> None:
    """For a plan whose problem has none yet. No better plan is offered: nobody asked for one."""
    region, snapshot = plan.region, plan.snapshot
    is_wanted = region.prove_up_to and snapshot.jobs and snapshot.lower_bound is None and plan.date >= region.today()
    if is_wanted and not region.runs.filter(date=plan.date, plan__snapshot=snapshot).exists():
        options = {"time_limit": min(proof_seconds(plan), BOUND_SECONDS), "bound_only": True}
        request_run(region, plan.date, Run.Kind.PROOF, plan=plan, options=options)


def proof_seconds(plan: Plan) -> float:
    """A day that is too big to prove gets only long enough for a bound."""
    region = plan.region
    is_small = len(plan.snapshot.jobs) <= region.prove_up_to
    return region.proof_seconds if is_small else min(region.proof_seconds, BOUND_SECONDS)


def cancel(run: Run) -> None:
    """The worker sees this at its next heartbeat, and can no longer store a result."""
    Run.objects.active().filter(pk=run.pk).update(state=Run.State.CANCELLED, finished_at=timezone.now())
    run.refresh_from_db()


def queue_of(run: Run) -> str:
    return LONG if run.kind in LONG_KINDS else QUICK


def wake_worker(run: Run) -> bool:
    """Whether the broker took the message."""
    queue = queue_of(run)
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            app.send_task("dispatch.run", (run.pk,), queue=queue, connection=connection, ignore_result=True)
    except Exception as error:  # each transport has its own errors, and none of them may lose the request
        log.warning(
            "The broker did not take run %s (%s). The scheduler will send it again.", run.pk, type(error).__name__
        )
        return False
    return True
