"""Which jobs are near each other, and so which visits a route remembers as it goes on."""

from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.day import Day
from optimizer.compiled.pointer import by_pointer

REMEMBERED = 12  # neighbours, in the routes that pricing gives


@by_pointer
class Memory(NamedTuple):
    """What a route remembers at each job: a bit for each of its nearest jobs."""

    by_drive: NDArray[np.int64]  # [node, rank]: all jobs, the shortest drive first
    nearest: NDArray[np.int64]  # [at, rank]
    bit: NDArray[np.uint8]  # [at, job]: the bit that stands for `job` while at `at`, or 0
    onward: NDArray[np.uint8]  # [at, job, bits]: the bits after moving on to `job`


class Neighbourhoods:
    """For each job, those that it could most cheaply cycle with."""

    def __init__(self, day: Day) -> None:
        jobs = len(day.jobs)
        self.by_drive = np.argsort(day.travel, axis=1)
        round_trip = day.travel[:jobs] + day.travel[:jobs].T + day.jobs.service
        np.fill_diagonal(round_trip, inf)
        self.nearest = np.argsort(round_trip, axis=1)[:, : min(REMEMBERED, jobs - 1)].copy()
        self.memory, self.bitsets = cache(self._memory), cache(self._bitsets)

    def _bitsets(self, size: int) -> NDArray[np.uint64]:
        jobs = len(self.nearest)
        flags = np.zeros((jobs, (jobs + 63) // 64 * 64), np.bool_)
        np.put_along_axis(flags, self.nearest[:, :size], True, axis=1)
        return np.packbits(flags, axis=1, bitorder="little").view("<u8")

    def _memory(self, size: int) -> Memory:
        """`size` is at most 8."""
        nearest = np.ascontiguousarray(self.nearest[:, :size])
        jobs, size = nearest.shape
        bit = np.zeros((jobs, jobs), np.uint8)
        np.put_along_axis(bit, nearest, 1 << np.arange(size), axis=1)
        onward = np.repeat(bit.T[:, :, None], 1 << size, axis=2)
        for rank in range(size):
            holds = (np.arange(1 << size) >> rank & 1).astype(np.uint8)
            onward |= bit[:, nearest[:, rank]].T[:, :, None] * holds
        return Memory(self.by_drive, nearest, bit, np.ascontiguousarray(onward))
