"""Counts by lane and interval become vehicles per hour, averaged over the days of each kind that were counted."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping
from datetime import date, time
from functools import cached_property
from statistics import median
from typing import Any

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells import words
from dispatch.exchange.cells.weekdays import weekday
from dispatch.exchange.columns.table import is_total_word
from dispatch.exchange.importers.at_cameras import AtCameras
from dispatch.exchange.importers.traffic import columns
from dispatch.exchange.importers.traffic.fields import COUNTS, LANES
from dispatch.exchange.importers.traffic.repeats import counted_once
from dispatch.exchange.importers.traffic.tally import Count, Slot, Tally
from dispatch.exchange.importers.traffic.times import ALL_DAY, Times, When
from dispatch.exchange.reader import Cells
from dispatch.models import TrafficWeight, Upload
from dispatch.models.fields import VEHICLES
from dispatch.money.calendar import DAY

MOST_IN_A_LANE = 3000  # vehicles an hour; a motorway's lane is full at about 2,400
MOST_LANES = 6  # that a camera is believed to watch, if the file does not say


class TrafficImporter(AtCameras[list[Count]]):
    kind, fields = Upload.Kind.TRAFFIC, COUNTS

    def refine_columns(self) -> None:
        self.days_of: dict[int, float] = {}  # by row
        self.find_camera_column()
        columns.find_date(self.columns, self.report)
        self.spans = columns.hour_columns(self.columns)
        columns.find_classes(self.columns)
        if not (figures := self.columns.get("vehicles")):
            raise self.lacking("vehicles")
        self.weekdays = {each.at: day for each in figures if (day := weekday(each.name))}
        self.counted = figures if self.spans or self.weekdays else columns.without_parts(figures, self.report)
        self.days, self.lanes = self.options.days or figures[0].header.days, self.columns.get("lane", [])
        is_timed = self.spans or self.weekdays or self.columns.keys() & {"date", "hour", "day_number", "day_kind"}
        if not (is_timed or self.days):
            raise self.lacking("date, hour")

    def parse(self, row: int, cells: Cells) -> list[Count]:
        read = self.reader
        if any(is_total_word(read.cell(cells, field)) for field in ("camera", "date", "hour", "minute", "day_kind")):
            self.report.warn(row, _("it is a total of other rows, and was not counted again"))
            return []
        camera, when = self.camera(code := read.need(read.text(cells, "camera", 100), "camera")), self.times.of(cells)
        if not (given := self._figures(cells, when)):
            self.report.warn(row, _("its count is missing, so it was left out of the mean"))
        elif when.span is ALL_DAY and not self.spans:
            self.report.note(_("The counts have no hours, so each day's vehicles were spread evenly over it."))
        self.days_of[row] = when.days
        lane = tuple(words.plain(words.shown(cells[column.at])) for column in self.lanes)
        lane += (code,) if camera.other_codes else ()  # its lanes may have codes of their own
        return [
            Count(row, Slot(camera.pk, each.kind, hour), each.day, minute, lane, vehicles / sharing)
            for each, vehicles in given
            for hour, minute, sharing in self.times.hours(each.span)
        ]

    def reconcile(self) -> None:
        self.report.outcomes |= dict.fromkeys(self.records, "merged")  # until found to be the first of some hour
        self.counts = [count for row in counted_once(self.records, self.report) for count in self.records[row]]
        tally = Tally(self.counts, self.counted[0].header.is_hourly)
        self.means = {slot: (row, vehicles) for slot, row, vehicles in tally.means()}
        weights = TrafficWeight.objects.filter(camera__region=self.region).order_by()
        stored = {Slot(weight.camera_id, weight.day_kind, weight.hour): weight for weight in weights}
        for slot, (row, vehicles) in self.means.items():
            weight = stored.get(slot) or TrafficWeight(camera_id=slot.camera, day_kind=slot.kind, hour=slot.hour)
            self.settle(row, weight, {"vehicles": min(vehicles, VEHICLES.most)})
        for row in tally.gaps:
            self.report.warn(row, _("its hour has a gap in the counts, which was left out of the mean"))

    def review(self) -> None:
        by_camera: dict[int, float] = defaultdict(float)
        for count in self.counts:
            if count.slot.camera not in by_camera:
                camera = self.cameras[count.slot.camera]
                self.report.points[count.row] = camera.position, camera.code
            by_camera[count.slot.camera] += count.vehicles * self.days_of[count.row]
        daily: dict[Hashable, float] = defaultdict(float)
        for slot, (_row, vehicles) in self.means.items():
            daily[slot.camera, slot.kind] += vehicles
        days = {count.day for count in self.counts}
        self.total("vehicles", _("Vehicles counted"), sum(by_camera.values()))
        self.total(
            "days", _("Days counted"), sum({count.day: self.days_of[count.row] for count in self.counts}.values())
        )
        self.total("daily_vehicles", _("Vehicles a day, at a typical camera"), median(daily.values() or [0]))
        self.report.totals["vehicles_by_camera"] = {self.cameras[pk].code: round(n) for pk, n in by_camera.items()}
        self._check_period(days)
        self._check_capacity()

    def shown(self, stored: TrafficWeight) -> Mapping[str, Any]:
        return {
            "camera": self.cameras[stored.camera_id].code,
            "day_kind": stored.get_day_kind_display(),
            "hour": time(stored.hour),
            "vehicles": float(round(stored.vehicles, 1)),
        }

    @cached_property
    def times(self) -> Times:
        return Times(self, self.spans, self.days)

    def _figures(self, cells: Cells, when: When) -> list[tuple[When, float]]:
        """A count of -1 is how some counters say that they have none."""
        filled = (column for column in self.counted if words.shown(cells[column.at]) != "-1")
        read = ((column.at, self.reader.count(cells, column, VEHICLES, when.days)) for column in filled)
        counts = {at: count for at, count in read if count is not None}
        if self.spans:
            return [(when._replace(span=self.spans[at]), count) for at, count in counts.items()]
        if self.weekdays:
            days = ((self.weekdays[at], count) for at, count in counts.items() if at in self.weekdays)
            return [(when._replace(day=(when.day, day), kind=max(0, day - 5)), count) for day, count in days]
        return [(when, sum(counts.values()))] if counts else []

    def _check_period(self, days: set[Hashable]) -> None:
        if (most := max(self.days_of.values(), default=1)) != 1:
            self.report.note(_("The counts were taken as totals of %s days.") % display.precise(most))
        elif days == {""} and not self.days:
            caution = _(
                "The counts have no dates, and were taken as one day's. If not, state how many days they cover."
            )
            self.report.cautions.append(caution)
        last = max((day for day in days if isinstance(day, date)), default=date.min)
        if last > self.region.today() + 7 * DAY:
            self.report.cautions.append(_("The counts run until %s, which is in the future.") % display.day(last))

    def _check_capacity(self) -> None:
        is_by_lane = any(column.header.says(LANES) for column in self.lanes)
        lanes = Counter(
            camera for camera, _lane in {(each.slot.camera, each.lane) for each in self.counts if is_by_lane}
        )
        stored = {pk: camera.lanes for pk, camera in self.cameras.items() if camera.lanes > 1}
        most = {
            slot: MOST_IN_A_LANE * (lanes[slot.camera] or stored.get(slot.camera, MOST_LANES)) for slot in self.means
        }
        over = [mean for slot, mean in self.means.items() if mean[1] > most[slot]]
        for row, vehicles in over:
            self.report.warn(row, _("%s vehicles an hour is more than its lanes can carry") % display.number(vehicles))
        if over:
            caution = _("Some hours have more vehicles than a road can carry. Are the counts totals of several days?")
            self.report.cautions.append(caution)
