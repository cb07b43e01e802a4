"""A worker's room for runs. A run that finds no seat gives its thread back, and is called again when one is free."""

import threading
import time
from collections.abc import Collection
from dataclasses import dataclass, field
from math import inf

from dispatch.models import Run
from dispatch.operations import runner
from dispatch.operations.turns import URGENT, in_turn, runs_in, track_of
from dispatch.planning.runs import QUICK, queue_of, wake_worker

SPARE_THREADS = 3  # for ticks, and to turn away what has no seat
CALL_AGAIN, UNANSWERED, STALLED = 2.0, 45.0, 1800.0  # seconds


@dataclass(eq=False)
class Seat:
    run: Run
    moved_at: float = field(default_factory=time.monotonic)

    def moved(self) -> None:
        self.moved_at = time.monotonic()


@dataclass
class Call:
    queue: str
    first: float
    last: float = -inf


class Seats:
    def __init__(self, queues: Collection[str], each_track: int) -> None:
        self.queues, self.each_track = queues, each_track
        self.taken: list[Seat] = []
        self.calls: dict[int, Call] = {}  # by run
        self.tried: dict[int, float] = {}  # when each run was last here
        self.lock = threading.RLock()

    @property
    def threads(self) -> int:
        tracks = {*self.queues, URGENT} if QUICK in self.queues else self.queues
        return len(tracks) * self.each_track + SPARE_THREADS

    def offer(self, run_id: int) -> None:
        """Carries it out in this thread, if it has a seat and its turn has come."""
        waiting = in_turn(list(Run.objects.filter(pk=run_id, state=Run.State.QUEUED)))
        if not (seat := waiting and self._take(waiting[0])):
            return
        try:
            runner.execute(run_id, fairly=True, on_progress=seat.moved)
        finally:
            with self.lock:
                self.taken.remove(seat)
                self.tried = {pk: at for pk, at in self.tried.items() if self._is_resting(pk)}
                self.tried[run_id] = time.monotonic()
        self.call_next()

    def call_next(self) -> None:
        """Sends again for the first waiting run of each track that has room."""
        ours = (run for run in runs_in(Run.State.QUEUED) if queue_of(run) in self.queues)
        waiting = [run for run in ours if not (run.attempts and self._is_resting(run.pk))]
        ready, now = in_turn([run for run in waiting if self._has_room(run)]), time.monotonic()
        firsts = {track_of(run): run for run in reversed(ready)}.values()
        with self.lock:
            self.calls = {run.pk: self.calls.get(run.pk) or Call(queue_of(run), now) for run in firsts}
            due = [run for run in firsts if now - self.calls[run.pk].last >= CALL_AGAIN]
            for run in due:
                self.calls[run.pk].last = now
        for run in due:
            wake_worker(run)

    def is_hung(self, queue: str) -> bool:
        """If a run has stopped moving, or the worker takes none though it has room."""
        now = time.monotonic()
        with self.lock:
            stalled = [seat.run for seat in self.taken if queue_of(seat.run) == queue and now - seat.moved_at > STALLED]
            unanswered = [call for call in self.calls.values() if call.queue == queue and now - call.first > UNANSWERED]
        return bool(stalled or unanswered)

    def _is_resting(self, run_id: int) -> bool:
        """One that has just failed would otherwise use up all its tries in a moment."""
        return time.monotonic() - self.tried.get(run_id, -inf) < runner.SEND_AGAIN.total_seconds()

    def _has_room(self, run: Run) -> bool:
        """A track's last seat is kept for a region that has none."""
        with self.lock:
            regions = [seat.run.region_id for seat in self.taken if track_of(seat.run) == track_of(run)]
        return len(regions) + (run.region_id in regions) < self.each_track

    def _take(self, run: Run) -> Seat | None:
        with self.lock:
            if not self._has_room(run):
                return None
            self.taken.append(seat := Seat(run))
            return seat
