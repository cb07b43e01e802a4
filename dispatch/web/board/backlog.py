"""The day's open faults, and what they lose."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from dispatch.models import Fault, Priority
from dispatch.money.calendar import MINUTE, Exposure
from dispatch.money.outages import Effects
from dispatch.planning.facts import Facts
from dispatch.planning.situation import Window
from dispatch.widgets import lanes_label


@dataclass(frozen=True)
class Entry:
    fault: Fault
    camera_loss: float  # per hour if all its lanes are down, over the hours being planned
    share: float  # of its camera's lanes, which it stops
    guessed: bool
    priority: Priority
    held: bool
    overdue: bool

    @property
    def loss_per_hour(self) -> float:
        return self.camera_loss * self.share

    @property
    def is_remarkable(self) -> bool:
        fault = self.fault
        return bool(
            self.priority != Priority.NORMAL or self.share < 1 or self.guessed or fault.pinned_to_id or fault.outcome
        )

    @property
    def stopped(self) -> str:
        return lanes_label(round(self.share * self.fault.camera.lanes))


@dataclass(frozen=True)
class Backlog:
    entries: list[Entry]
    effects: Effects

    @property
    def loss_per_hour(self) -> float:
        whole = {entry.fault.camera_id: entry.camera_loss for entry in self.entries}
        shares = self.effects.by_camera(entry.fault for entry in self.entries)
        return sum(whole[camera] * share for camera, share in shares.items())

    @property
    def held(self) -> "Backlog":
        return Backlog([entry for entry in self.entries if entry.held], self.effects)


def backlog(facts: Facts, day: date, span: Window, faults: Sequence[Fault]) -> Backlog:
    minutes, effects = (span.end - span.origin) / MINUTE, Effects(facts.contract, faults)
    hourly = 60 * Exposure(facts.calendar, span.origin, span.end).between(0, minutes)[0] / minutes
    entries = [
        Entry(
            fault,
            float(loss.per_minute @ hourly),
            effects.share(fault),
            loss.guessed,
            Priority(facts.priority(fault, span.origin)),
            fault.is_held(day),
            fault.deadline is not None and fault.deadline <= span.origin,
        )
        for fault, loss in zip(faults, facts.losses.of([fault.camera for fault in faults], day), strict=True)
    ]
    return Backlog(sorted(entries, key=lambda entry: (entry.held, -entry.loss_per_hour, entry.fault.pk)), effects)
