"""The online method of Krumke, de Paepe, Poensgen and Stougie, from Lechmann's review, section 4.6.2.

Time is cut into intervals that double. As each begins, the vans are given the round trips within it that repair
the most loss per minute. A fault that comes meanwhile waits for the next. `docs/review.md` has our choices.
"""

from dataclasses import replace
from datetime import datetime
from math import inf
from typing import Any

from dispatch.models import Snapshot
from dispatch.money.calendar import MINUTE
from dispatch.planning.pricing import Orders
from dispatch.planning.rules import on_regular_hours
from optimizer import Job, solve

TIE = 1e-6  # of each loss, which only tells apart trips that repair the same


class Intervals:
    def __init__(self, start: datetime, chance: float) -> None:
        """`chance` is the method's random x, from 0 to 1."""
        self.start, self.chance = start, chance
        self.next_at: datetime | None = None  # until the day's first fault has set the scale

    def is_due(self, now: datetime) -> bool:
        return self.next_at is None or self.next_at <= now

    def plan(self, snapshot: Snapshot, now: datetime, **limits: Any) -> Orders:
        problem, elapsed = on_regular_hours(snapshot.problem), (now - self.start) / MINUTE
        if self.next_at is None:
            if not problem.jobs or not problem.crews:
                return {}
            ways = (
                problem.travel[crew.start, job.place] + job.service for crew in problem.crews for job in problem.jobs
            )
            if (scale := elapsed or min(ways)) == inf:
                return {}
            self.next_at = self.start + MINUTE * max(scale, 1) * 2**-self.chance
        while self.next_at <= now:
            self.next_at += self.next_at - self.start
        end = snapshot.minute(self.next_at)
        crews = [
            replace(crew, end=crew.start, shift_end=end) if end < crew.shift_end else crew
            for crew in problem.crews
            if crew.shift_start < end
        ]
        free = tuple(replace(crew, drive_cost=0, fixed_cost=0) for crew in crews)
        return solve(replace(problem, crews=free, jobs=tuple(map(_as_prize, problem.jobs))), **limits).routes


def _as_prize(job: Job) -> Job:
    terms: dict[str, Any] = {"skills": job.skills, "crew": job.crew, "defer_cost": job.weight}
    return Job(job.id, job.place, TIE * job.weight, job.service, job.release, **terms)
