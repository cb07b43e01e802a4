"""Text, and words that stand for a choice."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from django.utils.translation import gettext as _

from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell

Choice = TypeVar("Choice")

UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
INVISIBLE = "\u200b\u200e\u200f\u202a\u202c\ufeff"
NOTHING = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "#n/d", "n/d", "nd", "null", "none", "nan", "s/d", "\\n"}
YES_OR_NO = {
    True: "1 true t yes y sim s si oui vrai verdadeiro verdadero x on active ativo ativa activo actif ligado",
    False: "0 false f no n nao non faux falso off inactive inativo inativa inactivo inactif desligado desativado",
}


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower case with no accents, and single spaces between its words."""
    letters = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return " ".join(re.findall(r"[^\W_]+", letters.casefold()))


def shown(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def quoted(cell: Cell) -> str:
    """A cell as it is named in a message."""
    short = UNPRINTABLE.sub("�", shown(cell))
    return f"“{short if len(short) <= 60 else short[:59] + '…'}”"


def is_nothing(cell: Cell) -> bool:
    """Whether a cell that should hold a number, a date or a choice says that there is none."""
    return isinstance(cell, str) and cell.lower() in NOTHING


def text(cell: Cell, most: int, lines: bool = False) -> str:
    value = unicodedata.normalize("NFC", shown(cell)).strip(INVISIBLE).strip()
    if UNPRINTABLE.search(value):
        raise BadRow(_("%s holds a character that cannot be printed") % quoted(value))
    if len(value) > most:
        raise BadRow(_("%(value)s is longer than %(most)s characters") % {"value": quoted(value), "most": most})
    return value if lines else re.sub(r"\s*[\r\n]\s*", " ", value).replace("\xa0", " ")


def choice(cell: Cell, spellings: Mapping[Choice, str]) -> Choice:
    word = plain(shown(cell)).replace(" ", "")
    for value, words in spellings.items():
        if word in words.split():
            return value
    known = ", ".join(words.split()[0] for words in spellings.values())
    raise BadRow(_("%(value)s is not one of %(known)s") % {"value": quoted(cell), "known": known})
