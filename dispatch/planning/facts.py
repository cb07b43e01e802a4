"""What planning needs to know of a region, each part read once and only if it is needed."""

from collections.abc import Callable, Sequence
from copy import copy
from datetime import datetime
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from dispatch.models import Congestion, Fault, Priority, Region, Snapshot
from dispatch.models.fields import Position
from dispatch.money.calendar import HOUR, MINUTE, SLOTS, Calendar, Exposure
from dispatch.money.contract import Contract
from dispatch.money.loss import Losses
from dispatch.travel import Times, source_of, travel_times
from dispatch.travel.rush_hours import factor_of
from dispatch.work.chances import Chances
from dispatch.work.estimates import Estimates
from dispatch.work.roster import Roster
from optimizer.steps import Pace


class Facts:
    def __init__(self, region: Region, roster: Callable[[Calendar], Roster] = Roster) -> None:
        self.region = region
        self.calendar = Calendar(region)
        self.contract = Contract(self.calendar)
        self.losses = Losses(self.contract)
        self.estimates = Estimates(region)
        self.roster = roster(self.calendar)
        self.chances = Chances(self.roster)

    def as_known_to(self, snapshot: Snapshot) -> Self:
        """The same facts, without what the repairs timed since it was made have taught."""
        earlier = copy(self)
        earlier.estimates = Estimates(self.region, datetime.fromisoformat(snapshot.basis["learned_by"]), snapshot.pk)
        return earlier

    def priority(self, fault: Fault, moment: datetime) -> int:
        step = self.region.priority_ages_hours
        raised = int(max(0, (moment - fault.reported_at) / HOUR) // step) if step else 0
        return min(fault.priority + raised, int(Priority.URGENT))

    @cached_property
    def congestion(self) -> NDArray[np.float64]:
        """The factor on the provider's times, by slot."""
        factors, is_average = np.ones(SLOTS), source_of(self.region) == Region.Travel.GOOGLE
        for row in self._congested_hours:
            factors[row.day_kind * 24 + row.hour] = factor_of(row, is_average)
        return factors

    @property
    def has_congestion(self) -> bool:
        return bool(self._congested_hours)

    @property
    def congestion_assumed(self) -> bool:
        return any(row.assumed for row in self._congested_hours)

    def pace(self, begin: datetime, end: datetime) -> Pace:
        """With `begin` as minute 0."""
        steps = Exposure(self.calendar, begin, end).steps(self.congestion) if self._congested_hours else ()
        return Pace(steps if any(factor != 1 for _minute, factor in steps) else ())

    def congestion_over(self, begin: datetime, end: datetime) -> float:
        minutes = (end - begin) / MINUTE
        return float(Exposure(self.calendar, begin, end).between(0, minutes)[0] @ self.congestion / minutes)

    def times(self, positions: Sequence[Position]) -> Times:
        return travel_times(self.region, positions)

    @cached_property
    def _congested_hours(self) -> list[Congestion]:
        return list(self.region.congestion.all())
