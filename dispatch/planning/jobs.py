"""From a camera's repairs to its jobs: one if it can be, one for each trade if not, and long work in parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import reduce
from math import ceil, floor, inf
from operator import or_
from typing import NamedTuple, Self

from dispatch.money.calendar import DAY, MINUTE
from dispatch.planning.repairs import Repair
from dispatch.planning.room import Room
from dispatch.work.chances import Demands
from optimizer import Job

LONG = 0.75  # of what a whole shift holds. Longer work is begun when there is time, not kept for a whole free day.
NIGHT = 480  # minutes of loss that are surely saved by finishing a long repair today, and not tomorrow
LEAST_PART = 30  # minutes that are worth a drive
LEAST_ROOM = 15  # minutes on site that a whole shift must leave, or the camera is too far


@dataclass(frozen=True)
class Work:
    """Repairs of one camera that one technician does in one stop."""

    repairs: list[Repair]
    job: Job  # as yet without its id and its prices
    minutes_left: float = 0.0  # after this part
    ends_today: bool = False  # someone could finish it, if they did nothing else
    fits_a_shift: bool = False  # a whole one

    @property
    def demands(self) -> Demands:
        return _demands(self.repairs)

    @property
    def stops(self) -> float:
        """The share of its camera's lanes."""
        return min(1.0, sum(repair.stops for repair in self.repairs))


class Load(NamedTuple):
    """A camera's work, in the rough."""

    minutes: float  # with the drive there and back
    rate: float  # what it loses a minute, with its priority
    has_deadline: bool

    @classmethod
    def of(cls, repairs: Sequence[Repair], drive: float) -> Self:
        useful = (each for each in repairs if each.blocked < 1)
        rates = ((float(each.loss.mean()) * each.stops + each.late_rate) * each.multiplier for each in useful)
        rate = max(rates, default=0.0)
        return cls(sum(each.minutes for each in repairs) + 2 * drive, rate, any(each.deadline for each in repairs))

    def is_worth_delaying(self, long: "Load") -> bool:
        """Done today it saves a day, and brings the camera of a long repair back later by its own minutes."""
        return self.has_deadline or self.rate * (DAY / MINUTE) >= long.rate * self.minutes


class Divider:
    def __init__(self, origin: datetime, now: Room, whole: Room, loads: Mapping[str, Load]) -> None:
        """`whole` has the same crews at the start of their shifts. `loads` are by camera's code."""
        self.origin, self.now, self.whole, self.loads = origin, now, whole, loads

    def divide(self, repairs: Sequence[Repair], place: int) -> list[Work]:
        groups: list[list[Repair]] = []
        hopeless: list[Repair] = []
        for repair in repairs:
            alone = self._job([repair], place)
            if self._whole_room(alone) < min(repair.minutes, LEAST_ROOM) and self.now.surcharge(alone) == inf:
                hopeless.append(repair)
            elif group := next((group for group in groups if self._go_together(group, repair, place)), None):
                group.append(repair)
            else:
                groups.append([repair])
        left_out = [Work(hopeless, self._job(hopeless, place))] if hopeless else []
        return [self._work(group, place) for group in groups] + left_out

    def _go_together(self, group: list[Repair], repair: Repair, place: int) -> bool:
        together = [*group, repair]
        job = self._job(together, place)
        if len(_demands(together).pins) > 1:
            return False
        if self.now.most(job) >= job.service:
            return True
        if job.service > LONG * self._whole_room(job) or job.deadline < inf:
            return False
        # It is too late in the day for one technician, so they wait together, unless two could share them out.
        apart = self._job(group, place), self._job([repair], place)
        return len(self.now.crews) < 2 or any(self.now.most(each) < each.service for each in apart)

    def _work(self, repairs: list[Repair], place: int) -> Work:
        job = self._job(repairs, place)
        surcharge, own = self.now.surcharge(job), self.loads[repairs[0].code]
        if surcharge <= own.rate * NIGHT or (surcharge < inf and job.deadline < inf):
            return Work(repairs, job, ends_today=True, fits_a_shift=True)
        room, whole = self.now.most(job), self._whole_room(job)
        if job.service <= max(room, LONG * whole) or room < min(LEAST_PART, whole / 2) or whole < LEAST_ROOM:
            return Work(repairs, job, ends_today=surcharge < inf, fits_a_shift=True)
        # The part leaves time for this crew's share of the work that is worth it, but does not take a day more for it.
        equal = job.service / max(2, ceil(job.service / whole))
        worth_it = (load.minutes for load in self.loads.values() if load is not own and load.is_worth_delaying(own))
        others = sum(worth_it) / len(self.now.crews)
        part = min(floor(room), max(floor(room - others), ceil(equal)))
        return Work(repairs, replace(job, service=part), job.service - part, fits_a_shift=True)

    def _whole_room(self, job: Job) -> float:
        return self.whole.most(replace(job, release=-inf, deadline=inf))

    def _job(self, repairs: Sequence[Repair], place: int) -> Job:
        demands = _demands(repairs)
        waits = [min(each.reported_at for each in repairs), *(each.retry_at for each in repairs if each.retry_at)]
        return Job(
            id="",
            place=place,
            service=sum(each.minutes for each in repairs),
            release=max(0.0, (max(waits) - self.origin) / MINUTE),
            deadline=min(((each.deadline - self.origin) / MINUTE for each in repairs if each.deadline), default=inf),
            skills=dict(demands.skills),
            crew=min(demands.pins, default=None),
        )


def _demands(repairs: Sequence[Repair]) -> Demands:
    return reduce(or_, (repair.demands for repair in repairs))
