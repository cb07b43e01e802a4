"""When the vehicles of a row were counted."""

import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from functools import cache, cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells import clocks, moments, words
from dispatch.exchange.cells.words import is_nothing
from dispatch.exchange.columns.column import is_date
from dispatch.exchange.dates import Dates
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.importers.traffic.columns import DATE_PARTS
from dispatch.exchange.importers.traffic.fields import ENDS
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.models import DayKind
from dispatch.money.calendar import DAY, Calendar

JUDGED = 20_000  # rows
ALL_DAY = clocks.Span(time(), time(23, 59))


class When(NamedTuple):
    day: Hashable  # a date, or else whatever tells the file's days apart
    kind: int
    span: clocks.Span
    days: float  # that its counts are totals of


class Times:
    def __init__(self, importer: Importer[Any], hour_columns: Mapping[int, clocks.Span], days: float | None) -> None:
        """`days` is how many each count covers, if the user or a header has said."""
        self.reader, self.report, self.glossary = importer.reader, importer.report, importer.glossary
        self.zone, self.hour_columns = importer.region.zone, hour_columns
        self.dates = Dates(self.reader, ["date", "end"], self.zone, importer.options.date_order)
        self.hour = self.reader.columns.get("hour")
        self.calendar = Calendar(importer.region)
        self.hours, self.days = cache(self._hours), days or 1
        if not days and "end" not in self.reader.columns and self._are_periods():
            raise Refused(_("The dates seem to stand for weeks or months. State how many days each count covers."))

    def of(self, cells: Cells) -> When:
        read = self.reader
        span = read.need(read.read(cells, "hour", clocks.span), "hour") if self.hour else None
        if (moment := self._moment(cells, span)) and (span or not self.has_only_days):
            span = span if span and moment.time() == span.start else clocks.Span(moment.time(), None)
        if span and (minute := re.search(r"\d+", words.shown(read.cell(cells, "minute")))):
            span = clocks.Span(span.start.replace(minute=span.start.minute or int(minute[0]) % 60), None)
        span, days = self._until_its_end(cells, moment, span)
        if moment:  # the date of a total is only its first, and other kinds of day take a weekday's traffic
            kind = self.calendar.kind(moment.date()) if days == 1 else DayKind.WEEKDAY
            return When(moment.date(), kind, span or ALL_DAY, days)
        kind = DayKind[(self.glossary.meaning(cells, "day_kind") or "weekday").upper()]
        names = (words.plain(words.shown(read.cell(cells, field))) for field in ("day_kind", "day_number"))
        return When(" ".join(names).strip(), kind, span or ALL_DAY, days)

    @cached_property
    def has_only_days(self) -> bool:
        return "date" not in self.reader.columns or self.dates.has_only_days("date")

    def _are_periods(self) -> bool:
        column = self.reader.columns.get("date")
        if column is None or not self.has_only_days:
            return False
        days = set()
        for _row, cells in self.reader.table.rows[:JUDGED]:
            with suppress(BadRow):
                days.add(self.dates.day(self.reader.need(self.dates.written(cells, "date"), "date")))
        gaps = {(later - earlier).days for earlier, later in pairwise(sorted(days))}
        is_daily = not (self.hour or self.hour_columns)
        is_regular = is_daily and len(days) > 2 and (gaps == {7} or gaps <= {28, 29, 30, 31})
        return bool(column.header.days) or is_regular or (len(days) > 1 and all(day.day == 1 for day in days))

    def _until_its_end(
        self, cells: Cells, moment: datetime | None, span: clocks.Span | None
    ) -> tuple[clocks.Span | None, float]:
        """The hours and the days that a count covers, where a column says when it ends."""
        if is_nothing(cell := self.reader.cell(cells, "end")):
            return span, self.days
        if moment is None or not is_date(cell):
            end = self.reader.read(cells, "end", clocks.clock)
            return span and clocks.Span(span.start, end), self.days
        ends = self.reader.need(self.dates.moment(cells, "end"), "end").astimezone(self.zone).replace(tzinfo=None)
        if span and not self.has_only_days and ends - moment < DAY:
            return clocks.Span(span.start, ends.time()), 1
        if (days := (ends.date() - moment.date()).days) < 0:
            raise BadRow(_("it ends before it begins"))
        # A week may be given as Monday to Sunday, or to the next Monday.
        is_open_ended = days in (1, 7) or (days and ends.day == moment.day) or ends.time() == moment.time() != time()
        return span if self.has_only_days else None, days if is_open_ended else days + 1

    def _hours(self, span: clocks.Span) -> list[tuple[int, int, int]]:
        """Each hour that a span covers, the minute at which it starts there, and how many hours share the count."""
        hours, first = max(1, round(span.minutes / 60)), span.start.hour
        first -= self._are_named_by_their_ends and span.start.minute == 0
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
        if self.hour and self.hour.header.says(ENDS):
            return True
        cells = self.hour.values if self.hour else [self.reader.table.headers[at] for at in self.hour_columns]
        names = {re.sub(r"^\D*0?(\d+)(:00)*h?$", r"\1", words.shown(cell)) for cell in cells}
        if ends := {"1", "24"} <= names and "0" not in names and all(name.isdecimal() for name in names):
            self.report.note(_("Hours run from 1 to 24, so 1 was read as the hour that ends at 01:00."))
        return ends


def _day(year: str, month: str, day: str) -> date:
    return moments.moment(f"{day}/{moments.month(month)}/{year}", "dmy").date()
