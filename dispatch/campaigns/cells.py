"""The cells that only a campaign's sheet has."""

import re
from collections.abc import Mapping

from django.utils.translation import gettext as _

from dispatch.exchange.cells import numbers, words
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell
from dispatch.models.campaign import PEOPLE, PRIORITY
from dispatch.models.fields import Range
from optimizer.campaign import Need

SEPARATOR = re.compile(r"\s*[,;|\n]\s*")
NEED = re.compile(
    r"(?:(?P<before>\d{1,3})\s*(?:[x×*]\s|[×*]|\s)\s*)?"
    r"(?P<skill>[^\W\d][^:=×*+()]{0,49}?)"
    r"(?:\s*[:= ]\s*(?:(?:level|n[ií]vel|niveau)\s*)?(?P<level>[1-9]))?"
    r"(?:\s*\(?(?:(?<=[\s\d(])x|[×*])\s*(?P<behind>\d{1,3})\)?)?",
    re.IGNORECASE,
)
PRIORITIES = (
    "urgent* critic* highest",
    "high alta alto haute",
    "normal* medium media medio moyenne",
    "low lowest baixa baixo baja basse",
)


def whole(cell: Cell, limits: Range) -> int:
    if not (value := numbers.within(numbers.number(cell), limits)).is_integer():
        raise BadRow(_("%s is not a whole number") % words.quoted(cell))
    return int(value)


def priority(cell: Cell) -> int:
    said = words.plain(words.shown(cell))
    if numbered := re.fullmatch(r"p ?(\d)|(\d) [a-z ]+", said):
        return whole(numbered[1] or numbered[2], PRIORITY)
    named = (number for number, names in enumerate(PRIORITIES, 1) if words.among(names).fullmatch(said))
    return next(named, None) or whole(cell, PRIORITY)


def needs(cell: Cell, skills: Mapping[str, str]) -> list[Need]:
    """From "2 x civil: 1; electrical". `skills` has the region's names, by their plain forms."""
    found: dict[tuple[str, int], int] = {}
    for part in filter(None, re.split(rf"{SEPARATOR.pattern}|\s+\+\s+", words.text(cell, 1000, lines=True))):
        if skill := skills.get(words.plain(part)):  # its own name may end in a digit
            level, count = 1, 1
        elif (need := NEED.fullmatch(part)) and not (need["before"] and need["behind"]):
            skill, level = skills.get(words.plain(need["skill"]), need["skill"]), int(need["level"] or 1)
            count = whole(need["before"] or need["behind"] or "1", Range(1, PEOPLE.most))
        else:
            raise BadRow(
                _("%s is not written as in “2 x civil: 1”, which is two people of level 1") % words.quoted(part)
            )
        found[skill, level] = found.get((skill, level), 0) + count
    return [Need(skill, level, count) for (skill, level), count in found.items()]


def needs_text(stored: list[Need]) -> str:
    """As `needs` reads it."""
    return "; ".join(f"{f'{count} x ' * (count > 1)}{skill}: {level}" for skill, level, count in stored)


def earlier(cell: Cell, codes: Mapping[str, str]) -> list[str]:
    """`codes` is by lower case. One may have commas or spaces in it, so each text is tried whole first."""

    def named(text: str, separators: tuple[str, ...]) -> list[str]:
        if text.casefold() in codes:
            return [codes[text.casefold()]]
        if separators:
            return [code for part in re.split(separators[0], text) if part for code in named(part, separators[1:])]
        if linked := re.fullmatch(r"(\d+)(?:FS|TI)", text):  # MS Project's finish-to-start, with no lag
            return named(linked[1], ())
        if all(word.casefold() in codes for word in text.split()):
            return [codes[word.casefold()] for word in text.split()]
        raise BadRow(_("there is no task %s") % words.quoted(text))

    return list(dict.fromkeys(named(words.text(cell, 30_000, lines=True), (r"\s*[;|\r\n]\s*", r"\s*,\s*"))))
