"""How long a method may run, and how it reports on the way."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import inf
from time import perf_counter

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
            by_time = elapsed / self.seconds if self.seconds else 1.0
            by_count = iterations / self.iterations if self.iterations else 0.0
            self.on_progress(Progress(elapsed, min(1.0, max(by_time, by_count)), cost, lower_bound))


@dataclass(frozen=True)
class Options:
    """All that a method is given beside the problem."""

    budget: Budget
    seed: int = 0
    threads: int = 1
    warm_start: Routes | None = None
    valid_inequalities: bool = True
