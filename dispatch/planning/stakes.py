"""What each job has at stake: the money that it loses, and the figures by which the optimizer is steered."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from math import inf
from typing import NamedTuple

from dispatch.models import JobInfo
from dispatch.money.calendar import DAY, MINUTE, Exposure
from dispatch.planning.facts import Facts
from dispatch.planning.jobs import Work
from dispatch.planning.repairs import Repair
from dispatch.planning.room import Room
from dispatch.planning.situation import Situation
from dispatch.work.activity import OVERTIME
from optimizer import Job

# Work that saves nothing today weighs this much a minute: enough to fill idle time, too little to displace other work.
TOKEN_WEIGHT = 1e-4
ROUNDING = 1e-9  # by which thirds of a camera may add up to more than one


@dataclass(frozen=True)
class Stake:
    job: Job
    info: JobInfo
    last_chance: bool  # its hard deadline can be met today, and never after


def stakes(
    facts: Facts, situation: Situation, cameras: Sequence[list[Work]], shifts: Room
) -> tuple[list[Job], list[JobInfo]]:
    """`cameras` has each one's work, and `shifts` the crews as they start their day."""
    assessor, taken = _Assessor(facts, situation, shifts), {works[0].repairs[0].code for works in cameras}
    found = [stake for works in cameras for stake in assessor.camera(works, _ids(works, taken))]
    # Nothing that a last chance displaces, or that crews are paid for it, may outweigh it.
    everything = sum(stake.job.defer_cost or 0 for stake in found) + shifts.most_pay()
    jobs = [replace(s.job, defer_cost=(s.job.defer_cost or 0) + everything) if s.last_chance else s.job for s in found]
    return jobs, [stake.info for stake in found]


def _ids(works: list[Work], taken: set[str]) -> Iterator[str]:
    for first in (work.repairs[0] for work in works):
        if len(works) == 1:
            yield first.code
            return
        names = (f"{first.code} ({first.type_name}{f' {number}' * (number > 1)})" for number in count(1))
        taken.add(name := next(name for name in names if name not in taken))
        yield name


class _Claim(NamedTuple):
    """What one job can put right."""

    lanes: float  # as a share of its camera's
    share: float  # of their loss, which is less than all if they wait for other jobs too
    repairs: list[Repair]  # whose deadlines bear on it


def _claims(works: list[Work]) -> list[_Claim]:
    """Jobs that stop different lanes each have their own. Lanes that several stop wait for the slowest, by minutes."""
    free = 1 - works[0].repairs[0].blocked
    stopping = [work for work in works if work.stops]
    if len(stopping) < 2 or sum(work.stops for work in works) <= free + ROUNDING:
        return [
            _Claim(min(work.stops, free), 1.0, work.repairs) if free else _Claim(work.stops, 0.0, []) for work in works
        ]
    slowest, repairs = min(work.ends_today for work in stopping), [each for work in stopping for each in work.repairs]
    minutes = [
        (work.job.service + work.minutes_left or 1) * (work.ends_today == slowest) * bool(work.stops) for work in works
    ]
    return [
        _Claim(free or 1.0, each / sum(minutes) * bool(free), repairs) if work.stops else _Claim(0.0, 1.0, work.repairs)
        for work, each in zip(works, minutes, strict=True)
    ]


class _Assessor:
    def __init__(self, facts: Facts, situation: Situation, shifts: Room) -> None:
        self.facts, self.day, self.origin, self.shifts = facts, situation.day, situation.origin, shifts
        self.today = Exposure(facts.calendar, situation.origin, situation.end + OVERTIME)
        self.length = (situation.end - situation.origin) / MINUTE
        self._cover(self.length + 2 * DAY / MINUTE)
        self.shift_share = self.exposure.between(0, self.length)[0] / self.length

    def camera(self, works: list[Work], ids: Iterator[str]) -> Iterator[Stake]:
        repairs = [repair for work in works for repair in work.repairs]
        oldest = min(repairs, key=lambda repair: repair.reported_at)
        weightiest = max(repairs, key=lambda repair: repair.priority)
        reported = (oldest.reported_at - self.origin) / MINUTE
        for work, name, (lanes, share, bearing) in zip(works, ids, _claims(works), strict=True):
            loss = lanes * float(oldest.loss @ self.shift_share)
            due = max(0.0, min(((each.due - self.origin) / MINUTE for each in bearing if each.due), default=inf))
            late_rate = max((each.late_rate for each in bearing), default=0.0)
            # At first the job is in plain money, so that the evaluator's own sum can be used.
            job = replace(work.job, id=name, weight=share * loss, due=due, late_weight=share * late_rate)
            if job.weight >= TOKEN_WEIGHT and len(hours := self.today.steps(share * lanes * oldest.loss)) > 1:
                job = replace(job, weights=hours)
            sunk = replace(job, release=max(0.0, reported)).loss(job.release)
            if_deferred = self._done_by(work, job.service + work.minutes_left)
            deferring = self._lost_until(if_deferred, job, work, lanes * share)
            can_meet = work.ends_today
            if work.minutes_left:  # the camera stays down tonight either way, and a part only shortens the wait
                if_begun = self._done_by(work, work.minutes_left)
                anyway = self._lost_until(if_begun, job, work, lanes * share)
                job, can_meet = replace(job, weight=0.0, weights=(), late_weight=0.0), if_begun <= job.deadline
                sunk, deferring = sunk + anyway, max(0.0, deferring - anyway)
            info = JobInfo(
                id=name,
                code=oldest.code,
                name=oldest.name,
                camera=oldest.key[0],
                place=job.place,
                faults=[fault for repair in work.repairs for fault in repair.faults],
                types=[repair.type_name for repair in work.repairs],
                type_ids=[repair.key[1] for repair in work.repairs],
                reported=reported,
                loss=loss,
                priority=weightiest.priority,
                multiplier=weightiest.multiplier,
                guessed=oldest.guessed,
                share=share,
                rate=job.weight,
                late_rate=job.late_weight,
                defer_loss=deferring,
                sunk=sunk,
                minutes_left=work.minutes_left,
                fits_a_shift=work.fits_a_shift,
                later_drive=self.shifts.trip_cost(job),
            )
            yield Stake(self._steered(job, info), info, can_meet and job.deadline < if_deferred)

    def _steered(self, job: Job, info: JobInfo) -> Job:
        """Deferring only puts a drive off. Were that not counted, a quiet camera far away would wait for ever."""
        deferring = max(info.defer_loss, TOKEN_WEIGHT * (self.length + DAY / MINUTE))
        return replace(
            job,
            weight=max(info.rate, TOKEN_WEIGHT) * info.multiplier,
            weights=tuple((minute, rate * info.multiplier) for minute, rate in job.weights),
            late_weight=info.late_rate * info.multiplier,
            defer_cost=deferring * info.multiplier + info.later_drive,
        )

    def _done_by(self, work: Work, minutes: float) -> float:
        done = self.facts.chances.done_by(self.day, work.demands, work.repairs[0].position, minutes)
        return max((done - self.origin) / MINUTE, work.job.release)

    def _lost_until(self, minute: float, job: Job, work: Work, share: float) -> float:
        """Through the nights' and weekends' own traffic, but never less than by being repaired last today."""
        if minute > self.covered:
            self._cover(2 * minute)
        lost = share * float(self.exposure.between(job.release, minute)[0] @ work.repairs[0].loss)
        last_today = job.loss(max(self.length, job.release))
        return max(lost, last_today) + job.late_weight * max(0.0, max(minute, self.length) - job.due)

    def _cover(self, minutes: float) -> None:
        self.covered = minutes
        self.exposure = Exposure(self.facts.calendar, self.origin, self.origin + minutes * MINUTE)
