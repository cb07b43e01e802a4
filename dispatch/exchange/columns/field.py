"""Something that can be imported, and how to know the column that holds it."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from dispatch.exchange.cells.meanings import Vocabulary
from dispatch.exchange.cells.words import shown
from dispatch.exchange.columns.column import Column
from dispatch.exchange.columns.header import header
from dispatch.exchange.sheets import Cell


class Sureness(IntEnum):
    NAMED = 0  # the header is one of the field's
    HINTED = 1  # it has a word that points to the field
    LOOSE = 2  # it begins like one of the field's


class Rank(NamedTuple):
    sureness: Sureness
    place: int  # in the field's list


@dataclass(frozen=True, eq=False)  # so that it hashes quickly
class Field:
    """Words are without accents, and a * stands for any ending. They are English, Portuguese, Spanish and French."""

    name: str
    label: StrOrPromise
    headers: str  # likeliest first, without small words, joined by _
    _: KW_ONLY
    example: str = ""
    hints: str = ""
    never: str = ""  # words that rule a header out, unless it is one of the field's in full
    holds: Callable[[Cell], object] | None = None  # whether a cell could be one of its
    loosely_holds: Callable[[Cell], object] | None = None  # in its place, under one of the field's own headers
    vocabulary: Vocabulary | None = None
    required: bool = False
    many: bool = False  # several columns may be given for it
    in_template: bool = True  # not if it is only another way to give what other fields do

    @cached_property
    def patterns(self) -> list[str]:
        return [name.replace("_", "") for name in (self.name, *self.headers.split())]

    def fits(self, column: Column, rank: Rank) -> bool:
        """The less that a header says, the more its cells must. The field's own name is always believed."""
        if rank == (Sureness.NAMED, 0) or not (self.holds or self.vocabulary):
            return True
        if rank.sureness == Sureness.NAMED:
            return (
                not column.sample
                or (column.share(self.loosely_holds) if self.loosely_holds else self.share(column)) > 0
            )
        return self.share(column) > 0.5 or (not column.sample and rank.sureness == Sureness.LOOSE)

    def share(self, column: Column) -> float:
        """Of the column's cells that could be this field's."""
        if known := self.vocabulary:
            return column.share(lambda cell: known.guess(shown(cell), " ".join(column.header.words)) is not None)
        return column.share(self.holds) if self.holds else 1.0


@lru_cache(maxsize=50_000)
def rank(field: Field, text: str) -> Rank | None:
    """How surely this header stands for the field, if at all."""
    said = header(text)
    for later, spellings in enumerate((said.spellings, said.bare_spellings)):
        if places := [place for place, pattern in enumerate(field.patterns) if pattern in spellings]:
            return Rank(Sureness.NAMED, places[0] + later * len(field.patterns))
    if said.says(field.never):
        return None
    if places := [place for place, hint in enumerate(field.hints.split()) if said.says(hint)]:
        return Rank(Sureness.HINTED, places[0])
    for place, pattern in enumerate(field.patterns):
        if pattern.endswith("*") and any(spelling.startswith(pattern[:-1]) for spelling in said.spellings):
            return Rank(Sureness.LOOSE, place)
    return None
