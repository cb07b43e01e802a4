"""A register's rows, and how they group into cameras."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from dispatch.exchange.directory import in_space
from dispatch.models.fields import FINES, LANES, MONEY, VEHICLES, Position

Item = TypeVar("Item")

LIMITS = {"daily_traffic": VEHICLES, "daily_fines": FINES, "lanes": LANES, "loss_per_hour": MONEY}
SAME_PLACE = 50  # metres within which rows with one code are lanes of one camera


@dataclass(slots=True)
class Lane:
    row: int
    own_code: str  # as the file has it, or as it was made
    code: str  # of the stored camera that it stands for, if that is another
    name: str
    position: Position
    figures: dict[str, float]  # by field: those that add up over a camera's lanes
    service: dict[str, Any]  # by field
    other_codes: str
    period: str  # that its figures are of, such that a later one sorts later
    content: str  # of the whole row, to tell an exact repeat


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def together(lanes: list[Lane], metres: float) -> list[list[Lane]]:
    """Groups each lane with the first one that is within `metres` of it."""
    groups = grouped(lanes, lambda lane: lane.position) if len(lanes) > 1 else [lanes] * len(lanes)
    if metres and len(groups) > 1:
        from scipy.spatial import KDTree

        tree = KDTree(in_space([group[0].position for group in groups]))
        for leader, group in enumerate(groups):
            for other in tree.query_ball_point(tree.data[leader], metres) if group else ():
                if other > leader:
                    group += groups[other]
                    groups[other] = []
    return [group for group in groups if group]
