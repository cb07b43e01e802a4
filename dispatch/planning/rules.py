"""Plans by a rule of thumb: whoever is free first takes the next fault by the rule, if it fits their day."""

import heapq

import numpy as np
from django.db import models
from django.utils.translation import gettext_lazy as _

from dispatch.models import Snapshot
from dispatch.planning.pricing import Orders
from optimizer import Job
from optimizer.evaluate import Schedule, schedule


class Rule(models.TextChoices):
    NEAREST = "nearest-first", _("Nearest first")
    OLDEST = "oldest-first", _("Oldest first")
    BUSIEST = "busiest-first", _("Busiest first")


def plan_by_rule(snapshot: Snapshot, rule: str) -> Orders:
    picker, crews = _Picker(snapshot, rule), snapshot.problem.crews
    free = sorted((crew.shift_start, index) for index, crew in enumerate(crews))
    while free:
        now, index = heapq.heappop(free)
        if longer := picker.extend(index, now):
            heapq.heappush(free, (longer.stops[-1].finish, index))
    return {crew.id: [job.id for job in route] for crew, route in zip(crews, picker.routes, strict=True)}


class _Picker:
    def __init__(self, snapshot: Snapshot, rule: str) -> None:
        self.problem, self.rule = snapshot.problem, rule
        jobs, infos = self.problem.jobs, snapshot.job_info.values()
        self.routes: list[list[Job]] = [[] for _crew in self.problem.crews]
        self.waiting = np.ones(len(jobs), np.bool_)
        self.places = np.array([job.place for job in jobs], np.intp)
        self.releases, self.services = np.array([job.release for job in jobs]), np.array([job.service for job in jobs])
        self.ranks = np.array(
            [info.reported if rule == Rule.OLDEST else -info.loss * bool(info.share) for info in infos]
        )

    def extend(self, index: int, now: float) -> Schedule | None:
        crew, route, travel = self.problem.crews[index], self.routes[index], self.problem.travel
        drives = travel[route[-1].place if route else crew.start, self.places]
        back = 0 if crew.end is None else travel[self.places, crew.end]
        earliest_end = np.maximum(now + drives, self.releases) + self.services + back
        possible = self.waiting & self.problem.allowed[index] & (earliest_end <= crew.shift_end)
        # Nobody waits for a fault still to come while another is open.
        order = np.lexsort(
            (drives, drives if self.rule == Rule.NEAREST else self.ranks, np.maximum(self.releases, now))
        )
        for job in order[possible[order]]:
            if (longer := schedule(self.problem, crew, [*route, self.problem.jobs[job]])).feasible:
                route.append(self.problem.jobs[job])
                self.waiting[job] = False
                return longer
        return None
