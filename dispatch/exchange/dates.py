"""Reads the dates of a file, with what its headers and its other dates show about them."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, cached_property
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from dispatch.exchange.cells import clocks, moments
from dispatch.exchange.cells.words import quoted
from dispatch.exchange.columns.column import Column
from dispatch.exchange.reader import Cells, Reader
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell

MIDNIGHT, LAST_MINUTE = time(), time(23, 59)


class Dates:
    def __init__(self, reader: Reader, fields: Sequence[str], zone: ZoneInfo, stated_order: str) -> None:
        self.reader, self.report, self.zone, self.stated_order = reader, reader.report, zone, stated_order
        self.columns = [reader.columns[field] for field in fields if field in reader.columns]
        self.has_only_days = cache(self._has_only_days)

    def written(self, cells: Cells, field: str) -> datetime | None:
        """As it stands in the cell."""
        return self.reader.read(cells, field, self._written)

    def moment(self, cells: Cells, field: str, clock_field: str = "") -> datetime | None:
        """In UTC. A time with no offset is in the zone that its header names, or else in the region's."""
        if (value := self.written(cells, field)) is None:
            return None
        zone = self.reader.columns[field].header.zone
        if (clock := self.reader.read(cells, clock_field, clocks.clock)) is not None:
            zone = self.reader.columns[clock_field].header.zone or zone
            is_day = self.has_only_days(field)
            value = datetime.combine(self.day(value) if is_day else value, clock, None if is_day else value.tzinfo)
        return (value if value.tzinfo else value.replace(tzinfo=zone or self.zone)).astimezone(UTC)

    def day(self, written: datetime) -> date:
        """That a stamp stands for. Exports write a day as its midnight, in UTC or moved there from local time."""
        return (written.astimezone(self.zone) if written.tzinfo and written.time() != MIDNIGHT else written).date()

    def _has_only_days(self, field: str) -> bool:
        def is_day(cell: Cell) -> bool:
            try:
                value = self._written(cell)
            except BadRow:
                return True
            local = value.astimezone(self.zone) if value.tzinfo else value
            return MIDNIGHT in (value.time(), local.time()) or local.time() >= LAST_MINUTE

        return all(map(is_day, self.reader.columns[field].filled()))

    def _written(self, cell: Cell) -> datetime:
        value = moments.moment(cell, self._order)
        return _swapped(value) if isinstance(cell, date) and self._cells_are_swapped else value

    @cached_property
    def _order(self) -> str:
        order = self.stated_order or moments.date_order(cell for column in self.columns for cell in column.filled())
        if order and not self.stated_order:
            self.report.note(_("Dates have the day first.") if order == "dmy" else _("Dates have the month first."))
        return order

    @cached_property
    def _cells_are_swapped(self) -> bool:
        """A spreadsheet set to the other order makes date cells of days up to the 12th, and leaves the rest as text."""
        found = {column: self._cells_and_texts(column) for column in self.columns}
        mixed = [column for column in found if all(found[column])]
        dated, texts = ([each for column in mixed for each in found[column][part]] for part in (0, 1))
        if any(each.day > moments.MONTHS for each in dated) or all(each == _swapped(each) for each in dated):
            return False
        swapped = _spread([*map(_swapped, dated), *texts]) < _spread([*dated, *texts])
        example = next(each for each in dated if each != _swapped(each))
        names = {"column": mixed[0].name, "cell": quoted(example.date()), "other": _swapped(example).date()}
        caution = (
            _("%(column)s mixes date cells with text. A spreadsheet had swapped day and month: %(cell)s is %(other)s.")
            if swapped
            else _("%(column)s mixes date cells with text. Check that %(cell)s is not a swap of %(other)s.")
        )
        self.report.cautions.append(caution % names)
        return swapped

    def _cells_and_texts(self, column: Column) -> tuple[list[datetime], list[datetime]]:
        dated, texts = [], []
        for cell in column.filled():
            try:
                if isinstance(cell, date):
                    dated.append(moments.moment(cell, ""))
                elif isinstance(cell, str) and moments.DAY_AND_MONTH.match(cell):
                    texts.append(moments.moment(cell, self._order).replace(tzinfo=None))
            except BadRow:
                continue
        return dated, texts


def _swapped(value: datetime) -> datetime:
    return value.replace(month=value.day, day=value.month) if value.day <= moments.MONTHS else value


def _spread(values: list[datetime]) -> timedelta:
    return max(values) - min(values)
