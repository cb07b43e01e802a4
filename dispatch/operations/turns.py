"""Whose run goes next, so that no region and no user holds the others up."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone

from dispatch.models import Run
from dispatch.planning.runs import queue_of

URGENT = "urgent"  # a track of the quick queue. Each queue's other work has the track of its name.
BRIEF = 30  # seconds of search, beyond which a replan is not urgent
MOST_OF_A_USER = 2  # in one track
LATELY = timedelta(minutes=10)
STUDIES = (Run.Kind.WHAT_IF, Run.Kind.WEEK, Run.Kind.SIMULATE, Run.Kind.SHIFTS)


def track_of(run: Run) -> str:
    is_replan = run.kind in (Run.Kind.AUTOPILOT, Run.Kind.REPLAN) and run.options.get("time_limit", 0) <= BRIEF
    return URGENT if run.scheduled or is_replan else queue_of(run)


def runs_in(state: str) -> list[Run]:
    """Without those that a command carries out itself."""
    return [run for run in Run.objects.filter(state=state).order_by() if not run.options.get("inline")]


def may_start(run: Run, running: Sequence[Run]) -> bool:
    """In each track a region has one run of a kind at a time, and all studies are one kind."""
    beside = [other for other in running if track_of(other) == track_of(run)]
    if any(other.region_id == run.region_id and _kind(other) == _kind(run) for other in beside):
        return False
    own = [other for other in beside if run.requester_id and other.requester_id == run.requester_id]
    return track_of(run) == URGENT or len(own) < MOST_OF_A_USER


def in_turn(waiting: Sequence[Run]) -> list[Run]:
    """Those that may start: morning plans first, then by how little their region and their user have had lately."""
    running = runs_in(Run.State.RUNNING) if waiting else []
    if len(ready := [run for run in waiting if may_start(run, running)]) < 2:
        return ready
    lately = Run.objects.filter(region__in={run.region_id for run in ready}, finished_at__gt=timezone.now() - LATELY)
    served = [*lately.values_list("region", "requester"), *((run.region_id, run.requester_id) for run in running)]
    regions, users = Counter(region for region, _user in served), Counter(served)

    def claim(run: Run) -> tuple[int, ...]:
        return not run.scheduled, regions[run.region_id], users[run.region_id, run.requester_id], run.pk

    return sorted(ready, key=claim)


def _kind(run: Run) -> str:
    return "study" if run.kind in STUDIES else run.kind
