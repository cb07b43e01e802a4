"""The lines of a statement. Amounts are whole cents, so that they add up."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple, Self


@dataclass(frozen=True)
class FaultLine:
    id: int
    external_id: str
    type: str
    reported: str  # moments are in ISO 8601, in local time
    finished: str
    due: str
    missed: bool  # its deadline, in this month
    lanes_down: int
    down_minutes: float  # in this month, and in proportion to the lanes; not those that an older fault accounts for
    excused_minutes: float
    reasons: list[str]
    deduction: int

    @property
    def moments(self) -> list[datetime | None]:
        return [datetime.fromisoformat(text) if text else None for text in (self.reported, self.finished, self.due)]


class Item(NamedTuple):
    camera: int
    fault: int | None  # None for the fee
    cents: int


@dataclass(frozen=True)
class Adjustment:
    month: str  # the closed one that it corrects, as 2026-03
    amount: int
    fault: int | None  # whose deduction has changed; None if it is the fee


@dataclass
class Line:
    """One camera's."""

    camera: int
    code: str
    name: str = ""
    lanes: int = 0
    service_minutes: float = 0  # that have passed
    down_minutes: float = 0  # not excused
    excused_minutes: float = 0
    fee: int = 0
    forfeited: int = 0
    penalty: int = 0
    late_penalty: int = 0
    faults: list[FaultLine] = field(default_factory=list)
    adjustments: list[Adjustment] = field(default_factory=list)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        line = cls(**stored)
        line.faults = [FaultLine(**each) for each in stored["faults"]]
        line.adjustments = [Adjustment(**each) for each in stored["adjustments"]]
        return line

    @property
    def availability(self) -> float | None:
        """Excused downtime does not count against it."""
        return 1 - self.down_minutes / self.service_minutes if self.service_minutes else None

    @property
    def missed(self) -> int:
        return sum(fault.missed for fault in self.faults)

    @property
    def deductions(self) -> int:
        return self.forfeited + self.penalty + self.late_penalty

    @property
    def adjustment(self) -> int:
        return sum(each.amount for each in self.adjustments)

    @property
    def payable(self) -> int:
        return self.fee - self.deductions + self.adjustment


def month_name(month: date) -> str:
    return f"{month:%Y-%m}"
