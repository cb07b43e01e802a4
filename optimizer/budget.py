"""How long a method may run, and how it reports on the way."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import inf
from time import perf_counter

from optimizer.errors import ProblemError
from optimizer.parts import Routes

REPORT_EVERY = 0.1  # seconds
WATCH_EVERY = 0.02


@dataclass(frozen=True)
class Progress:
    seconds: float
    fraction: float  # of the time or iteration limit
    cost: float  # of the best plan so far
    lower_bound: float | None = None


@dataclass
class Budget:
    """The clock starts when the budget is made, so set-up counts against the limit."""

    seconds: float = inf
    iterations: int | None = None
    on_progress: Callable[[Progress], None] | None = None
    cancelled: Callable[[], bool] | None = None
    began: float = field(default_factory=perf_counter)
    reported: float = -inf

    @property
    def elapsed(self) -> float:
        return perf_counter() - self.began

    @property
    def remaining(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    def fraction(self, iterations: int = 0) -> float:
        by_time = self.elapsed / self.seconds if self.seconds else 1.0
        by_count = iterations / self.iterations if self.iterations else 0.0
        return min(1.0, max(by_time, by_count))

    def spent(self, iterations: int = 0) -> bool:
        if self.cancelled and self.cancelled():
            self.seconds = 0.0  # one yes is enough
        return self.remaining == 0 or (self.iterations is not None and iterations >= self.iterations)

    def part(self, seconds: float, iterations: int | None = None) -> Budget:
        """A budget for one stage, which ends after `seconds` more or with this one."""
        limit = min(self.seconds, self.elapsed + seconds)
        whole = self.on_progress and (lambda progress: self.report(progress.cost))
        return replace(self, seconds=limit, iterations=iterations, on_progress=whole, cancelled=self.spent)

    @contextmanager
    def watched(self, interrupt: Callable[[], None]) -> Iterator[None]:
        """For code that cannot look at the clock: a thread calls `interrupt` when the budget is spent."""
        finished = threading.Event()

        def watch() -> None:
            while not finished.wait(WATCH_EVERY):
                if self.spent():
                    interrupt()
                    return

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()

    def report(self, cost: float, lower_bound: float | None = None, iterations: int = 0) -> None:
        elapsed = self.elapsed
        if self.on_progress and elapsed >= self.reported + REPORT_EVERY:
            self.reported = elapsed
            self.on_progress(Progress(elapsed, self.fraction(iterations), cost, lower_bound))


@dataclass(frozen=True)
class Options:
    """All that a method is given beside the problem."""

    budget: Budget
    seed: int = 0
    threads: int = 1
    warm_start: Routes | None = None
    valid_inequalities: bool = True


def check_limits(time_limit: float | None, threads: int | None, iterations: int | None) -> None:
    if time_limit is not None and not time_limit >= 0:
        raise ProblemError(f"time_limit must be zero or more seconds, not {time_limit}")
    if threads is not None and threads < 1:
        raise ProblemError(f"threads must be at least 1, not {threads}")
    if iterations is not None and iterations < 0:
        raise ProblemError(f"iterations must not be negative, but is {iterations}")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
