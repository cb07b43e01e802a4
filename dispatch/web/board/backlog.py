"""The day's open faults, and what they lose."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from dispatch.models import Fault, Priority
from dispatch.money.calendar import MINUTE, Exposure
from dispatch.planning.facts import Facts
from dispatch.planning.situation import Window


@dataclass(frozen=True)
class Entry:
    fault: Fault
    loss_per_hour: float  # its camera's, over the hours being planned
    guessed: bool
    priority: Priority
    held: bool
    overdue: bool


@dataclass(frozen=True)
class Backlog:
    entries: list[Entry]

    @property
    def loss_per_hour(self) -> float:
        return sum({entry.fault.camera_id: entry.loss_per_hour for entry in self.entries}.values())

    @property
    def held(self) -> "Backlog":
        return Backlog([entry for entry in self.entries if entry.held])


def backlog(facts: Facts, day: date, span: Window, faults: Sequence[Fault]) -> Backlog:
    minutes = (span.end - span.origin) / MINUTE
    hourly = 60 * Exposure(facts.calendar, span.origin, span.end).between(0, minutes)[0] / minutes
    entries = [
        Entry(
            fault,
            float(loss.per_minute @ hourly),
            loss.guessed,
            Priority(facts.priority(fault, span.origin)),
            fault.is_held(day),
            fault.deadline is not None and fault.deadline <= span.origin,
        )
        for fault, loss in zip(faults, facts.losses.of([fault.camera for fault in faults]), strict=True)
    ]
    return Backlog(sorted(entries, key=lambda entry: (entry.held, -entry.loss_per_hour, entry.fault.pk)))
