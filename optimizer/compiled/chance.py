"""Random numbers (SplitMix64) whose state is an array, so that each search owns its stream."""

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled.jit import inlined

Dice = NDArray[np.uint64]


def seeded(seed: int, stream: int = 0) -> Dice:
    state = np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64)
    return np.asarray(state, dtype=np.uint64)


@inlined
def uniform(dice: Dice) -> float:
    """From 0 up to, but never, 1."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(scramble(dice[0]) >> np.uint64(11))) * 2.0**-53


@inlined
def scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def below(dice: Dice, limit: int) -> int:
    return int(uniform(dice) * limit)


@inlined
def between(dice: Dice, least: int, most: int) -> int:
    return least + below(dice, most - least + 1)
