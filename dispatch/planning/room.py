"""What would fit into the crews' days, before any route is made."""

from collections.abc import Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray

from optimizer import Crew, Job
from optimizer.parts import TOLERANCE
from optimizer.steps import Pace


class Room:
    """For how many minutes each crew could work on a job, if that were its only one."""

    def __init__(self, crews: Sequence[Crew], travel: NDArray[np.float64], pace: Pace) -> None:
        self.crews, self.travel, self.pace = crews, travel, pace
        self.starts = np.array([crew.start for crew in crews], np.intp)
        self.ends = np.array([-1 if crew.end is None else crew.end for crew in crews], np.intp)
        shifts = [(crew.shift_start, crew.shift_end, crew.latest_end) for crew in crews]
        self.leaves, self.shift_end, self.latest_end = np.reshape(shifts, (-1, 3)).T
        breaks = [(rest.closes, rest.minutes) if (rest := crew.owed_break) else (inf, 0) for crew in crews]
        self.break_closes, self.break_minutes = np.reshape(breaks, (-1, 2)).T
        costs = [(crew.drive_cost, crew.fixed_cost, crew.overtime.cost) for crew in crews]
        self.drive_cost, self.call_out_cost, self.overtime_cost = np.reshape(costs, (-1, 3)).T
        self._able: dict[object, NDArray[np.bool_]] = {}

    def most(self, job: Job) -> float:
        """Within a shift, without overtime."""
        return float(self._minutes(job, self.shift_end).max(initial=-inf, where=self._may_do(job)))

    def surcharge(self, job: Job) -> float:
        """The least that all of it takes in overtime and a call-out; infinite if it fits nobody's day."""
        fits = self._may_do(job) & (self._minutes(job, self.latest_end) >= job.service)
        if not fits.any() or not (self.overtime_cost.any() or self.call_out_cost.any()):
            return 0.0 if fits.any() else inf
        overtime = np.maximum(0, job.service - self._minutes(job, self.shift_end)[fits])
        return float((self.call_out_cost[fits] + self.overtime_cost[fits] * overtime).min())

    def trip_cost(self, job: Job) -> float:
        """Of the cheapest drive there and back, by someone who need not be called out."""
        if not self.drive_cost.any():
            return 0.0
        minutes = self.travel[self.starts, job.place] + self._way_back(job)
        able = self._may_do(job) & (minutes < inf) & (self.call_out_cost == 0)
        return float((self.drive_cost[able] * minutes[able]).min()) if able.any() else 0.0

    def most_pay(self) -> float:
        """What the crews would cost if all drove throughout, to the end of their overtime."""
        driving = self.drive_cost @ self.pace.between(np.maximum(self.leaves, 0), self.latest_end)
        return float(driving + self.call_out_cost.sum() + self.overtime_cost @ (self.latest_end - self.shift_end))

    def _minutes(self, job: Job, until: NDArray[np.float64]) -> NDArray[np.float64]:
        out = self.travel[self.starts, job.place]
        arrival, leave_by = self.pace.shifted([self.leaves, until], [out, -self._way_back(job)])
        begin = np.maximum(arrival, job.release)
        room = np.minimum(leave_by, job.deadline) - begin
        before_break = np.minimum(room, self.break_closes - np.minimum(begin, until))
        rest = self.break_minutes
        if self.pace.congestion and (on_the_way := (arrival > self.break_closes) & (arrival < inf)).any():
            closes = np.where(on_the_way, self.break_closes, 0)  # after the break, the drive goes on at another pace
            rested = self.pace.shifted(closes + rest, self.pace.between(closes, np.where(on_the_way, arrival, 0)))
            rest = np.where(on_the_way, np.maximum(rested, job.release) - np.where(on_the_way, begin, 0), rest)
        return np.asarray(np.maximum(room - rest, before_break) + TOLERANCE / 2)

    def _way_back(self, job: Job) -> NDArray[np.float64]:
        return np.where(self.ends < 0, 0, self.travel[job.place, self.ends])

    def _may_do(self, job: Job) -> NDArray[np.bool_]:
        if (demands := (job.crew, *job.skills.items())) not in self._able:
            self._able[demands] = np.array([crew.may_do(job) for crew in self.crews], np.bool_)
        return self._able[demands]
