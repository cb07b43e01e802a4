"""Dated counts of fines become each camera's fines a day, over the time in which it was working."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch import display
from dispatch.exchange.cells import moments, words
from dispatch.exchange.columns.column import has_digits, is_number
from dispatch.exchange.columns.field import Field
from dispatch.exchange.columns.table import is_total_word
from dispatch.exchange.importers.at_cameras import AtCameras
from dispatch.exchange.importers.cameras.fields import FINES as FINE_WORDS
from dispatch.exchange.importers.traffic import columns
from dispatch.exchange.importers.traffic.fields import COUNTS
from dispatch.exchange.importers.traffic.times import Times
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.models import Camera, Upload
from dispatch.models.fields import FINES
from dispatch.money.calendar import DAY, Calendar, next_month
from dispatch.money.contract import Contract
from dispatch.money.uptime import uptime

MOSTLY_DOWN = 0.25  # of a day's traffic; the count of a day with less is left out
RARE = 5  # fines a day, below which a day with no row is taken to have had none
FIELDS = (
    *(replace(each, in_template=each.name != "hour") for each in COUNTS if each.name in ("camera", "date", "hour")),
    Field(
        "fines",
        gettext_lazy("Fines"),
        f"{FINE_WORDS} total count quantidade cantidad qtd qtde",
        example="24",
        hints=FINE_WORDS,
        never="id code codigo date data fecha type tipo value valor amount montant importe pct percent*",
        holds=is_number,
        loosely_holds=has_digits,
    ),
    *(each for each in COUNTS if each.name in (*columns.DATE_PARTS, "end")),
)


class Counted(NamedTuple):
    camera: int
    days: list[date]
    fines: float


class FinesImporter(AtCameras[Counted | None]):
    kind, fields = Upload.Kind.FINES, FIELDS

    def refine_columns(self) -> None:
        self.find_camera_column()
        self.is_monthly = self._find_month()
        if not self.is_monthly:
            columns.find_date(self.columns, self.report)
        if not self.is_monthly and not self.columns.keys() & {"date", "year"}:
            raise self.lacking("date")
        if "fines" not in self.columns:
            self.report.cautions.append(_("There is no column of counts, so each row was taken as one fine."))

    def parse(self, row: int, cells: Cells) -> Counted | None:
        read = self.reader
        if any(is_total_word(read.cell(cells, field)) for field in ("camera", "date", "hour")):
            self.report.warn(row, _("it is a total of other rows, and was not counted again"))
            return None
        camera, (first, days) = self.camera(read.need(read.text(cells, "camera", 100), "camera")), self._period(cells)
        if first > self.region.today():
            raise BadRow(_("its date is in the future"))
        if (fines := read.count(cells, read.columns["fines"], FINES) if "fines" in self.columns else 1) is None:
            self.report.warn(row, _("its count is missing, so it was left out of the mean"))
            return None
        return Counted(camera.pk, _days_from(first, days), fines)

    def reconcile(self) -> None:
        self.report.outcomes |= dict.fromkeys(self.records, "merged")  # until found to be a camera's first
        by_day, first_rows = self._by_day()
        cameras = [self.cameras[pk] for pk in sorted(by_day.keys() & self.cameras.keys())]
        self.counted, self.down = sum(sum(days.values()) for days in by_day.values()), 0.0
        days = {day for own in by_day.values() for day in own}
        if days and self.counted < RARE * len(days):  # there may be days on which no camera had any
            days = set(_days_from(min(days), (max(days) - min(days)).days + 1))
        for camera, working in zip(cameras, uptime(Contract(Calendar(self.region)), cameras, days), strict=True):
            own, row = self._with_quiet_days(by_day[camera.pk], days), first_rows[camera.pk]
            kept = [day for day in own if working[day].share >= MOSTLY_DOWN]
            self.down += sum(1 - working[day].share if day in kept else 1 for day in own)
            if (weight := sum(working[day].days for day in kept)) == 0:
                self.report.warn(row, _("%s was down on each day that was counted") % words.quoted(camera.code))
                continue
            daily = min(round(sum(own[day] for day in kept) / weight, 6), FINES.most)
            if weight < (camera.fines_days or 0) / 2:
                self.report.warn(row, _("its count replaces one of %s days") % display.number(camera.fines_days or 0))
            self.settle(row, camera, {"daily_fines": daily, "fines_days": round(weight, 3)})
            self.report.points[row] = camera.position, camera.code

    def review(self) -> None:
        self.total("fines", _("Fines counted"), self.counted)
        self.total("daily_fines", _("Fines a day"), sum(camera.daily_fines for camera in self.settled.values()))
        self.total("days_down", _("Camera days left out as downtime"), self.down)

    def shown(self, stored: Camera) -> Mapping[str, Any]:
        return {"camera": stored.code, "fines": _("%s a day") % self.text(round(stored.daily_fines or 0.0, 2))}

    def _find_month(self) -> bool:
        """Whether each row is of a month: in one column, or in two."""
        found = self.columns
        for column in found.get("date") or (*found.get("month", ()), *found.free):
            if column.mostly(moments.year_and_month) and "day_number" not in found:
                found.give("date")
                found.give("year")
                found.give("month", column)
                return True
        return found.keys() & {"date", *columns.DATE_PARTS} == {"year", "month"}

    def _period(self, cells: Cells) -> tuple[date, int]:
        """Its first day, and how many it has."""
        if not self.is_monthly:
            when = self._times.of(cells)
            assert isinstance(when.day, date)
            return when.day, max(1, round(when.days))
        parts = (words.shown(self.reader.cell(cells, part)) for part in ("month", "year") if part in self.columns)
        first = moments.year_and_month("/".join(parts))
        return first, max(1, (min(next_month(first), self.region.today()) - first).days)

    def _by_day(self) -> tuple[dict[int, dict[date, float]], dict[int, int]]:
        """Each camera's fines by day, and its first row."""
        by_day: dict[int, dict[date, float]] = defaultdict(lambda: defaultdict(float))
        first_rows: dict[int, int] = {}
        seen: dict[tuple[Any, ...], int] = {}
        for row, cells in self.table.rows:
            if (counted := self.records.get(row)) is None:
                continue
            if "fines" in self.columns and seen.setdefault(tuple(cells), row) != row:
                self.report.warn(row, _("it repeats row %s, and was counted once") % seen[tuple(cells)])
                continue
            first_rows.setdefault(counted.camera, row)
            for day in counted.days:
                by_day[counted.camera][day] += counted.fines / len(counted.days)
        return by_day, first_rows

    def _with_quiet_days(self, own: dict[date, float], days: set[date]) -> dict[date, float]:
        """Many systems write no row for a day without fines. At a busy camera, such a day was not counted."""
        if sum(own.values()) >= RARE * len(own):
            return own
        first, last = (min(own), max(own)) if "fines" in self.columns else (date.min, date.max)
        return {day: own.get(day, 0.0) for day in days if first <= day <= last}

    @cached_property
    def _times(self) -> Times:
        return Times(self, {}, self.options.days)


def _days_from(first: date, count: int) -> list[date]:
    return [first + later * DAY for later in range(count)]
