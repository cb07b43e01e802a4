"""Finds the header row, and which column holds which field."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells import coordinates
from dispatch.exchange.cells.words import UNPRINTABLE, plain, quoted, shown
from dispatch.exchange.fields import LATITUDE, LONGITUDE, POSITION, Field
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell, Sheet
from dispatch.exchange.sheets.sheet import HEADER_DEPTH

SMALL_WORDS = {"de", "do", "da", "du", "del", "la", "le", "d", "l", "of", "per", "por", "par"}
TOTALS = {
    "total",
    "totals",
    "totais",
    "totales",
    "totaux",
    "grand total",
    "total geral",
    "total general",
    "sum",
    "soma",
}
SAMPLE = 50  # rows that are looked at to tell what a column holds


@dataclass(frozen=True)
class Table:
    headers: list[str]
    rows: list[tuple[int, list[Cell]]]  # numbered; at least as wide as the headers; none is blank
    notes: list[str]

    def column(self, header: str) -> int:
        """A header's place. It may be spelled in another case, or without its accents."""
        for spell in (str, plain):
            if spell(header) in (spelled := [spell(known) for known in self.headers]):
                return spelled.index(spell(header))
        names = {"column": quoted(header), "all": ", ".join(self.headers)}
        raise Refused(_("There is no column %(column)s. The file has: %(all)s.") % names)

    def sample(self, column: int) -> list[Cell]:
        return [cells[column] for _row, cells in self.rows[:SAMPLE] if cells[column] != ""]


def familiarity(row: Sequence[Cell], fields: Sequence[Field], mapping: Mapping[str, list[str]]) -> int:
    """How many different fields this row names, if it is the header."""
    headers = [cell for cell in row[:200] if isinstance(cell, str) and cell]
    chosen = {plain(column) for columns in mapping.values() for column in columns}
    named = sum(any(_rank(field, header) is not None for header in headers) for field in fields)
    return named + 2 * len(chosen.intersection(map(plain, headers)))


def find_table(sheet: Sheet, fields: Sequence[Field], mapping: Mapping[str, list[str]]) -> Table:
    rows = [(number, row) for number, row in enumerate(sheet.rows, 0 if sheet.keyed else 1) if row or sheet.keyed]
    if not rows:
        raise Refused(_("The file is empty."))
    top = [row for _number, row in rows[: 1 if sheet.keyed else HEADER_DEPTH]]
    usual = Counter(map(len, top)).most_common(1)[0][0]

    def likelihood(at: int) -> tuple[int, bool]:
        known = familiarity(top[at], fields, mapping)
        return known if known > 1 else 0, len(top[at]) >= usual  # one known word may be a title, or data

    at = max(range(len(top)), key=likelihood)
    header, body, notes = top[at], rows[at + 1 :], []
    if at:
        notes.append(_("The header is row %s. The rows above it were skipped.") % rows[at][0])
        header = (
            [own or above for own, above in zip_longest(header, top[at - 1], fillvalue="")]
            if len(top[at - 1]) > 1
            else header
        )
    if not sheet.keyed and len(body) > 1 and _is_second_header(body[0][1], body[1][1], fields):
        notes.append(_("Row %s is a second header, and was skipped.") % body[0][0])
        header, body = [own or below for own, below in zip_longest(header, body[0][1], fillvalue="")], body[1:]
    if not sheet.keyed and len(body) > 1 and plain(shown(next(cell for cell in body[-1][1] if cell != ""))) in TOTALS:
        notes.append(_("Row %s is a total, and was skipped.") % body.pop()[0])
    padded = [(number, row + [""] * (len(header) - len(row))) for number, row in body if row != top[at]]
    return Table(_distinct(header), padded, notes)


def match_columns(table: Table, fields: Sequence[Field], mapping: Mapping[str, list[str]]) -> dict[str, list[int]]:
    """The columns of each field that the file has: those that the user chose, and guesses for the rest."""
    known = {field.name: field for field in fields}
    for name, columns in mapping.items():
        if name not in known:
            raise Refused(
                _("There is no field %(field)s. The fields are: %(all)s.")
                % {"field": quoted(name), "all": ", ".join(known)}
            )
        if len(columns) > 1 and not known[name].many:
            raise Refused(_("The field %s takes only one column.") % name)
    matched = {name: [table.column(column) for column in columns] for name, columns in mapping.items()}
    if POSITION in fields:
        _match_place(table, matched)
    guesses = [
        (rank, order, column, field)
        for order, field in enumerate(fields)
        for column, header in enumerate(table.headers)
        if field.name not in matched and (rank := _rank(field, header)) is not None
    ]
    taken = {column for columns in matched.values() for column in columns}
    best: dict[str, int] = {}
    for rank, _order, column, field in sorted(guesses, key=lambda guess: (_is_loose(guess[3], guess[0]), *guess[:3])):
        if column not in taken and (field.name not in matched or (field.many and best[field.name] == rank)):
            matched.setdefault(field.name, []).append(column)
            taken.add(column)
            best[field.name] = rank
    return {name: columns for name, columns in matched.items() if columns}


def _match_place(table: Table, matched: dict[str, list[int]]) -> None:
    """Two columns of numbers if there are such, else one whose cells are pairs, whatever it is called."""
    free = [column for column in range(len(table.headers)) if not any(column in taken for taken in matched.values())]

    def best(field: Field, columns: list[int]) -> list[int]:
        ranked = sorted((rank, at) for at in columns if (rank := _rank(field, table.headers[at])) is not None)
        return [column for _rank_, column in ranked[:1]]

    for axis in (LATITUDE, LONGITUDE):
        matched.setdefault(axis.name, [] if matched.get(POSITION.name) else best(axis, free))
    if not (matched[LATITUDE.name] and matched[LONGITUDE.name]) and POSITION.name not in matched:
        paired = [column for column in {*free, *matched[LATITUDE.name]} if _holds_pairs(table.sample(column))]
        if paired:
            matched |= {POSITION.name: best(POSITION, paired) or [min(paired)], LATITUDE.name: [], LONGITUDE.name: []}
        elif "geometry" in table.headers:  # so that each row is told what is wrong with its shape
            matched[POSITION.name] = [table.headers.index("geometry")]
    matched.setdefault(POSITION.name, [])


def _holds_pairs(cells: list[Cell]) -> bool:
    pairs = 0
    for cell in cells:
        with suppress(BadRow):
            found = coordinates.pair(cell)
            pairs += found.certain or not (found.first.is_integer() and found.second.is_integer())  # not "78,200"
    return 2 * pairs > len(cells)


def _is_second_header(row: list[Cell], following: list[Cell], fields: Sequence[Field]) -> bool:
    """Units or a translation: words where the next row has numbers, and no number of its own."""

    def has_digit(cell: Cell) -> bool:
        return any(sign.isdigit() for sign in shown(cell))

    wordy = sum(
        bool(own) and not has_digit(own) and has_digit(other) for own, other in zip(row, following, strict=False)
    )
    if any(map(has_digit, row)):
        return wordy > 1 and familiarity(row, fields, {}) > wordy
    return wordy > 1 or (wordy == 1 and (row[0] == "" or shown(row[-1]).endswith((")", "]"))))


def _distinct(header: list[Cell]) -> list[str]:
    names: list[str] = []
    for place, cell in enumerate(header, 1):
        name = " ".join(UNPRINTABLE.sub(" ", shown(cell)).split())
        names.append(name if name and name not in names else f"{name} #{place}".strip())
    return names


def _is_loose(field: Field, rank: int) -> bool:
    return field.patterns[rank].endswith("*")


@lru_cache(maxsize=20_000)
def _rank(field: Field, header: str) -> int | None:
    """How early in the field's list the header comes, if at all. A unit in brackets is ignored."""
    words = plain(re.sub(r"(?<=\S)\s*[(\[][^)\]]*[)\]]", "", header)).split()
    spellings = {"".join(words), "".join(word for word in words if word not in SMALL_WORDS)}
    spellings |= {re.sub(r"\d+$", "#", spelling) for spelling in spellings}
    for rank, pattern in enumerate(field.patterns):
        if pattern in spellings or (pattern.endswith("*") and any(s.startswith(pattern[:-1]) for s in spellings)):
            return rank
    return None
