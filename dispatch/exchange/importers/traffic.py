"""Counts by lane and interval become vehicles per hour, averaged over the days of each kind that were counted."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from dispatch.exchange import fields
from dispatch.exchange.cells import moments, words
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.models import Camera, DayKind, TrafficWeight
from dispatch.models.fields import VEHICLES
from dispatch.money.calendar import Calendar

DAY_KINDS = {
    DayKind.WEEKDAY: "weekday util diautil laborable semaine ouvre",
    DayKind.SATURDAY: "saturday sabado samedi",
    DayKind.SUNDAY: "sunday holiday domingo feriado festivo dimanche ferie",
}
FEWEST_HOUR_COLUMNS = 12  # for a file to be taken as having a column for each hour


@dataclass(frozen=True)
class Count:
    camera: Camera
    day: date | None
    kind: int
    by_hour: dict[int, float]


@dataclass
class Tally:
    first_row: int
    vehicles: float = 0
    days: set[date | None] = field(default_factory=set)


class TrafficImporter(Importer[Count]):
    fields = fields.COUNTS

    def complete_columns(self) -> None:
        self.hour_of: dict[int, int] = {}
        for column, header in enumerate(self.table.headers) if "hour" not in self.columns else ():
            with suppress(BadRow):
                self.hour_of[column] = moments.clock(header.lower().removeprefix("h")).hour
        if len(self.hour_of) < FEWEST_HOUR_COLUMNS:
            self.hour_of = {}
        elif "vehicles" not in self.options.mapping:
            self.columns["vehicles"] = list(self.hour_of)

    def check_columns(self) -> None:
        super().check_columns()
        if not self.hour_of and not {"date", "hour"} & self.columns.keys():
            raise self.lacking("date, hour")

    def parse(self, row: int, cells: Cells) -> Count:
        read = self.reader
        camera = self.camera(read.need(read.text(cells, "camera", 100), "camera"))
        moment = (
            read.need(read.moment(cells, "date"), "date").astimezone(self.region.zone)
            if "date" in self.columns
            else None
        )
        kind = self._calendar.slot(moment) // 24 if moment else read.read(cells, "day_kind", words.choice, DAY_KINDS)
        counts = {column: read.amount_in(cells, column, VEHICLES, count=True) for column in self.columns["vehicles"]}
        counted = {column: vehicles for column, vehicles in counts.items() if vehicles is not None}
        total = read.need(sum(counted.values()) if counted else None, "vehicles")
        by_hour: dict[int, float] = {}
        if self.hour_of.keys() >= counted.keys():
            for column, vehicles in counted.items():
                by_hour[self.hour_of[column]] = by_hour.get(self.hour_of[column], 0) + vehicles
        elif "hour" in self.columns:
            by_hour[read.need(read.read(cells, "hour", moments.clock), "hour").hour] = total
        elif moment and self._dates_have_times:
            by_hour[moment.hour] = total
        else:
            self.report.note(_("The counts have no hours, so each day's vehicles were spread evenly over it."))
            by_hour = dict.fromkeys(range(24), total / 24)
        return Count(camera, moment.date() if moment else None, kind or DayKind.WEEKDAY, by_hour)

    def reconcile(self) -> None:
        tallies: dict[tuple[int, int, int], Tally] = {}
        by_camera: Counter[str] = Counter()
        for row, counted in self.records.items():
            self.report.outcomes[row] = "merged"  # until it is found to be the first of some hour
            for hour, vehicles in counted.by_hour.items():
                tally = tallies.setdefault((counted.camera.pk, counted.kind, hour), Tally(row))
                tally.vehicles += vehicles
                tally.days.add(counted.day)
            if counted.camera.code not in by_camera:
                self.report.points[row] = counted.camera.position, counted.camera.code
            by_camera[counted.camera.code] += round(sum(counted.by_hour.values()))
        weights = TrafficWeight.objects.filter(camera__region=self.region).order_by()
        stored = {(weight.camera_id, weight.day_kind, weight.hour): weight for weight in weights}
        for (camera, kind, hour), tally in tallies.items():
            weight = stored.get((camera, kind, hour)) or TrafficWeight(camera_id=camera, day_kind=kind, hour=hour)
            self.settle(tally.first_row, weight, {"vehicles": min(tally.vehicles / len(tally.days), VEHICLES.most)})
        self.report.totals = {"vehicles": by_camera.total(), "vehicles_by_camera": dict(by_camera)}

    def write(self, user: Any) -> None:
        self.save_all(TrafficWeight, user)

    @cached_property
    def _calendar(self) -> Calendar:
        return Calendar(self.region)

    @cached_property
    def _dates_have_times(self) -> bool:
        cells = [self.reader.cell(cells, "date") for _row, cells in self.table.rows]
        return any(
            moments.has_clock(cell) and not str(cell).endswith(("T00:00:00", " 00:00:00", " 00:00")) for cell in cells
        )
