"""Plans by a rule of thumb: whoever is free first takes the next fault by the rule, if it fits their day."""

import heapq
from dataclasses import replace
from math import inf

import numpy as np
from django.db import models
from django.utils.translation import gettext_lazy as _
from numpy.typing import NDArray

from dispatch.models import Snapshot
from dispatch.planning.pricing import Orders
from optimizer import Overtime, Problem
from optimizer.evaluate import schedule


class Rule(models.TextChoices):
    NEAREST = "nearest-first", _("Nearest first")
    OLDEST = "oldest-first", _("Oldest first")
    BUSIEST = "busiest-first", _("Busiest first")
    BEST_RATE = "best-rate-first", _("Most loss per minute of work first")


def plan_by_rule(snapshot: Snapshot, rule: str) -> Orders:
    """What the shifts do not hold then goes to overtime and to those on call, stop by stop, where that pays."""
    picker, crews = _Picker(snapshot, rule), snapshot.problem.crews
    picker.fill([index for index, crew in enumerate(crews) if not crew.fixed_cost], paying=False)
    picker.fill([index for index, crew in enumerate(crews) if crew.fixed_cost or crew.overtime.minutes], paying=True)
    return {crew.id: done.jobs for crew, done in zip(crews, picker.schedules, strict=True)}


def on_regular_hours(problem: Problem) -> Problem:
    """For methods that know no money: without overtime, and without those on call unless there is nobody else."""
    crews = [crew for crew in problem.crews if not crew.fixed_cost] or problem.crews
    return replace(problem, crews=tuple(replace(crew, overtime=Overtime()) for crew in crews))


class _Picker:
    def __init__(self, snapshot: Snapshot, rule: str) -> None:
        self.problem, self.rule = snapshot.problem, rule
        jobs, infos = self.problem.jobs, snapshot.job_info.values()
        self.schedules = [schedule(self.problem, crew, []) for crew in self.problem.crews]
        self.waiting = np.ones(len(jobs), np.bool_)
        self.places = np.array([job.place for job in jobs], np.intp)
        self.releases, self.services = np.array([job.release for job in jobs]), np.array([job.service for job in jobs])
        self.ranks = np.array(
            [info.reported if rule == Rule.OLDEST else -info.loss * bool(info.share) for info in infos]
        )

    def fill(self, crews: list[int], paying: bool) -> None:
        free = sorted((self._free_at(index), index) for index in crews)
        while free:
            now, index = heapq.heappop(free)
            if self._extend(index, now, paying):
                heapq.heappush(free, (self._free_at(index), index))

    def _free_at(self, index: int) -> float:
        stops = self.schedules[index].stops
        return stops[-1].finish if stops else self.problem.crews[index].shift_start

    def _ranks(self, drives: NDArray[np.float64]) -> NDArray[np.float64]:
        """The lowest goes first."""
        if self.rule == Rule.BEST_RATE:  # of driving and repair
            return np.asarray(self.ranks / np.maximum(drives + self.services, 1))
        return drives if self.rule == Rule.NEAREST else self.ranks

    def _extend(self, index: int, now: float, paying: bool) -> bool:
        problem, so_far = self.problem, self.schedules[index]
        crew = problem.crews[index] if paying else replace(problem.crews[index], overtime=Overtime())
        route = [problem.job_by_id[job] for job in so_far.jobs]
        drives = problem.travel[route[-1].place if route else crew.start, self.places]
        back = 0 if crew.end is None else problem.travel[self.places, crew.end]
        finishes = np.maximum(problem.pace.shifted(now, drives), self.releases) + self.services
        possible = self.waiting & problem.allowed[index] & (problem.pace.shifted(finishes, back) <= crew.latest_end)
        # Nobody waits for a fault still to come while another is open.
        order = np.lexsort((drives, self._ranks(drives), np.maximum(self.releases, now)))
        for job in order[possible[order]]:
            longer = schedule(problem, crew, [*route, problem.jobs[job]])
            if longer.feasible and (not paying or longer.cost - so_far.cost < (problem.jobs[job].defer_cost or inf)):
                self.schedules[index], self.waiting[job] = longer, False
                return True
        return False
