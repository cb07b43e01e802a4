"""Where money was lost in a period, and how well faults were dealt with."""

from datetime import date, datetime
from functools import cached_property
from typing import Any

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.insight.downtime import Outages, Vector, downtime
from dispatch.insight.figure import Column, Figure
from dispatch.models import Fault, Region
from dispatch.money.calendar import DAY, MINUTE
from dispatch.planning.facts import Facts

MOST_DAILY_BUCKETS = 92  # a longer period is shown by month
RANKED = 10


class PeriodReport:
    """From the start of `first` to the end of `last`, or to now. Cameras are priced at today's traffic and terms."""

    def __init__(self, region: Region, first: date, last: date) -> None:
        self.region, facts = region, Facts(region)
        days = [first + DAY * offset for offset in range((min(last, region.today()) - first).days + 1)] or [first]
        self.days = days if len(days) <= MOST_DAILY_BUCKETS else [day for day in days if day.day == 1 or day == first]
        begin = facts.calendar.at(first)
        end = max(min(facts.calendar.at(last + DAY), timezone.now()), facts.calendar.at(self.days[-1]))
        edges = [*map(facts.calendar.at, self.days), end]
        self.cuts = np.array([(edge - begin) / MINUTE for edge in edges])

        faults = region.faults.open_between(begin, end).exclude(outcome=Fault.Outcome.CANCELLED).order_by("pk")
        fields = ("camera", "type", "reported_at", "finished_at", "deadline", "repair_minutes", "actual_minutes")
        camera, kind, reported, finished, deadline, estimate, actual = (
            list(zip(*faults.values_list(*fields), strict=True)) or [()] * 7
        )
        cameras, types = list(region.cameras.order_by("pk")), list(region.fault_types.order_by("pk"))
        self.types, self.type = types, np.searchsorted([each.pk for each in types], kind)
        broken, camera_index = np.unique(np.searchsorted([each.pk for each in cameras], camera), return_inverse=True)
        self.outages = Outages(
            [cameras[at] for at in broken], camera_index, _minutes(reported, begin), _minutes(finished, begin)
        )
        self.deadline, self.estimate, self.actual = (
            _minutes(deadline, begin),
            np.array(estimate, float),
            np.array(actual, float),
        )
        self.fleet = len({each.pk for each in cameras if each.active} | set(camera))
        self.down = downtime(facts, self.outages, edges)

    @property
    def money_lost(self) -> float:
        return float(self.down.money.sum())

    @property
    def availability(self) -> float | None:
        return (
            1 - float(self.down.minutes.sum()) / (self.fleet * self.cuts[-1]) if self.fleet and self.cuts[-1] else None
        )

    @property
    def hours_to_repair(self) -> float | None:
        return _mean(self._hours[self._finished])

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
        ]

    def _money(self) -> Figure:
        columns = [Column(_("From"), "date"), Column(_("Money lost"), "money", True)]
        return Figure("money", _("Money lost"), columns, self._by_bucket(self._sums(self.down.bucket, self.down.money)))

    def _availability(self) -> Figure:
        possible, down = self.fleet * np.diff(self.cuts), self._sums(self.down.bucket, self.down.minutes)
        shares = [1 - lost / whole if whole else None for lost, whole in zip(down, possible.tolist(), strict=True)]
        columns = [Column(_("From"), "date"), Column(_("Cameras working"), "share", True)]
        return Figure("availability", _("Availability"), columns, self._by_bucket(shares), "line")

    def _repairs(self) -> Figure:
        hours, bucket = self._hours[self._finished], self._bucket(self.outages.finished[self._finished])
        groups = [hours[bucket == index] for index in range(len(self.days))]
        columns = [
            Column(_("From"), "date"),
            Column(_("Mean hours"), "decimal", True),
            Column(_("Faults finished"), "count"),
        ]
        rows = self._by_bucket([_mean(group) for group in groups], [len(group) for group in groups])
        return Figure("repairs", _("Time from report to repair"), columns, rows, "line")

    def _deadlines(self) -> Figure:
        missed = self._sums(self._bucket(self._missed_at), np.ones(len(self._missed_at)))
        note = (
            ""
            if self.region.repair_deadline_hours
            else _("The region has no repair deadline, so only hard deadlines count.")
        )
        columns = [Column(_("From"), "date"), Column(_("Deadlines missed"), "count", True)]
        return Figure("deadlines", _("Deadlines missed"), columns, self._by_bucket(missed), note=note)

    def _cameras(self) -> Figure:
        names = [camera.code for camera in self.outages.cameras]
        return self._ranking("cameras", _("Cameras that cost most"), _("Camera"), names, self.outages.camera)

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
        money, minutes = (
            np.bincount(group[self.down.fault], values, len(names)) for values in (self.down.money, self.down.minutes)
        )
        faults = np.bincount(group, minlength=len(names))
        worst = [at for at in np.argsort(-money, kind="stable")[:RANKED] if faults[at]]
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
            [[names[at], float(money[at]), float(minutes[at] / 60), int(faults[at])] for at in worst],
            "ranking",
        )

    @cached_property
    def _hours(self) -> Vector:
        return (self.outages.finished - self.outages.reported) / 60

    @cached_property
    def _finished(self) -> Any:
        return self.outages.finished < self.cuts[-1]

    @cached_property
    def _missed_at(self) -> Vector:
        due = np.minimum(self.deadline, self.outages.reported + 60 * (self.region.repair_deadline_hours or np.inf))
        return np.asarray(due[(due >= 0) & (due < self.cuts[-1]) & (self.outages.finished > due)])

    def _bucket(self, minutes: Vector) -> Any:
        return np.searchsorted(self.cuts, minutes, "right") - 1

    def _sums(self, bucket: Any, values: Vector) -> list[float]:
        return list(np.bincount(bucket, values, len(self.days)).astype(float).tolist())

    def _by_bucket(self, *series: list[Any]) -> list[tuple[Any, ...]]:
        return list(zip(self.days, *series, strict=True))


def _minutes(moments: tuple[datetime | None, ...], begin: datetime) -> Vector:
    return np.array([(moment - begin) / MINUTE if moment else np.inf for moment in moments])


def _mean(values: Vector) -> float | None:
    return float(values.mean()) if len(values) else None
