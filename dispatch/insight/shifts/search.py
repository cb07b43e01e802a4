"""Finds rosters that lose little, by changing one van's hours at a time for as long as that pays."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from dispatch.insight.shifts.trials import Lineup, Post, Trials, weekly
from dispatch.work.next_roster import Hours

STEP = 30  # minutes between the starts that are tried
FIRST_LOOK = 4  # trials, on which a change must show promise to be played on the rest
PROMISING = 3  # changes of one van
LEAST_GAIN = 0.002  # of the loss: nobody's hours are moved for less
RESTARTS = 3
STEPS = 1.5e9  # of all the plays: a count and not a time, so that a seed gives the same advice


@dataclass(frozen=True)
class Limits:
    earliest: int  # minutes after midnight
    latest: int  # by which a shift must end; past 24 hours if that is on the next day
    fixed: Collection[int] = ()  # the people whose hours stay as they are

    def starts(self, post: Post) -> list[int]:
        last = self.latest - post.hours.length
        if post.person in self.fixed or last < self.earliest:
            return [post.hours.start]
        own = [post.hours.start] * (self.earliest <= post.hours.start <= last)
        on_the_grid = range(-(-self.earliest // STEP) * STEP, last, STEP)
        return [start for start in dict.fromkeys([*own, self.earliest, *on_the_grid, last]) if start < 24 * 60]


class Search:
    def __init__(self, trials: Trials, limits: Limits, seed: int, report: Callable[[float], None]) -> None:
        self.trials, self.limits, self.report = trials, limits, report
        self.chance, self.until = np.random.default_rng(seed % 2**64), 0.0
        self._losses: dict[tuple[Lineup, int], float] = {}
        self.start = tuple(map(self._within_limits, trials.now))

    def allow(self, share: float) -> None:
        """Gives what follows this share of all the steps."""
        self.until = self.trials.steps + share * STEPS

    def loss(self, lineup: Lineup, trials: int = 0) -> float:
        """On the first few of the trials that are searched on, or on all."""
        if (lineup, trials) not in self._losses:
            self.report(min(1.0, self.trials.steps / STEPS))
            played = self.trials.outcomes(lineup, self.trials.searched[: trials or None])
            self._losses[lineup, trials] = float(weekly(played).mean())
        return self._losses[lineup, trials]

    def ladder(self) -> Iterator[Lineup]:
        """Moves one more technician at each step: the one for whom that pays most."""
        lineup, unmoved = self.start, set(range(len(self.start)))
        while unmoved and self._has_time:
            moves = {index: self._best_change(lineup, index, False) for index in sorted(unmoved)}
            index = min(moves, key=lambda index: self.loss(moves[index]))
            if moves[index] == lineup:
                return
            unmoved.remove(index)
            yield (lineup := moves[index])

    def optima(self, start: Lineup, with_days: bool = False) -> list[Lineup]:
        """From this roster, and then from shaken copies of the best so far. The best comes first."""
        found = [self._descended(start, with_days)]
        for _ in range(RESTARTS):
            if self._has_time:
                found.append(self._descended(self._shaken(min(found, key=self.loss)), with_days))
        return sorted(dict.fromkeys(map(self._calmed, found)), key=self.loss)

    def with_one_more(self, lineup: Lineup) -> Lineup:
        """A van like one of those that there are."""
        trying = [(*lineup, post) for post in lineup if post.person not in self.limits.fixed]
        best = min(trying or [(*lineup, lineup[0])], key=lambda each: self.loss(each, FIRST_LOOK))
        return self._descended(self._best_change(best, len(lineup), False), False)

    @property
    def _has_time(self) -> bool:
        return self.trials.steps < self.until

    def _descended(self, lineup: Lineup, with_days: bool) -> Lineup:
        before = None
        while lineup != before:
            before = lineup
            for index in range(len(lineup)):
                lineup = self._best_change(lineup, index, with_days)
        return lineup

    def _best_change(self, lineup: Lineup, index: int, with_days: bool) -> Lineup:
        if not self._has_time:
            return lineup
        post = lineup[index]
        options = [replace(post.hours, start=start) for start in self.limits.starts(post)]
        if with_days and post.person not in self.limits.fixed:
            options += [replace(post.hours, days=days) for days in _runs_of(len(post.hours.days))]
        changed = sorted((_with(lineup, index, each) for each in options), key=lambda each: self.loss(each, FIRST_LOOK))
        best = min(changed[:PROMISING], key=self.loss)
        return best if self.loss(best) < (1 - LEAST_GAIN / len(lineup)) * self.loss(lineup) else lineup

    def _shaken(self, lineup: Lineup) -> Lineup:
        for index in self.chance.permutation(len(lineup))[: max(2, len(lineup) // 3)].tolist():
            start = int(self.chance.choice(self.limits.starts(lineup[index])))
            lineup = _with(lineup, index, replace(lineup[index].hours, start=start))
        return lineup

    def _calmed(self, lineup: Lineup) -> Lineup:
        """Gives back their own hours to those whose change gains next to nothing."""
        most = (1 + LEAST_GAIN) * self.loss(lineup)
        for index, post in enumerate(self.start):
            if self.loss(as_before := _with(lineup, index, post.hours)) <= most:
                lineup = as_before
        return lineup

    def _within_limits(self, post: Post) -> Post:
        start = min(self.limits.starts(post), key=lambda start: abs(start - post.hours.start))
        return replace(post, hours=replace(post.hours, start=start))


def _with(lineup: Lineup, index: int, hours: Hours) -> Lineup:
    return *lineup[:index], replace(lineup[index], hours=hours), *lineup[index + 1 :]


def _runs_of(count: int) -> list[str]:
    """Working days in one stretch, so that the days off are together too."""
    return sorted({"".join(sorted(("1234567" * 2)[first : first + count])) for first in range(7)})
