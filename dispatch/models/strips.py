"""A travel matrix, stored as the rows and columns of the places that an earlier matrix does not have."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.models.packing import pack, unpack

Ticks = NDArray[np.uint32]
NEW = -1


class Strips(NamedTuple):
    reused: bytes  # each place's number in the earlier matrix, or NEW, as the step from the place before
    cells: bytes


def strips_of(ticks: Ticks, earlier: Ticks, numbers: Sequence[int]) -> Strips:
    """`numbers` says where each place is in `earlier`. One whose times have changed since counts as new."""
    reused = np.array(numbers, "<i4")
    old = np.flatnonzero(reused != NEW)
    differs = ticks[np.ix_(old, old)] != earlier[np.ix_(reused[old], reused[old])]
    differs |= differs.T
    changed = 2 * differs.sum(axis=1) > len(old)  # these first, or each would take all the others with it
    reused[old[changed | differs[:, ~changed].any(axis=1)]] = NEW
    new, own = _new_cells(reused)
    there, back = ticks[new][own], ticks.T[new][own]
    # The way back takes about as long, and bytes of one rank are alike: both help the compressor.
    planes = np.concatenate([there, back - there]).astype("<u4").view(np.uint8).reshape(-1, 4).T
    return Strips(pack(np.diff(reused, prepend=0).astype("<i4").tobytes()), pack(planes.tobytes()))


def assembled(size: int, chain: Iterable[Strips]) -> Ticks:
    """`chain` begins with the matrix's own strips, and goes on to ever earlier ones."""
    ticks = np.empty((size, size), "<u4")
    wanted = numbers = np.arange(size)
    for strips in chain:
        reused = np.cumsum(np.frombuffer(unpack(strips.reused), "<i4"), dtype=np.int32)
        rows, columns = _rows_and_columns(reused, strips.cells)
        here = reused[numbers] == NEW
        cells = np.ix_(np.cumsum(reused == NEW)[numbers[here]] - 1, numbers)
        ticks[np.ix_(wanted[here], wanted)], ticks[np.ix_(wanted, wanted[here])] = rows[cells], columns[cells].T
        wanted, numbers = wanted[~here], reused[numbers[~here]]
        if not wanted.size:
            return ticks
    raise ValueError("An earlier matrix is missing.")


def _new_cells(reused: NDArray[np.int32]) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """The new places, and which pairs each of them holds. A pair of two new ones is held by the first."""
    new = np.flatnonzero(reused == NEW)
    return new, (reused != NEW) | (np.arange(len(reused)) >= new[:, np.newaxis])


def _rows_and_columns(reused: NDArray[np.int32], cells: bytes) -> tuple[Ticks, Ticks]:
    planes = np.frombuffer(unpack(cells), np.uint8).reshape(4, -1)
    there, difference = np.split(np.ascontiguousarray(planes.T).view("<u4").ravel(), 2)
    new, own = _new_cells(reused)
    rows, columns = np.zeros((2, *own.shape), "<u4")
    rows[own], columns[own] = there, there + difference
    held, out, back = own[:, new], rows[:, new], columns[:, new]
    rows[:, new], columns[:, new] = np.where(held, out, back.T), np.where(held, back, out.T)
    return rows, columns
