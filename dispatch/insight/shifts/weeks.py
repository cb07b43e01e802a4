"""Weeks of faults as arrays, played so fast that thousands of rosters can be tried.

A free van takes the fault that loses most for each minute of driving and work, if it can finish that within its shift.
That rule is a little worse than the optimizer, and alike for every roster. Minutes count from Monday's midnight.
"""

from math import inf
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.jit import Records, layout

HOURS = 7 * 24
WEEK = 60.0 * HOURS
LEAST_PART = 60  # minutes of a long repair that are worth a drive
CALL_OUT_PAYS = 240  # minutes of a camera's loss, which must cover a call-out

FAULT = layout(
    reported=float,
    camera=int,
    type=int,
    place=int,
    estimate=float,
    minutes=float,  # that it really takes
    share=float,  # of its camera's lanes
    due=float,
    late_rate=float,
)
VAN = layout(
    start=float,  # within the day
    sets_out=float,  # later, if the plan is not made by then
    length=float,
    days=int,  # a bit for each, Monday's the lowest
    break_from=float,  # after the start
    break_minutes=float,
    base=int,
    end=int,  # negative if it need not return
    drive_cost=float,
    call_out_cost=float,
    person=int,  # whose skills it has
)


class Setting(NamedTuple):
    travel: NDArray[np.float32]  # [place, place], on free roads
    congestion: NDArray[np.float64]  # by hour of the week
    lost_by: NDArray[np.float64]  # [camera, hour]: what it has lost by then, down since the week began
    may_do: NDArray[np.bool_]  # [person, type]


class Outcome(NamedTuple):
    by_hour: NDArray[np.float64]  # of the week: money lost, over all the weeks
    paid: float  # for driving and call-outs
    steps: int  # a measure of the time that it took


@numba.njit(nogil=True, error_model="numpy")
def play(setting: Setting, faults: Records, vans: Records, weeks: int) -> Outcome:
    """`faults` are oldest first."""
    finish, left = np.full(len(faults), weeks * WEEK), np.ones(len(faults))
    waiting, count, known = np.zeros(len(faults), np.int64), 0, 0
    day, at = np.full(len(vans), -1), np.zeros(len(vans), np.int64)
    free, rested, sent = np.zeros(len(vans)), np.zeros(len(vans), np.bool_), np.zeros(len(vans), np.bool_)
    paid, steps = 0.0, 0
    while True:
        index = np.argmin(free)
        van, now = vans[index], free[index]
        if now >= weeks * WEEK:
            return Outcome(_by_hour(setting, faults, finish), paid, steps + 20 * len(faults))
        began = 1440 * day[index] + van.start
        if day[index] < 0 or now >= began + van.length:
            paid += van.drive_cost * _way_home(setting, van, at[index]) * sent[index]
            day[index] = _next_day(van, day[index])
            free[index] = 1440 * day[index] + van.sets_out if van.days else inf
            at[index], rested[index], sent[index] = van.base, van.break_minutes == 0, False
            continue
        if not rested[index] and now >= began + van.break_from:
            free[index], rested[index] = now + van.break_minutes, True
            continue
        while known < len(faults) and faults[known].reported <= now:
            waiting[count], count, known = known, count + 1, known + 1
        steps += count + len(vans)
        ends = began + van.length - (0 if rested[index] else van.break_minutes)
        least = 0.0 if sent[index] else van.call_out_cost / CALL_OUT_PAYS
        chosen, room = _choice(setting, faults, waiting[:count], left, van, at[index], now, ends, least)
        if chosen < 0:
            coming = faults[known].reported if known < len(faults) else inf
            free[index] = min(coming, began + (van.length if rested[index] else van.break_from))
            continue
        number = waiting[chosen]
        fault = faults[number]
        drive = setting.travel[at[index], fault.place]
        paid += van.drive_cost * drive + (0 if sent[index] else van.call_out_cost)
        is_part = left[number] * fault.estimate > room
        worked = room if is_part else left[number] * fault.minutes
        free[index], at[index], sent[index] = now + drive * _pace(setting, now) + worked, fault.place, True
        if is_part:
            left[number] -= room / fault.estimate
            continue
        kept = 0
        for other in waiting[:count]:  # all the reports of one type on one camera are one repair
            if faults[other].camera == fault.camera and faults[other].type == fault.type:
                finish[other] = min(free[index], weeks * WEEK)
            else:
                waiting[kept], kept = other, kept + 1
        count = kept


@numba.njit(inline="always")
def _choice(
    setting: Setting,
    faults: Records,
    waiting: NDArray[np.int64],
    left: NDArray[np.float64],
    van: Records,
    at: int,
    now: float,
    ends: float,
    least: float,
) -> tuple[int, float]:
    """Its place among those waiting, or -1, and the minutes that the van could stay there."""
    chosen, chosen_room, best, pace = -1, 0.0, -1.0, _pace(setting, now)
    for rank, number in enumerate(waiting):
        fault = faults[number]
        if not setting.may_do[van.person, fault.type]:
            continue
        drive, work = setting.travel[at, fault.place] * pace, left[number] * fault.estimate
        room = ends - now - drive - _way_home(setting, van, fault.place) * _pace(setting, ends)
        rate = fault.share * setting.lost_by[fault.camera, HOURS] / WEEK + fault.late_rate * (fault.due < now + 1440)
        fits = work <= room or (room >= LEAST_PART and fault.estimate > van.length / 2)
        if fits and rate >= least and rate / (drive + work + 1) > best:
            chosen, chosen_room, best = rank, room, rate / (drive + work + 1)
    return chosen, chosen_room


@numba.njit(inline="always")
def _next_day(van: Records, day: int) -> int:
    day += 1
    while van.days and not van.days >> (day % 7) & 1:
        day += 1
    return day


@numba.njit(inline="always")
def _way_home(setting: Setting, van: Records, place: int) -> float:
    return 0.0 if van.end < 0 else float(setting.travel[place, van.end])


@numba.njit(inline="always")
def _pace(setting: Setting, minute: float) -> float:
    return float(setting.congestion[int(minute // 60) % HOURS])


@numba.njit(nogil=True)
def _by_hour(setting: Setting, faults: Records, finish: NDArray[np.float64]) -> NDArray[np.float64]:
    """A camera that is wholly down loses no more for a second fault."""
    lost, down_until = np.zeros(HOURS), np.zeros(len(setting.lost_by))
    for number, fault in enumerate(faults):
        since, totals = max(fault.reported, down_until[fault.camera]), setting.lost_by[fault.camera]
        if fault.share >= 1:
            down_until[fault.camera] = max(since, finish[number])
        for hour in range(int(fault.reported // 60), int(finish[number] // 60) + 1):
            of_week, until = hour % HOURS, min(finish[number], 60.0 * hour + 60)
            rate = fault.share * (totals[of_week + 1] - totals[of_week]) / 60
            lost[of_week] += rate * max(0.0, until - max(since, 60.0 * hour))
            lost[of_week] += fault.late_rate * max(0.0, until - max(fault.due, 60.0 * hour))
    return lost
