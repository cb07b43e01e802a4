"""What the readers of plain-text formats share."""

from typing import Any

from optimizer.errors import ProblemError
from optimizer.mapping import MOST_CREWS, MOST_JOBS


def numbers(line_number: int, line: str) -> list[float]:
    try:
        return [float(word) for word in line.split()]
    except ValueError:
        raise ProblemError(f"line {line_number} must hold only numbers: {line.strip()[:40]!r}") from None


def checked_size(size: float) -> int:
    """The number of places, which is one more than the number of jobs."""
    if not (1 <= size <= MOST_JOBS + 1 and size == int(size)):
        raise ProblemError(f"the size must be a whole number for a depot and at most {MOST_JOBS:,} jobs, not {size:g}")
    return int(size)


def crews_at(depots: list[int], count: float) -> list[dict[str, Any]]:
    """Crews numbered from 1, dealt out over the depots."""
    if not (1 <= count <= MOST_CREWS and count == int(count)):
        raise ProblemError(f"crews must be a whole number from 1 to {MOST_CREWS:,}, not {count:g}")
    return [{"id": str(number + 1), "start": depots[number % len(depots)]} for number in range(int(count))]
