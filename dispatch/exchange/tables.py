"""Writes rows as CSV or XLSX. Text stays text, numbers read back as they were, and times at least to the second."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from dispatch.exchange.cells.numbers import AMBIGUOUS
from dispatch.exchange.cells.words import UNPRINTABLE
from dispatch.exchange.formulas import guard
from dispatch.models import Region

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
MOMENT_FORMAT = "yyyy-mm-dd hh:mm:ss"
LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # XLSX reads _x0041_ as A, unless its underscore is escaped


@dataclass(frozen=True)
class Rows:
    region: Region
    headers: Sequence[str]
    rows: Iterable[Sequence[Any]]
    is_data: bool = True  # and not a template
    title: str = ""  # of its worksheet

    def labelled(self) -> Iterable[Sequence[Any]]:
        """Headers and rows, with a last column that says so if the data is invented."""
        label = [_("invented")] if self.region.invented and self.is_data else []
        yield [*self.headers, *(["origin_of_data"] if label else [])]
        yield from ([*row, *label] for row in self.rows)


def write(table: Rows, file_format: str) -> bytes:
    """The byte-order mark is what makes Excel read a CSV file as UTF-8."""
    return to_xlsx(table) if file_format == "xlsx" else to_csv(table).encode("utf-8-sig")


def to_csv(table: Rows) -> str:
    def cell(value: Any) -> Any:
        if isinstance(value, datetime):
            return value.astimezone(table.region.zone).isoformat(" ")
        if isinstance(value, float):
            text = f"{Decimal(repr(value)):f}".removesuffix(".0")
            return f"{text}0" if AMBIGUOUS.fullmatch(text) else text
        return guard(value) if isinstance(value, str) else int(value) if isinstance(value, bool) else value

    output = io.StringIO()
    csv.writer(output).writerows([cell(value) for value in row] for row in table.labelled())
    return output.getvalue()


def to_xlsx(*tables: Rows) -> bytes:
    """A worksheet for each."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(value: Any) -> Any:
        if isinstance(value, datetime):
            # A spreadsheet's dates hold neither an offset nor microseconds, but unlike text they sort and subtract.
            moment = WriteOnlyCell(sheet, value.astimezone(table.region.zone).replace(tzinfo=None, microsecond=0))
            moment.number_format = MOMENT_FORMAT
            return moment
        if isinstance(value, Decimal):
            amount = WriteOnlyCell(sheet, value)
            amount.number_format = "#,##0.00"
            return amount
        if isinstance(value, float) and float(f"{value:.16g}") != value:  # all the digits that openpyxl writes
            number = WriteOnlyCell(sheet, repr(value))
            number.data_type = "n"
            return number
        if not isinstance(value, str) or not value:
            return value if value != "" else None
        text = WriteOnlyCell(sheet, LIKE_AN_ESCAPE.sub("_x005F_", UNPRINTABLE.sub("", value)))
        text.data_type = "s"
        return text

    book, output = Workbook(write_only=True), io.BytesIO()
    for table in tables:
        sheet = book.create_sheet(table.title or None)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGHIJKLMNOPQR":
            sheet.column_dimensions[letter].width = 20
        for row in table.labelled():
            sheet.append([cell(value) for value in row])
    book.save(output)
    return output.getvalue()
