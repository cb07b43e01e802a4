"""Reads the fields of a row, with what the whole file shows about its numbers and dates."""

from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime, time
from functools import cached_property
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells import moments, numbers, words
from dispatch.exchange.columns import Table
from dispatch.exchange.options import Options
from dispatch.exchange.report import BadRow, Report
from dispatch.exchange.sheets import Cell
from dispatch.models.fields import Range

Value = TypeVar("Value")
Cells = Sequence[Cell]

DATE_FIELDS = ("reported_at", "finished_at", "deadline", "hold_until", "date")


class Reader:
    """Each method gives None, or "", if the file lacks the field or the cell is empty."""

    def __init__(
        self, table: Table, columns: Mapping[str, list[int]], options: Options, zone: ZoneInfo, report: Report
    ) -> None:
        self.table, self.columns, self.options, self.zone, self.report = table, columns, options, zone, report
        self._marks: dict[int, str] = {}

    def cell(self, cells: Cells, field: str) -> Cell:
        return cells[self.columns[field][0]] if field in self.columns else ""

    def read(self, cells: Cells, field: str, parse: Callable[..., Value], *arguments: Any) -> Value | None:
        return self.read_column(cells, self.columns[field][0], parse, *arguments) if field in self.columns else None

    def read_column(self, cells: Cells, column: int, parse: Callable[..., Value], *arguments: Any) -> Value | None:
        cell = cells[column]
        try:
            return None if (cell == "" if parse is words.text else words.is_nothing(cell)) else parse(cell, *arguments)
        except BadRow as error:
            raise BadRow(f"{self.table.headers[column]}: {error}") from None

    def need(self, value: Value | None, field: str) -> Value:
        if value is None or value == "":
            raise BadRow(_("%s: the cell is empty") % self.table.headers[self.columns[field][0]])
        return value

    def text(self, cells: Cells, field: str, most: int, lines: bool = False) -> str:
        return self.read(cells, field, words.text, most, lines) or ""

    def amount(self, cells: Cells, field: str, limits: Range, **manner: bool) -> float | None:
        return self.amount_in(cells, self.columns[field][0], limits, **manner) if field in self.columns else None

    def amount_in(
        self, cells: Cells, column: int, limits: Range, count: bool = False, duration: bool = False
    ) -> float | None:
        cell = cells[column]
        if isinstance(cell, str) and cell.isdecimal() and len(cell) < 9 and int(cell) <= limits.most:
            return float(cell)  # by far the commonest case, and a file of counts has millions
        return self.read_column(cells, column, self._amount, column, limits, count, duration)

    def moment(self, cells: Cells, field: str, clock: time | None = None) -> datetime | None:
        """In UTC. A time with no offset is the region's."""
        value = self.read(cells, field, moments.moment, self._date_order)
        if value is None:
            return None
        value = datetime.combine(value, clock, value.tzinfo) if clock else value
        return (value if value.tzinfo else value.replace(tzinfo=self.zone)).astimezone(UTC)

    def _amount(self, cell: Cell, column: int, limits: Range, count: bool, duration: bool) -> float:
        parse = numbers.minutes if duration else numbers.number
        if not (isinstance(cell, str) and numbers.AMBIGUOUS.fullmatch(numbers.tidy(cell))):
            return numbers.within(parse(cell), limits)
        if column not in self._marks:
            self._marks[column] = self._decide_mark(cell, column, count)
        return numbers.within(parse(cell, self._marks[column]), limits)

    def _decide_mark(self, example: str, column: int, count: bool) -> str:
        """By the column's other cells. Failing that, vehicles are whole, and other numbers follow the file."""
        if mark := numbers.decimal_mark(cells[column] for _row, cells in self.table.rows):
            return mark
        if count:
            mark = "," if "." in example else "."
        else:
            mark = numbers.decimal_mark(cell for _row, cells in self.table.rows[:1000] for cell in cells) or "."
        reading = {"column": self.table.headers[column], "text": words.quoted(example)}
        reading["number"] = (
            display.precise(numbers.number(example, mark)) if not count else f"{numbers.number(example, mark):.0f}"
        )
        self.report.note(_("In %(column)s, %(text)s and its like were read as %(number)s.") % reading)
        return mark

    @cached_property
    def _date_order(self) -> str:
        dated = [self.columns[field][0] for field in DATE_FIELDS if field in self.columns]
        order = self.options.date_order or moments.date_order(
            cells[at] for _row, cells in self.table.rows for at in dated
        )
        if order and not self.options.date_order:
            self.report.note(_("Dates have the day first.") if order == "dmy" else _("Dates have the month first."))
        return order
