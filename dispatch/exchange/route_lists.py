"""A dispatcher's own routes, as pasted codes or as the day's sheet."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date, time
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells import clocks, moments, words
from dispatch.exchange.directory import Directory
from dispatch.exchange.options import Options
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import HEADER_DEPTH, Cell, read_sheet
from dispatch.models import Plan
from dispatch.planning.pricing import Orders

SEPARATORS = re.compile(r"[\r\n\t,;>→]+")
MOST_COMPLAINTS = 8
HEADERS = {
    "technician": words.among("technician* tecnico* equipe* equipo* van crew team viatura veiculo"),
    "camera": words.among("camera* code* codigo* equipamento* radar*"),
    "order": words.among("stop order ordem orden seq* parada"),
    "time": words.among("time hora horario arrival chegada"),
    "date": words.among("date day data dia fecha"),
}

Rows = list[tuple[int, list[Cell]]]  # each with its number in the file


class _Entry(NamedTuple):
    where: str  # for a complaint
    technician: str
    code: str


def from_pasted(plan: Plan, texts: Mapping[str, str]) -> Orders:
    """`texts` has each technician's codes, in order."""
    names = _Names(plan)
    entries = [_Entry(name, name, code) for name, text in texts.items() for code in names.codes_in(text)]
    return {name: [] for name in texts} | names.orders(entries)


def from_sheet(plan: Plan, content: bytes) -> Orders:
    """A row for each stop, a row for each technician, or a column for each."""
    names = _Names(plan)
    sheet = read_sheet(content, Options(), lambda row: len(_columns(row)) + sum(map(names.is_known, row)))
    rows: Rows = [(number, row) for number, row in enumerate(sheet.rows, 1) if row]
    for index, (_number, row) in enumerate(rows[:HEADER_DEPTH]):
        if (columns := _columns(row)).keys() >= {"technician", "camera"}:
            entries = list(_by_header(names, columns, rows[index + 1 :], plan.date))
        elif any(map(names.technician, row)):
            is_heading = sum(bool(names.technician(cell)) for cell in row) > 1 or len(row) == 1
            entries = list((_by_column if is_heading else _by_row)(names, rows[index:]))
        else:
            continue
        if not entries:
            raise Refused(_("The file has no stops for this day."))
        return {name: [] for name in plan.orders} | names.orders(entries)
    raise Refused(_("No technician of this day was found in the file. Give it the columns technician and camera."))


class _Names:
    """Finds technicians and cameras, however loosely they are written."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.snapshot = plan, plan.snapshot
        self.technicians = {_loosely(name): name for name in self.snapshot.crew_info}

    def technician(self, cell: Cell) -> str | None:
        text = words.shown(cell)
        return text if text in self.snapshot.crew_info else self.technicians.get(_loosely(text))

    def code(self, text: str) -> str | None:
        if text in self.snapshot.job_info:
            return text
        camera = self._directory.by_code(text)
        return camera.code if camera else None

    def is_known(self, cell: Cell) -> bool:
        return cell != "" and bool(self.technician(cell) or self.code(words.shown(cell)))

    def codes_in(self, cell: Cell) -> list[str]:
        """A code may itself hold a space or a comma, so text is only cut where it is not one."""
        parts = [line.strip() for line in words.shown(cell).splitlines()]
        for cut in (SEPARATORS.split, str.split):
            parts = [each.strip() for part in parts for each in ([part] if self.code(part) else cut(part))]
        return [part for part in parts if not words.is_nothing(part)]

    def orders(self, entries: list[_Entry]) -> Orders:
        orders: Orders = {}
        complaints, times = [], Counter[str]()
        for where, written, text in entries:
            name, code = self.technician(written), self.code(text)
            times[code or ""] += 1
            if name is None:
                complaint = _("%s is not on duty in this plan.") % words.quoted(written)
            elif code is None:
                complaint = _("There is no camera %s.") % words.quoted(text)
            elif code not in self._jobs:
                complaint = _("Camera %s has no open fault in this plan.") % code
            elif times[code] > self._jobs[code]:
                complaint = _("Camera %s is in the plan twice.") % code
            else:
                orders.setdefault(name, []).append(code)
                continue
            complaints.append(f"{where}: {complaint}")
        if complaints:
            more = [f"… ({len(complaints)})"] * (len(complaints) > MOST_COMPLAINTS)
            raise Refused(" ".join([*complaints[:MOST_COMPLAINTS], *more, _("Nothing was changed.")]))
        return orders

    @cached_property
    def _directory(self) -> Directory:
        return Directory(self.plan.region)

    @cached_property
    def _jobs(self) -> Counter[str]:
        """How many each name stands for, in any problem that a manual plan of the day could be for."""
        optimized = self.plan.region.plans.filter(date=self.plan.date, source=Plan.Source.OPTIMIZED)
        counts = Counter[str]()
        for snapshot in {self.snapshot, *(plan.snapshot for plan in optimized.prefetch_related("snapshot"))}:
            counts |= Counter(name for info in snapshot.job_info.values() for name in {info.id, info.code})
        return counts


def _columns(row: list[Cell]) -> dict[str, int]:
    """The first column for each kind of header."""
    heads = [(index, words.plain(words.shown(cell)).split()) for index, cell in enumerate(row)]
    found: dict[str, int] = {}
    for kind, pattern in HEADERS.items():
        free = (index for index, head in heads if index not in found.values() and any(map(pattern.fullmatch, head)))
        if (column := next(free, None)) is not None:
            found[kind] = column
    return found


def _by_header(names: _Names, columns: dict[str, int], rows: Rows, day: date) -> Iterator[_Entry]:
    """A name that is left empty is the one above, unless the row is a stop that an export lists as left out."""
    ranking, ranked, technician = "order" if "order" in columns else "time", [], ""
    for number, row in rows:
        cells = {kind: row[index] if index < len(row) else "" for kind, index in columns.items()}
        if cells["technician"] == "" and cells.get("order") == "":
            continue
        technician = words.shown(cells["technician"]) or technician
        try:
            if cells["camera"] != "" and _is_on(cells.get("date", ""), day):
                ranked.append((_rank(cells.get(ranking, "")), number, technician, cells["camera"]))
        except BadRow as error:
            raise Refused(f"{_row(number)}: {error}") from None
    # Where any is missing, the rows' own order is all that can be trusted.
    for _key, number, technician, cell in ranked if any(each[0] is None for each in ranked) else sorted(ranked):
        yield from (_Entry(_row(number), technician, code) for code in names.codes_in(cell))


def _by_column(names: _Names, rows: Rows) -> Iterator[_Entry]:
    """A column that has neither a technician above it nor a camera in it only numbers the rows."""
    (_number, heading), *below = rows
    for index, technician in enumerate(heading):
        cells = [(number, row[index]) for number, row in below if index < len(row)]
        is_counter = all(words.shown(cell) in ("", str(rank)) for rank, (_number, cell) in enumerate(cells, 1))
        if names.technician(technician) or (not is_counter and any(names.is_known(cell) for _number, cell in cells)):
            for number, cell in cells:
                yield from (_Entry(_row(number), words.shown(technician), code) for code in names.codes_in(cell))


def _by_row(names: _Names, rows: Rows) -> Iterator[_Entry]:
    technician, first = "", next(index for index, cell in enumerate(rows[0][1]) if names.technician(cell))
    for number, row in (each for each in rows if len(each[1]) > first):
        technician = words.shown(row[first]) or technician
        yield from (
            _Entry(_row(number), technician, code) for cell in row[first + 1 :] for code in names.codes_in(cell)
        )


def _is_on(cell: Cell, day: date) -> bool:
    """With the day and the month in either order."""
    if cell == "":
        return True
    try:
        if moments.moment(cell, "dmy").date() == day:
            return True
    except BadRow:
        return moments.moment(cell, "mdy").date() == day
    return isinstance(cell, str) and re.match(rf"0?{day.month}\D0?{day.day}\D(20)?{day:%y}\b", cell) is not None


def _rank(cell: Cell) -> float | None:
    """From a number or a time."""
    if isinstance(cell, float) or cell == "":
        return cell if isinstance(cell, float) else None
    if number := re.fullmatch(r"(\d+)[.º°ª]?", words.shown(cell)):
        return float(number[1])
    try:
        clock = cell if isinstance(cell, time) else clocks.clock(cell)
    except BadRow:
        return moments.moment(cell, "dmy").timestamp()
    return 60.0 * clock.hour + clock.minute


def _row(number: int) -> str:
    return _("Row %s") % number


def _loosely(name: str) -> str:
    """Without case, accents, spaces or a number's leading zeros."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", words.plain(name)).replace(" ", "")
