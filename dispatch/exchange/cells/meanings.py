"""Cells that say one of a few things, in whatever words their system uses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from django_stubs_ext import StrOrPromise

from dispatch.exchange.cells.words import among, plain

YES = among("1 true t yes y sim s si oui vrai verdadeiro verdadero x on")
NO = among("0 false f no n nao non faux falso off")
NOT = among("not non no nao pas never sem sin")
SMALL_WORDS = among("de do da du del of the yet en em in a")


@dataclass(frozen=True)
class Meaning:
    label: StrOrPromise
    words: str  # without accents; two words are run together, and a * stands for any ending
    side: str = ""  # meanings on one side can stand in one cell, as in "Closed - duplicate", where the first wins
    opposite: str = ""  # what "not" before its words says
    weak_words: str = ""  # count only in a cell that has no others


@dataclass(frozen=True, eq=False)
class Vocabulary:
    meanings: Mapping[str, Meaning] = field(repr=False)
    yes: str = ""  # what a yes says under a header that does not tell

    def guess(self, text: str, header: str = "") -> str | None:
        """None if its words are unknown, or contradict each other."""
        text = plain(text)
        if (agrees := YES.fullmatch(text)) or NO.fullmatch(text):
            asked = self._in_words(header.split()) or self.yes
            if asked and self.meanings[asked].opposite:
                return asked if agrees else self.meanings[asked].opposite
        return self._in_words(text.split())

    def _in_words(self, words: list[str]) -> str | None:
        if phrase := self._phrase(words):
            return phrase
        words = [word for word in words if not SMALL_WORDS.fullmatch(word)]
        found: set[str] = set()
        for before, word in pairwise(["", *words]):
            if (name := self._named(word)) and not (found and NOT.fullmatch(before)):  # "Closed - not fixed"
                found.add(self.meanings[name].opposite if NOT.fullmatch(before) else name)
        if not found:
            found = {name for name, each in self.meanings.items() if any(map(among(each.weak_words).fullmatch, words))}
        if "" in found or len({self.meanings[name].side or name for name in found}) != 1:
            return None
        return next(name for name in self.meanings if name in found)

    def _phrase(self, words: list[str]) -> str | None:
        """What its first words say when they are run together, as in "out of service"."""
        phrases = ["".join(words[:length]) for length in (4, 3, 2) if len(words) >= length]
        return next((name for name, each in self.meanings.items() if set(phrases) & set(each.words.split())), None)

    def _named(self, word: str) -> str | None:
        return next((name for name, each in self.meanings.items() if among(each.words).fullmatch(word)), None)
