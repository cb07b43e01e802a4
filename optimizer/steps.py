"""Figures that change by the hour: what a job loses a minute, and how slow the roads are."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

Steps = tuple[tuple[float, float], ...]  # from each minute on, a value; the minutes ascend


def spans(steps: Steps, before: float, begin: float, end: float) -> Iterator[tuple[float, float, float]]:
    """From, to and value of each stretch between two minutes. `before` holds until the first step."""
    value = before
    for minute, following in steps:
        if minute >= end:
            break
        if minute > begin:
            yield begin, minute, value
            begin = minute
        value = following
    if begin < end:
        yield begin, end, value


def total(steps: Steps, before: float, begin: float, end: float) -> float:
    return sum(value * (until - since) for since, until, value in spans(steps, before, begin, end))


@dataclass(frozen=True)
class Pace:
    """Turns minutes of free road into times of day. A drive changes pace as it crosses a step of congestion."""

    congestion: Steps

    def arrival(self, departure: float, drive: float) -> float:
        if not self.congestion:
            return departure + drive
        for since, until, factor in spans(self.congestion, 1.0, departure, inf):
            if since + drive * factor <= until:
                return since + drive * factor
            drive -= (until - since) / factor
        return inf

    def covered(self, begin: float, end: float) -> float:
        """The minutes of free road that can be driven between two times."""
        return sum((until - since) / factor for since, until, factor in spans(self.congestion, 1.0, begin, end))

    def shifted(self, times: ArrayLike, drives: ArrayLike) -> NDArray[np.float64]:
        """Many arrivals at once. For negative drives, the latest departures that arrive at those times."""
        if not self.congestion:
            return np.asarray(np.add(times, drives))
        minutes, road = self._milestones
        return _along(np.add(self._road_by(times), drives), road, minutes, self.congestion[-1][1])

    def between(self, begins: ArrayLike, ends: ArrayLike) -> NDArray[np.float64]:
        """What `covered` gives, for many spans at once."""
        return self._road_by(ends) - self._road_by(begins)

    def _road_by(self, times: ArrayLike) -> NDArray[np.float64]:
        moments = np.asarray(times, np.float64)
        return _along(moments, *self._milestones, 1 / self.congestion[-1][1]) if self.congestion else moments

    @cached_property
    def _milestones(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The minute of each step, and the free road that is driven from the first step until then."""
        minutes, factors = np.array(self.congestion).T
        return minutes, np.append(0, np.cumsum(np.diff(minutes) / factors[:-1]))


def _along(
    values: NDArray[np.float64], knots: NDArray[np.float64], heights: NDArray[np.float64], last_slope: float
) -> NDArray[np.float64]:
    """A broken line that rises one for one before its first knot."""
    outside = np.minimum(values - knots[0], 0) + last_slope * np.maximum(values - knots[-1], 0)
    return np.asarray(np.interp(values, knots, heights) + outside)
