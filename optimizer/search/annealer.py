"""One thread of the search: its first plan, and the temperature of its rounds."""

from time import perf_counter

import numpy as np
from numpy.typing import NDArray

from optimizer.budget import Budget
from optimizer.compiled.chance import Dice
from optimizer.compiled.day import Day
from optimizer.search.archive import empty_archive
from optimizer.search.fines import minute_worth, reset_fines
from optimizer.search.manner import Manner
from optimizer.search.plan import DEFERRED, empty_plan, routes_of, total_cost
from optimizer.search.rounds import ROUNDS_PER_FINE, Heat, Search, add_jobs, run_rounds, set_route
from optimizer.search.state import workspace

JOBS_PER_GLANCE = 25  # placed between two looks at the clock
SLOWING = 1.5  # each cooling takes this much longer than the one before
FINE_RISE, FINE_FALL = 8.0, 6.0  # logarithms of the most that fines can change by in one cooling
HASTE = 25.0  # times faster that they rise at its end
LATE, CURFEW = 0.75, 0.9  # shares of a cooling: if no better plan is found between them, nobody may be late any more


class Annealer:
    """Cools from hot to cold, and starts again, more slowly, while the budget lasts."""

    def __init__(self, day: Day, near: NDArray[np.int64], dice: Dice, manner: Manner, archiving: bool) -> None:
        trial = empty_plan(day)
        self.day = day._replace(crews=day.crews.copy())  # for fines of its own
        work = workspace(near, dice, manner)
        self.search = Search(trial, empty_plan(day), trial.spots.copy(), work, empty_archive(archiving))
        self.best_cost = self.earlier_best = np.inf
        self.cooling_rounds = float(self.search.work.manner.first_cooling * len(day.jobs))
        self.cooling_began = (0, 0.0)  # at which round, and at which share of the budget
        self.seconds_per_round = 1e-5
        self.scale = self.worth = 0.0

    @property
    def best_routes(self) -> list[list[int]]:
        return routes_of(self.search.best, len(self.day.crews))

    def load(self, routes: list[list[int]]) -> None:
        for route, jobs in enumerate(routes):
            if jobs:
                set_route(self.day, self.search, route, np.array(jobs, np.int64))
        self._note_plan()

    def complete(self, budget: Budget) -> None:
        """Adds the jobs that the plan lacks, those that lose most per minute of work first."""
        jobs = self.day.jobs
        order = np.argsort(-jobs.weight / (jobs.service + self.day.travel[len(jobs)] + 1e-9), kind="stable")
        for first in range(0, len(order), JOBS_PER_GLANCE):
            add_jobs(self.day, self.search, order[first : first + JOBS_PER_GLANCE], budget.spent())
        self._note_plan()

    def run(self, done: int, rounds: int, used: float, using: float) -> None:
        """Runs `rounds` more, with `done` behind it. They take the share `using` of the budget, after `used`."""
        began = perf_counter()
        if not done:
            self.worth = minute_worth(self.day, self.search.current, self.scale) if self._may_be_late else 0.0
            self._begin_cooling(done, used)
        elif self._cooled(done, used) >= 1:
            self.cooling_rounds *= SLOWING
            self._begin_cooling(done, used)
        before, after = self._cooled(done, used), min(1.0, self._cooled(done + rounds, used + using))
        if before <= LATE:
            self.earlier_best = self.best_cost
        self.best_cost = run_rounds(self.day, self.search, rounds, self._heat(before, after, rounds), self.best_cost)
        if self.worth and after >= CURFEW and self.best_cost == self.earlier_best:
            self._end_lateness()
        self.seconds_per_round = (perf_counter() - began) / rounds

    def _end_lateness(self) -> None:
        """With many crews, fines alone may never have all on time at once. This holds until the next cooling."""
        crews, plan = self.day.crews, self.search.current
        crews.until, served = crews.limit, plan.spots.route != DEFERRED
        for route in np.flatnonzero(plan.routes.back > crews.limit).tolist():
            set_route(self.day, self.search, route, plan.stops.node[route, 1 : plan.routes.end[route]].astype(np.int64))
        add_jobs(self.day, self.search, np.flatnonzero(served & (plan.spots.route == DEFERRED)), False)
        self._keep_if_best()

    @property
    def _may_be_late(self) -> bool:
        """Not if a job that must be done has no place, since that outweighs any fine."""
        left_out = self.day.jobs.defer[self.search.current.spots.route == DEFERRED]
        return bool(self.search.work.manner.leeway and (left_out < self.day.miss_cost).all())

    def _begin_cooling(self, done: int, used: float) -> None:
        self.cooling_began, search = (done, used), self.search
        if self.worth:
            reset_fines(self.day, (search.trial, search.current), search.work.manner.leeway, self.worth)

    def _heat(self, before: float, after: float, rounds: int) -> Heat:
        """Toward the end of a cooling the fines rise ever faster, so that it ends with all on time."""
        manner, pace = self.search.work.manner, (after - before) / rounds
        drop, step = manner.cold / manner.hot, ROUNDS_PER_FINE * pace
        rise = step * FINE_RISE * (1 + HASTE * after**4)
        return Heat(self.scale * manner.hot * drop**before, drop**pace, self.worth, rise, step * FINE_FALL)

    def _cooled(self, done: int, used: float) -> float:
        """From 0 to 1. A cooling that the budget would cut short is hurried instead."""
        first_round, first_used = self.cooling_began
        return max((done - first_round) / self.cooling_rounds, (used - first_used) / (1 - first_used))

    def _keep_if_best(self) -> None:
        if (cost := total_cost(self.day, self.search.current)) < self.best_cost:
            self.best_cost = cost
            self.search.best[:] = self.search.current.spots

    def _note_plan(self) -> None:
        day, plan = self.day, self.search.current
        self._keep_if_best()
        # The yardstick for temperature: what an average job of this plan loses, counted from its crew's start.
        last = plan.stops[np.arange(len(day.crews)), plan.routes.end - 1]
        lost = last.cost - last.weight * day.crews.leaves - day.crews.fixed_cost
        self.scale = float(lost.sum() / max(1, (plan.routes.end - 1).sum()))
