"""Finds the header row of a sheet, and the rows below it that hold data."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, zip_longest

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells.words import UNPRINTABLE, among, plain, quoted, shown
from dispatch.exchange.columns.column import Column, is_date, not_a_pair, passes
from dispatch.exchange.columns.field import Field, Sureness, rank
from dispatch.exchange.sheets import Cell, Sheet
from dispatch.exchange.sheets.sheet import HEADER_DEPTH

TOTAL = re.compile(r"(grand |sub ?)?(totals?|totais|totales|totaux|sum|soma|suma)( geral| general| dia| day)?")
UNITS = among(
    "deg* grau* grado* decimal* wgs* veh* veic* min* h hh mm hour* hora* km m date data text* num* int* float"
)
DECIMAL = re.compile(r"-\d+[.,]\d+|[1-9]\d*[.,](?!00$|15$|30$|45$)\d\d+")
UNIT_BELOW = re.compile(r"[(\[]?(h|hours|horas|heures|s|seconds|segundos|utc|gmt|°? ?[sw])[)\]]?", re.IGNORECASE)
SUFFIXES = (  # their headers, and their cells
    (re.compile(r"am ?pm|meridiem|"), re.compile(r"[ap]\.?m\.?", re.IGNORECASE)),
    (re.compile(r"n ?s|[el] ?[wo]|hemisf?p?h?er.*|(lat|lon)\w* (ref|hem\w*|dir\w*)"), re.compile(r"[NSEWOL]")),
)
WIDEST_JUDGED = 200  # cells of a row that are looked at
LONGEST_HEADER = 200


@dataclass(frozen=True)
class Table:
    headers: list[str]
    rows: list[tuple[int, list[Cell]]]  # numbered; at least as wide as the headers; none is blank
    notes: list[str]
    first_values: list[str] = field(default_factory=list)  # of a table with no header, which people choose columns by

    @cached_property
    def columns(self) -> list[Column]:
        return [Column(at, name, self.rows) for at, name in enumerate(self.headers)]

    def column(self, header: str) -> Column:
        """It may be spelled in another case, or without its accents."""
        if found := self._by_name.get(header) or self._by_name.get(plain(header)):
            return found
        raise Refused(
            _("There is no column %(column)s. The file has: %(all)s.") % {"column": quoted(header), "all": self}
        )

    def __str__(self) -> str:
        names = [f"{name} ({value})" for name, value in zip(self.headers, self.first_values, strict=False)]
        return ", ".join((names or self.headers)[:60]) + (", …" if len(self.headers) > 60 else "")

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        """The exact spelling wins, and then the first column."""
        loosely = {plain(each.name): each for each in reversed(self.columns)}
        by_value = dict(reversed(list(zip(self.first_values, self.columns, strict=False))))
        return loosely | by_value | {each.name: each for each in self.columns}


def familiarity(row: Sequence[Cell], fields: Sequence[Field], mapping: Mapping[str, list[str]]) -> int:
    """How many different fields this row names, if it is the header."""
    headers = [cell[:LONGEST_HEADER] for cell in row[:WIDEST_JUDGED] if isinstance(cell, str) and cell]
    chosen = {plain(column) for columns in mapping.values() for column in columns}
    ranks = ([found for header in headers if (found := rank(each, header))] for each in fields)
    named = sum(any(found.sureness != Sureness.HINTED for found in own) for own in ranks)
    return named + 2 * len(chosen.intersection(map(plain, headers)))


def find_table(sheet: Sheet, fields: Sequence[Field], mapping: Mapping[str, list[str]]) -> Table:
    rows = [(number, row) for number, row in enumerate(sheet.rows, 0 if sheet.keyed else 1) if row or sheet.keyed]
    if not rows:
        raise Refused(_("The file is empty."))
    if sheet.keyed:
        return Table(_distinct(rows[0][1]), _padded(rows[1:], len(rows[0][1])), [])
    top = [row for _number, row in rows[:HEADER_DEPTH]]
    at = _likeliest_header(top, fields, mapping)
    if _is_data(top[at]) and familiarity(top[at], fields, {}) < 3:
        return _without_header(rows[at:])
    header, body, notes = top[at], rows[at + 1 :], []
    if at:
        notes.append(_("The header is row %s. The rows above it were skipped.") % rows[at][0])
        header = _filled_from(header, top[at - 1]) if len(top[at - 1]) > 1 else header
    if len(body) > 1 and _is_second_header(body[0][1], body[1][1], fields):
        notes.append(_("Row %s is a second header, and was skipped.") % body[0][0])
        header, body = _joined(header, body[0][1]), body[1:]
    if len(body) > 1 and _is_total(body[-1][1], body[-2][1]):
        notes.append(_("Row %s is a total, and was skipped.") % body.pop()[0])
    body = _padded([entry for entry in body if entry[1] != top[at]], len(header))
    _attach_suffixes(header, body)
    return Table(_distinct(header), body, notes)


def is_total_word(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 20 and bool(TOTAL.fullmatch(plain(cell)))


def _likeliest_header(top: list[list[Cell]], fields: Sequence[Field], mapping: Mapping[str, list[str]]) -> int:
    usual = Counter(map(len, top)).most_common(1)[0][0]

    def likelihood(at: int) -> tuple[int, bool]:
        known = 0 if _is_data(top[at]) else familiarity(top[at], fields, mapping)
        return known if known > 1 else 0, len(top[at]) >= usual  # one known word may be a title, or data

    at = max(range(len(top)), key=likelihood)
    while at and _is_data(top[at]) and len(top[at - 1]) > 1 and _is_data(top[at - 1]):  # rows may end in empty cells
        at -= 1
    return at


def _is_data(row: list[Cell]) -> bool:
    """No header has a coordinate or a date in it. It may have hours, as 8.15 or as a spreadsheet's part of a day."""
    texts = map(shown, row[:WIDEST_JUDGED])
    return any(DECIMAL.fullmatch(text) or (len(text) > 7 and _is_date_or_pair(text)) for text in texts)


def _is_date_or_pair(text: str) -> bool:
    return (text[0].isdigit() and passes(is_date, text)) or (not not_a_pair(text) and "." in text)


def _without_header(rows: list[tuple[int, list[Cell]]]) -> Table:
    width = max(len(row) for _number, row in rows[:HEADER_DEPTH])
    note = _("The file has no header, so its columns are called #1, #2 and so on.")
    body = _padded(rows, width)
    return Table(_distinct([""] * width), body, [note], [_tidy(cell) for cell in body[0][1][:width]])


def _is_second_header(row: list[Cell], following: list[Cell], fields: Sequence[Field]) -> bool:
    """Units or a translation, where the next row has numbers. A row with "unknown" there is only a bad row."""

    def has_digit(cell: Cell) -> bool:
        return any(sign.isdigit() for sign in shown(cell))

    pairs = zip(row, following, strict=False)
    wordy = [shown(own) for own, other in pairs if own != "" and not has_digit(own) and has_digit(other)]
    known = familiarity(row, fields, {})
    if any(map(has_digit, row)):
        return len(wordy) > 1 and known > len(wordy)
    units = list(filter(_is_unit, wordy))
    foreign = len(set(wordy)) == len(wordy) > 1 and not any(plain(text).isascii() for text in wordy)
    only_there = len(wordy) == sum(cell != "" for cell in row) and row[0] == ""
    return bool(wordy) and (2 * len(units) >= len(wordy) or (known > 1 and len(wordy) > 1) or foreign or only_there)


def _is_total(last: list[Cell], before: list[Cell]) -> bool:
    """A camera may stand at a petrol station called Total, but then its row is as full as any."""
    filled = [[cell for cell in row if cell != ""] for row in (last, before)]
    return is_total_word(filled[0][0]) and not (len(filled[0]) >= len(filled[1]) and _is_data(last))


def _filled_from(header: list[Cell], above: list[Cell]) -> list[Cell]:
    return [own or other for own, other in zip_longest(header, above, fillvalue="")]


def _joined(header: list[Cell], below: list[Cell]) -> list[Cell]:
    """A unit in the second row still counts. A header that spans two below it gives way to them."""
    joined: list[Cell] = []
    pairs = list(zip_longest(header, below, fillvalue=""))
    for (own, low), (beside, low_beside) in pairwise([*pairs, ("", "")]):
        if own and UNIT_BELOW.fullmatch(str(low)):
            joined.append(f"{own} ({str(low).strip('()[]')})")
        else:
            joined.append(low if low and low_beside and not beside and not _is_unit(str(low)) else own or low)
    return joined


def _is_unit(text: str) -> bool:
    return text.endswith((")", "]", "°")) or any(map(UNITS.fullmatch, plain(text).split()))


def _attach_suffixes(header: list[Cell], rows: list[tuple[int, list[Cell]]]) -> None:
    """A column of AM and PM, or of hemispheres, is part of the one before it."""
    for at, name in enumerate(header[1:WIDEST_JUDGED], 1):
        for heading, suffix in SUFFIXES if rows else ():
            if heading.fullmatch(plain(shown(name))) and suffix.fullmatch(shown(rows[0][1][at])):
                for cells in (
                    cells for _row, cells in rows if cells[at - 1] != "" and suffix.fullmatch(shown(cells[at]))
                ):
                    cells[at - 1] = f"{shown(cells[at - 1])} {cells[at]}"


def _padded(rows: list[tuple[int, list[Cell]]], width: int) -> list[tuple[int, list[Cell]]]:
    return [(number, row if len(row) >= width else row + [""] * (width - len(row))) for number, row in rows]


def _distinct(header: list[Cell]) -> list[str]:
    names: dict[str, None] = {}
    for place, name in enumerate(map(_tidy, header), 1):
        names[name if name and name not in names else f"{name} #{place}".strip()] = None
    return list(names)


def _tidy(cell: Cell) -> str:
    return " ".join(UNPRINTABLE.sub(" ", shown(cell)[:LONGEST_HEADER]).split())
