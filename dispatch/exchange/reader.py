"""Reads the fields of a row, with what its header and the whole file show about its numbers."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.exchange.cells import numbers, words
from dispatch.exchange.columns.column import Column
from dispatch.exchange.columns.matching import Matches
from dispatch.exchange.report import BadRow, Report
from dispatch.exchange.sheets import Cell
from dispatch.models.fields import Range

Value = TypeVar("Value")
Cells = Sequence[Cell]


class Reader:
    """Each method gives None, or "", if the file lacks the field or the cell is empty."""

    def __init__(self, matches: Matches, report: Report) -> None:
        self.table, self.report = matches.table, report
        self.columns = {name: columns[0] for name, columns in matches.items()}
        self._marks: dict[int, str] = {}

    def check_width(self, cells: Cells) -> None:
        if len(cells) > len(self.table.headers):
            raise BadRow(_("it has more cells than the header: is a separator missing its quotation marks?"))

    def cell(self, cells: Cells, field: str) -> Cell:
        return cells[self.columns[field].at] if field in self.columns else ""

    def read(self, cells: Cells, field: str, parse: Callable[..., Value], *arguments: Any) -> Value | None:
        return self.read_column(cells, self.columns[field], parse, *arguments) if field in self.columns else None

    def read_column(self, cells: Cells, column: Column, parse: Callable[..., Value], *arguments: Any) -> Value | None:
        cell = cells[column.at]
        if cell == "" or (parse not in (words.text, words.code) and words.is_nothing(cell)):
            return None
        try:
            return parse(cell, *arguments)
        except BadRow as error:
            raise BadRow(f"{column.name}: {error}") from None

    def need(self, value: Value | None, field: str) -> Value:
        if value is None or value == "":
            raise BadRow(_("%s: the cell is empty") % self.columns[field].name)
        return value

    def text(self, cells: Cells, field: str, most: int, lines: bool = False) -> str:
        return self.read(cells, field, words.text, most, lines) or ""

    def amount(self, cells: Cells, field: str, limits: Range) -> float | None:
        if column := self.columns.get(field):
            return self.read_column(cells, column, self._amount, column, limits)
        return None

    def minutes(self, cells: Cells, column: Column | None, limits: Range, unit: float = 0) -> float | None:
        """A bare number is in the unit that the header names, if none is given."""
        if column is None:
            return None
        return self.read_column(cells, column, self._minutes, column, limits, unit or column.header.minutes or 1)

    def count(self, cells: Cells, column: Column | None, limits: Range, days: float = 1) -> float | None:
        """For each of the days that the cell is the total of."""
        if column is None:
            return None
        cell, scale = cells[column.at], column.header.factor / days
        if isinstance(cell, str) and cell.isdecimal() and len(cell) < 12 and int(cell) * scale <= limits.most:
            return (
                int(cell) * column.header.factor / days
            )  # by far the commonest case, and a file of counts has millions
        return self.read_column(cells, column, self._count, column, limits, scale)

    def _amount(self, cell: Cell, column: Column, limits: Range) -> float:
        return numbers.within(numbers.number(cell, self._mark(cell, column)), limits)

    def _minutes(self, cell: Cell, column: Column, limits: Range, unit: float) -> float:
        if isinstance(cell, str) and cell.isdecimal() and len(cell) < 12:
            return numbers.within(float(int(cell) * unit), limits)
        return numbers.within(numbers.minutes(cell, self._mark(cell, column), unit), limits)

    def _count(self, cell: Cell, column: Column, limits: Range, scale: float) -> float:
        mark = self._mark(cell, column, whole=column.header.factor == 1)
        return numbers.within(numbers.number(cell, mark) * scale, limits)

    def _mark(self, cell: Cell, column: Column, whole: bool = False) -> str:
        if not (isinstance(cell, str) and numbers.AMBIGUOUS.fullmatch(numbers.tidy(cell))):
            return "."
        if column.at not in self._marks:
            self._marks[column.at] = numbers.decimal_mark(column.filled()) or self._guess_mark(cell, column, whole)
        return self._marks[column.at]

    def _guess_mark(self, example: str, column: Column, whole: bool) -> str:
        """When no other cell of the column tells: vehicles are whole, and other numbers follow the file."""
        if whole:
            mark = "," if "." in example else "."
        else:
            mark = numbers.decimal_mark(cell for _row, cells in self.table.rows[:1000] for cell in cells) or "."
        number = numbers.number(example, mark)
        reading = {"column": column.name, "text": words.quoted(example)}
        reading["number"] = f"{number:.0f}" if whole else display.precise(number)
        self.report.note(_("In %(column)s, %(text)s and its like were read as %(number)s.") % reading)
        return mark
