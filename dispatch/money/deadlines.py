"""When the contract wants each fault repaired, by the terms of the day on which it was reported."""

from datetime import date
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from dispatch.money.calendar import DAY
from dispatch.money.contract import DEADLINE, Contract
from dispatch.money.ticks import EPOCH, NEVER, PER_HOUR, TICK, Integers, tick

LAST_DAY = date(2150, 1, 1)


class Clock(Protocol):
    def reading(self, moments: ArrayLike) -> Integers:
        """The time that it has run by then."""

    def reaches(self, readings: ArrayLike) -> Integers:
        """The first moments at which it shows these."""


class WallClock:
    def reading(self, moments: ArrayLike) -> Integers:
        return np.asarray(moments, np.int64)

    reaches = reading


class WorkingClock:
    """Runs only in the working hours of working days. It looks as far ahead as it is asked about."""

    def __init__(self, contract: Contract, earliest: int) -> None:
        self.contract, self.next_day = contract, (EPOCH + earliest * TICK).date() - 2 * DAY
        self.opens, self.closes, self.totals = [0], [0], [0]  # each day's hours, and the reading at their end

    def reading(self, moments: ArrayLike) -> Integers:
        self._extend(self.closes, moments)
        day = np.searchsorted(self.opens, moments, "right") - 1
        return np.asarray(np.take(self.totals, day) - np.maximum(0, np.take(self.closes, day) - np.asarray(moments)))

    def reaches(self, readings: ArrayLike) -> Integers:
        self._extend(self.totals, readings)
        day = np.minimum(np.searchsorted(self.totals, readings, "left"), len(self.totals) - 1)
        return np.asarray(np.take(self.closes, day) - (np.take(self.totals, day) - np.asarray(readings)))

    def _extend(self, series: list[int], wanted: ArrayLike) -> None:
        most = np.max(wanted)
        while series[-1] < most and self.next_day < LAST_DAY:
            day, self.next_day = self.next_day, self.next_day + DAY
            if hours := self.contract.working_hours(day):
                opens, closes = max(hours[0], self.closes[-1]), max(hours[1], self.closes[-1])
                self.opens.append(opens)
                self.closes.append(closes)
                self.totals.append(self.totals[-1] + closes - opens)


def due_times(contract: Contract, cameras: Integers, types: Integers, reported: Integers) -> Integers:
    hours, is_working = (contract.values(contract.region, name, reported) for name in DEADLINE)
    for kind in np.unique(types).tolist():
        own_hours, own_working = (contract.values(contract.type(kind), name, reported) for name in DEADLINE)
        has_own = (types == kind) & ~np.isnan(own_hours)
        hours[has_own], is_working[has_own] = own_hours[has_own], own_working[has_own]
        hours[(types == kind) & bool(contract.type(kind).unverified)] = np.nan
    due = np.full(len(reported), NEVER)
    for working in (False, True):
        if len(chosen := np.flatnonzero(~np.isnan(hours) & (is_working == working))):
            clock = WorkingClock(contract, int(reported[chosen].min())) if working else WallClock()
            allowed = np.rint(hours[chosen] * PER_HOUR).astype(np.int64)
            due[chosen] = _run_out(contract, clock, cameras[chosen], reported[chosen], allowed)
    return due


def _run_out(contract: Contract, clock: Clock, cameras: Integers, reported: Integers, allowed: Integers) -> Integers:
    due = clock.reaches(clock.reading(reported) + allowed)
    is_concerned = np.zeros(len(due), np.bool_)
    for camera, excuses in contract.excuses_by_camera.items():
        own = np.arange(len(due)) if camera is None else np.flatnonzero(cameras == camera)
        for excuse in excuses:
            is_concerned[own] |= (reported[own] < tick(excuse.ends_at)) & (tick(excuse.begins_at) < due[own])
    for at in np.flatnonzero(is_concerned):
        for begin, end in contract.excuses(int(cameras[at])):
            if end > reported[at] and begin < due[at]:
                due[at] = NEVER if end == NEVER else _put_off(clock, due[at], max(begin, reported[at]), end)
    return due


def _put_off(clock: Clock, due: int, begin: int, end: int) -> int:
    return int(clock.reaches(clock.reading(due) + clock.reading(end) - clock.reading(begin)))
