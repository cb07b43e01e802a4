"""The day's sheet: a row for each stop, a row for each technician, or a column for each."""

import re
from collections.abc import Iterator
from datetime import date, time
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dispatch.errors import Refused
from dispatch.exchange.cells import clocks, moments, words
from dispatch.exchange.options import Options
from dispatch.exchange.report import BadRow
from dispatch.exchange.routing.names import ANY_TECHNICIAN, Entry, Names
from dispatch.exchange.sheets import Cell, read_sheet
from dispatch.models import Plan
from dispatch.planning.pricing import Orders

MOST_ROWS, MOST_COLUMNS = 20_000, 200
EARLY = 180  # minutes before a shift that still count as its start
HEADERS = {
    "order": words.among("stop order ordem orden seq* parada"),
    "time": words.among("time hora horario arrival chegada"),
    "date": words.among("date day data dia fecha"),
    "technician": ANY_TECHNICIAN,
    "camera": words.among("camera* code* codigo* equipamento* radar* ponto"),
}
OF_THE_FAULT = words.among("fault* falha* defeito report* abertura ocorrencia chamado due deadline prazo limite")
TOTALS = words.among("total* subtotal*")


class Row(NamedTuple):
    number: int  # in the file
    cells: list[Cell]

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def where(self) -> str:
        return _("Row %s") % self.number


def from_sheet(plan: Plan, content: bytes, worksheet: str = "") -> tuple[Orders, list[str]]:
    """The routes, and notes on how the file was read."""
    names = Names(plan)

    def familiarity(cells: list[Cell]) -> int:
        return len(_headers(cells)) + sum(bool(names.technician(cell)) for cell in cells[:MOST_COLUMNS])

    sheet = read_sheet(content, Options(sheet=worksheet), familiarity)
    rows = [Row(number, cells[:MOST_COLUMNS]) for number, cells in enumerate(sheet.rows, 1) if cells]
    if len(rows) > MOST_ROWS:
        raise Refused(_("The file has too many rows to be one day's plan."))
    first = next((index for index, row in enumerate(rows) if any(map(names.technician, row.cells))), None)
    if first is None:
        raise Refused(_("No technician of this day was found in the file. Give it the columns technician and camera."))
    named = set(filter(None, map(names.technician, rows[first].cells)))
    if len(named) > 1 and not any(map(names.has_codes, rows[first].cells)):
        entries = list(_by_column(names, rows[first], rows[first + 1 :]))
    else:
        entries = list(_Table(names, rows, first, sheet.notes).entries())
    if not entries:
        raise Refused(" ".join([_("The file has no stops for this day."), *sheet.notes]))
    return {name: [] for name in plan.orders} | names.orders(entries), sheet.notes


def _by_column(names: Names, heading: Row, rows: list[Row]) -> Iterator[Entry]:
    """Columns before the first technician's only number the stops, or give their times."""
    first = next(index for index, cell in enumerate(heading.cells) if names.technician(cell))
    for column, technician in enumerate(heading.cells):
        filled = [row for row in rows if row.at(column) != "" and not _is_total(row)]
        is_counter = all(words.shown(row.at(column)) == str(rank) for rank, row in enumerate(filled, 1))
        has_codes = any(names.has_codes(row.at(column)) for row in filled)
        if names.technician(technician) or (has_codes and not (is_counter and column < first)):
            for row in filled:
                yield from (Entry(row.where, words.shown(technician), code) for code in names.codes_in(row.at(column)))


class _Table:
    """Rows that each name a technician, or go on from the one above. So it is with their dates."""

    def __init__(self, names: Names, rows: list[Row], first: int, notes: list[str]) -> None:
        self.names, self.notes = names, notes
        heads = [(len(_headers(row.cells)), index) for index, row in enumerate(rows[:first]) if len(row.cells) > 1]
        count, above = max(heads, default=(0, 0))
        self.headers = _headers(rows[above].cells) if count else {}
        self.rows = [row for row in rows[above + 1 if count else first :] if not _is_total(row)]
        self.who = next(index for index, cell in enumerate(rows[first].cells) if names.technician(cell))
        self.code_columns = self._code_columns()

    def entries(self) -> Iterator[Entry]:
        ranked = [(self._rank(row, technician), row, technician) for row, technician in self._todays()]
        unranked = [row for rank, row, _technician in ranked if rank is None]
        if not unranked:
            ranked.sort(key=lambda each: each[0] or 0)
        elif "order" in self.headers or "time" in self.headers:
            note = _("%s has no stop number or time that can be read, so all stops are in the order of their rows.")
            self.notes.append(note % unranked[0].where)
        for _rank, row, technician in ranked:
            yield from (Entry(row.where, technician, code) for code in self._codes(row))

    def _todays(self) -> Iterator[tuple[Row, str]]:
        technician, is_today, skipped = "", True, 0
        for row in self.rows:
            cell = row.at(self.who)
            if cell == "" and "order" in self.headers and row.at(self.headers["order"]) == "":
                continue  # as an export lists what is left out
            if cell != "" and (self.who not in self.code_columns or self.names.technician(cell)):
                technician = words.shown(cell)
            if (written := row.at(self.headers.get("date"))) != "":
                is_today = _is_on(row, written, self.names.plan.date)
            if self._codes(row) and is_today:
                yield row, technician
            skipped += bool(self._codes(row)) and not is_today
        if skipped:
            note = ngettext(
                "%s row is for another day, and was skipped.", "%s rows are for other days, and were skipped.", skipped
            )
            self.notes.append(note % skipped)

    def _codes(self, row: Row) -> list[str]:
        cells = (row.at(column) for column in self.code_columns)
        return [code for cell in cells if not self.names.technician(cell) for code in self.names.codes_in(cell)]

    def _code_columns(self) -> list[int]:
        """Those that mostly hold codes: only the one with the header, if that is among them."""

        def holds_codes(column: int) -> bool:
            cells = [cell for row in self.rows if (cell := row.at(column)) != "" and not self.names.technician(cell)]
            return bool(cells) and 2 * sum(map(self.names.has_codes, cells)) >= len(cells)

        taken = {self.headers.get(kind) for kind in ("order", "time", "date")}
        found = [
            n for n in range(max((len(row.cells) for row in self.rows), default=0)) if n not in taken and holds_codes(n)
        ]
        if (named := self.headers.get("camera")) is not None and (named in found or not found):
            return [named]
        return [column for column in found if column >= self.who] or found or [self.who + 1]

    def _rank(self, row: Row, technician: str) -> float | None:
        """A stop's number, or its minutes into the shift, so that a night's stops stay in order."""
        cell = row.at(self.headers.get("order", self.headers.get("time")))
        if cell == "" or (isinstance(cell, float) and "order" in self.headers):
            return cell if isinstance(cell, float) else None
        if (number := re.fullmatch(r"(\d+)[.º°ª]?", words.shown(cell))) and "order" in self.headers:
            return float(number[1])
        if (clock := _clock(cell)) is None or (name := self.names.technician(technician)) is None:
            return None
        snapshot = self.names.snapshot
        start = timezone.localtime(snapshot.moment(snapshot.crew_info[name].shift[0]), snapshot.region.zone).time()
        is_night = (
            clocks.minutes_between(start, time())
            < snapshot.crew_info[name].shift[1] - snapshot.crew_info[name].shift[0]
        )
        return (60 * clock.hour + clock.minute - (60 * start.hour - EARLY if is_night else 0)) % 1440


def _headers(cells: list[Cell]) -> dict[str, int]:
    """The first column for each kind of header."""
    heads = [(index, words.plain(words.shown(cell)).split()) for index, cell in enumerate(cells[:MOST_COLUMNS])]
    found: dict[str, int] = {}
    for kind, pattern in HEADERS.items():
        for index, head in heads:
            is_the_faults = kind in ("date", "time") and any(map(OF_THE_FAULT.fullmatch, head))
            if index not in found.values() and any(map(pattern.fullmatch, head)) and not is_the_faults:
                found.setdefault(kind, index)
    return found


def _is_total(row: Row) -> bool:
    label = next(cell for cell in row.cells if cell != "")
    return TOTALS.fullmatch(words.plain(words.shown(label)).partition(" ")[0]) is not None


def _is_on(row: Row, cell: Cell, day: date) -> bool:
    """With the day and the month in either order, and with or without the year."""
    if isinstance(cell, str) and (found := re.match(r"(\d\d?)[/.-](\d\d?)(?:[/.-](\d{2,4}))?\b", cell)):
        is_this_year = not found[3] or int(found[3]) % 100 == day.year % 100
        return is_this_year and sorted([int(found[1]), int(found[2])]) == sorted([day.day, day.month])
    try:
        return moments.moment(cell, "dmy").date() == day
    except BadRow as error:
        raise Refused(f"{row.where}: {error}") from None


def _clock(cell: Cell) -> time | None:
    try:
        return clocks.clock(cell)
    except BadRow:
        try:
            return moments.moment(cell, "dmy").time()
        except BadRow:
            return None
