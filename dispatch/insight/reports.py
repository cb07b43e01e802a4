"""Where money was lost in a period, and how well faults were dealt with."""

from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from django.db.models import Case, When
from django.utils import timezone
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from dispatch.insight.figure import Column, Figure
from dispatch.insight.repeats import repeat_failures
from dispatch.models import Fault, Region
from dispatch.money.calendar import DAY
from dispatch.money.downtime import Downtime
from dispatch.money.duties import duties
from dispatch.money.lost import lost
from dispatch.money.outages import FIELDS, Outages, counted_faults
from dispatch.money.ticks import PER_HOUR, Integers, Ticks, columns_of
from dispatch.planning.facts import Facts

Vector = NDArray[np.float64]

MOST_DAILY_BUCKETS = 92  # a longer period is shown by month
RANKED = 10


class PeriodReport:
    """From the start of `first` to the end of `last`, or to now, by the terms and cameras of each day."""

    def __init__(self, region: Region, first: date, last: date) -> None:
        self.region, self.period, facts = region, (first, last), Facts(region)
        days = [first + DAY * offset for offset in range((min(last, region.today()) - first).days + 1)] or [first]
        self.days = days if len(days) <= MOST_DAILY_BUCKETS else [day for day in days if day.day == 1 or day == first]
        end = max(min(facts.calendar.at(last + DAY), timezone.now()), facts.calendar.at(self.days[-1]))
        edges = [*map(facts.calendar.at, self.days), end]

        is_fixed = Case(When(outcome=Fault.Outcome.FIXED, then=1), default=0)
        more = (Ticks("deadline"), "repair_minutes", "actual_minutes", is_fixed)
        columns = columns_of(counted_faults(facts.contract, edges[0], end), *FIELDS, *more)
        self.deadline, self.estimate, self.actual, self.is_fixed = columns[len(FIELDS) :]
        self.outages = Outages.from_columns(facts.contract, columns)
        self.cameras = list(region.cameras.order_by("pk").defer("name", "other_codes", "latitude", "longitude"))
        self.types = list(region.fault_types.order_by("pk"))
        self.type = np.searchsorted([each.pk for each in self.types], self.outages.type)
        self.downtime = downtime = Downtime(facts.contract, self.cameras, self.outages, edges)
        # Pieces of downtime, and then of time past a deadline.
        self.money = np.concatenate(lost(downtime, facts.losses))
        self.fault = np.append(downtime.down.fault, downtime.late.fault)
        self.bucket = np.append(downtime.bucket(downtime.down), downtime.bucket(downtime.late))
        self.hours = (
            np.append(downtime.down.length * downtime.down.share, np.zeros(len(downtime.late.fault))) / PER_HOUR
        )
        self.served = [
            downtime.spells.within(*bucket).sum(dtype=float) / PER_HOUR for bucket in pairwise(downtime.edges)
        ]

    @property
    def money_lost(self) -> float:
        return float(self.money.sum())

    @property
    def availability(self) -> float | None:
        return 1 - float(self.hours.sum()) / sum(self.served) if any(self.served) else None

    @property
    def hours_to_repair(self) -> float | None:
        return _mean(self._hours[self._repaired])

    @property
    def deadlines_missed(self) -> int:
        return len(self._missed_at)

    def figures(self) -> list[Figure]:
        return [
            self._money(),
            self._availability(),
            self._repairs(),
            self._deadlines(),
            self._cameras(),
            self._types(),
            self._estimates(),
            repeat_failures(self.downtime, self.types),
            *self._planned_work(),
        ]

    def _planned_work(self) -> list[Figure]:
        """None for a region that has none."""
        rows = [[duty.name, duty.due, duty.late, duty.done] for duty in duties(self.region, *self.period)]
        columns = [
            Column(_("Work")),
            *(Column(label, "count", True) for label in (_("Fell due"), _("Late"), _("Done"))),
        ]
        note = _("Late are those that fell due and were done after their day, or are still not done.")
        return [Figure("planned-work", _("Planned work"), columns, rows, "ranking", note)] if rows else []

    def _money(self) -> Figure:
        columns = [Column(_("From"), "date"), Column(_("Money lost"), "money", True)]
        return Figure("money", _("Money lost"), columns, self._by_bucket(self._sums(self.bucket, self.money)))

    def _availability(self) -> Figure:
        hours = zip(self._sums(self.bucket, self.hours), self.served, strict=True)
        shares = [float(1 - down / served) if served else None for down, served in hours]
        columns = [Column(_("From"), "date"), Column(_("Working, of the time in service"), "share", True)]
        return Figure("availability", _("Availability"), columns, self._by_bucket(shares), "line")

    def _repairs(self) -> Figure:
        hours, bucket = self._hours[self._repaired], self._bucket(self.outages.finished[self._repaired] - 1)
        groups = [hours[bucket == index] for index in range(len(self.days))]
        columns = [
            Column(_("From"), "date"),
            Column(_("Mean hours"), "decimal", True),
            Column(_("Repairs"), "count"),
        ]
        rows = self._by_bucket([_mean(group) for group in groups], [len(group) for group in groups])
        note = _("Cameras that recovered by themselves are not counted.")
        return Figure("repairs", _("Time from report to repair"), columns, rows, "line", note)

    def _deadlines(self) -> Figure:
        missed = self._sums(self._bucket(self._missed_at), np.ones(len(self._missed_at)))
        has_deadlines = self.region.repair_deadline_hours or any(each.repair_deadline_hours for each in self.types)
        note = "" if has_deadlines else _("The region has no repair deadline, so only hard deadlines count.")
        columns = [Column(_("From"), "date"), Column(_("Deadlines missed"), "count", True)]
        return Figure("deadlines", _("Deadlines missed"), columns, self._by_bucket(missed), note=note)

    def _cameras(self) -> Figure:
        names = [camera.code for camera in self.cameras]
        return self._ranking("cameras", _("Cameras that cost most"), _("Camera"), names, self.downtime.camera)

    def _types(self) -> Figure:
        return self._ranking(
            "types", _("Fault types that cost most"), _("Type"), [kind.name for kind in self.types], self.type
        )

    def _estimates(self) -> Figure:
        rows = []
        for index, kind in enumerate(self.types):
            if (timed := self._finished & (self.type == index) & ~np.isnan(self.actual)).any():
                estimates = np.nan_to_num(self.estimate[timed], nan=kind.repair_minutes)
                rows.append([kind.name, _mean(estimates), _mean(self.actual[timed]), int(timed.sum())])
        columns = [
            Column(_("Type")),
            Column(_("Estimated minutes"), "decimal", True),
            Column(_("Actual minutes"), "decimal", True),
            Column(_("Repairs timed"), "count"),
        ]
        note = _("The estimate is the fault's own, or else its type's default.")
        return Figure("estimates", _("Estimated and actual repair times"), columns, rows, "ranking", note)

    def _ranking(self, name: str, title: str, label: str, names: list[str], group: Any) -> Figure:
        money, hours = (np.bincount(group[self.fault], values, len(names)) for values in (self.money, self.hours))
        faults = np.bincount(group, minlength=len(names))
        worst = [at for at in np.lexsort((faults == 0, -money))[:RANKED] if faults[at]]
        columns = [
            Column(label),
            Column(_("Money lost"), "money", True),
            Column(_("Hours down"), "decimal"),
            Column(_("Faults"), "count"),
        ]
        return Figure(
            name,
            title,
            columns,
            [[names[at], float(money[at]), float(hours[at]), int(faults[at])] for at in worst],
            "ranking",
        )

    @cached_property
    def _hours(self) -> Vector:
        return (self.outages.finished - self.outages.reported) / PER_HOUR

    @cached_property
    def _finished(self) -> Any:
        """One that ends at midnight belongs to the day that ends then."""
        return self.outages.finished <= self.downtime.edges[-1]

    @cached_property
    def _repaired(self) -> Any:
        """Without those that were imported as closed at no known time."""
        return self._finished & (self.is_fixed > 0) & (self._hours > 0)

    @cached_property
    def _missed_at(self) -> Integers:
        due = np.minimum(self.deadline.astype(np.int64), self.outages.due)
        return np.asarray(due[self.downtime.missed(due)])

    def _bucket(self, moments: Integers) -> Any:
        return np.searchsorted(self.downtime.edges, moments, "right") - 1

    def _sums(self, bucket: Any, values: Vector) -> list[float]:
        return list(np.bincount(bucket, values, len(self.days)).astype(float).tolist())

    def _by_bucket(self, *series: list[Any]) -> list[tuple[Any, ...]]:
        return list(zip(self.days, *series, strict=True))


def _mean(values: Vector) -> float | None:
    return float(values.mean()) if len(values) else None
