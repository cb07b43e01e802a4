"""When the vehicles of a row were counted."""

import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from functools import cache, cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from dispatch.exchange.cells import clocks, moments, words
from dispatch.exchange.dates import Dates
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.importers.traffic.columns import DATE_PARTS
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.models import DayKind
from dispatch.money.calendar import Calendar

ALL_DAY = clocks.Span(time(), time(23, 59))


class When(NamedTuple):
    day: Hashable  # a date, or else whatever tells the file's days apart
    kind: int
    span: clocks.Span


class Times:
    def __init__(self, importer: Importer[Any], hour_columns: Mapping[int, clocks.Span]) -> None:
        self.reader, self.report, self.glossary = importer.reader, importer.report, importer.glossary
        self.zone, self.hour_columns = importer.region.zone, hour_columns
        self.dates = Dates(self.reader, ["date"], self.zone, importer.options.date_order)
        self.hour = self.reader.columns.get("hour")
        calendar = Calendar(importer.region)
        self.kind_of = cache(lambda day: calendar.slot(calendar.at(day, time(12))) // 24)
        self.hours = cache(self._hours)

    def of(self, cells: Cells) -> When:
        read = self.reader
        span = read.need(read.read(cells, "hour", clocks.span), "hour") if self.hour else None
        if (moment := self._moment(cells, span)) and (span or not self.has_only_days):
            span = span if span and moment.time() == span.start else clocks.Span(moment.time(), None)
        if span and (minute := re.search(r"\d+", words.shown(read.cell(cells, "minute")))):
            span = clocks.Span(span.start.replace(minute=span.start.minute or int(minute[0]) % 60), None)
        if span is None and not self.hour_columns:
            self.report.note(_("The counts have no hours, so each day's vehicles were spread evenly over it."))
        if moment:
            return When(moment.date(), self.kind_of(moment.date()), span or ALL_DAY)
        kind = DayKind[(self.glossary.meaning(cells, "day_kind") or "weekday").upper()]
        names = (words.plain(words.shown(read.cell(cells, field))) for field in ("day_kind", "day_number"))
        return When(" ".join(names).strip(), kind, span or ALL_DAY)

    @cached_property
    def has_only_days(self) -> bool:
        return "date" not in self.reader.columns or self.dates.has_only_days("date")

    @cached_property
    def has_only_months(self) -> bool:
        """Whether there are several dates, and each is the first of its month."""
        days = set()
        for _row, cells in self.reader.table.rows if self.has_only_days else ():
            with suppress(BadRow):
                if written := self.dates.written(cells, "date"):
                    days.add(day := self.dates.day(written))
                    if day.day > 1:
                        return False
        return len(days) > 1

    def _hours(self, span: clocks.Span) -> list[tuple[int, int, int]]:
        """Each hour that a span covers, the minute at which it starts there, and how many hours share the count."""
        hours, first = max(1, round(span.minutes / 60)), span.start.hour - self._are_named_by_their_ends
        return [((first + later) % 24, span.start.minute, hours) for later in range(hours)]

    def _moment(self, cells: Cells, span: clocks.Span | None) -> datetime | None:
        """By the region's clock."""
        read, zone = self.reader, self.hour and self.hour.header.zone
        if not self.has_only_days:
            local = read.need(self.dates.moment(cells, "date"), "date").astimezone(self.zone).replace(tzinfo=None)
            return datetime.combine(local, span.start) if span and not zone else local
        if "date" in read.columns:
            day = self.dates.day(read.need(self.dates.written(cells, "date"), "date"))
            zone = zone or read.columns["date"].header.zone
        elif "year" in read.columns:
            day = _day(*(words.shown(read.cell(cells, part)) for part in DATE_PARTS))
        else:
            return None
        if span and zone:
            return datetime.combine(day, span.start, zone).astimezone(self.zone).replace(tzinfo=None)
        return datetime.combine(day, span.start if span else time())

    @cached_property
    def _are_named_by_their_ends(self) -> bool:
        cells = self.hour.values if self.hour else [self.reader.table.headers[at] for at in self.hour_columns]
        names = {re.sub(r"^\D*0?(\d+)(:00)*h?$", r"\1", words.shown(cell)) for cell in cells}
        if ends := {"1", "24"} <= names and "0" not in names and all(name.isdecimal() for name in names):
            self.report.note(_("Hours run from 1 to 24, so 1 was read as the hour that ends at 01:00."))
        return ends


def _day(year: str, month: str, day: str) -> date:
    return moments.moment(f"{day}/{moments.month(month)}/{year}", "dmy").date()
