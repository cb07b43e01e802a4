"""Days of the week, from 1 for Monday, and lists of them."""

import re
from functools import cache

from babel.dates import get_day_names
from django.utils.translation import gettext as _

from dispatch.exchange.cells.words import LANGUAGES, plain, quoted, shown
from dispatch.exchange.report import BadRow
from dispatch.exchange.sheets import Cell

SHORT = {"m": 1, "mo": 1, "tu": 2, "w": 3, "we": 3, "weds": 3, "th": 4, "f": 5, "fr": 5, "sa": 6, "su": 7}
SPANISH_INITIALS = str.maketrans("lmxjvsd", "1234567")
ORDINALS = {f"{number + 1}a": number for number in range(1, 6)}  # in Portuguese, Monday is the second day
SETS = {
    "12345": "weekday weekdays workdays diasuteis uteis laborables diaslaborables joursouvres semaine",
    "67": "weekend weekends fimdesemana finsdesemana findesemana finesdesemana",
    "1234567": "daily everyday all alldays todos todososdias diario todoslosdias touslesjours",
}
THROUGH = {"-", "to", "thru", "through", "a", "ao", "ate", "al", "au"}
FILLERS = {"and", "e", "y", "et", "de", "du", "from", "feira", "feiras"}


def weekday(word: str) -> int | None:
    """From a name, or three letters or more of one."""
    return _names().get(plain(word).removesuffix(" feira"))


def weekdays(cell: Cell) -> str:
    """From 12345, 1-5, Mon-Fri, "Tues, Thurs", "2ª a 6ª" or "weekdays"."""
    text = re.sub(r"[-–—]", "-", shown(cell).lower().replace("-feira", ""))
    if whole := [days for days, names in SETS.items() if plain(text).replace(" ", "") in names.split()]:
        return whole[0]
    if re.fullmatch(r"[lmxjvsd]([\s,/-]+[lmxjvsd])+", text) and set(text) & set("lxjv"):
        text = text.translate(SPANISH_INITIALS)
    elif re.fullmatch(r"(m|tu|th|t|w|f|sa|su){2,}", text):
        text = " ".join("tu" if day == "t" else day for day in re.findall(r"m|tu|th|t|w|f|sa|su", text))
    tokens = [plain(token) or token for token in re.findall(r"\d[aª]\b|\d|[^\W\d]+|-", text)]
    days: list[int] = []
    ranging = False
    for token in (token for token in tokens if token not in FILLERS):
        if token in THROUGH and days:
            ranging = True
        elif day := int(token) if token in set("1234567") else weekday(token) or (SHORT | ORDINALS).get(token):
            first = days[-1] if ranging else day
            days += [(first - 1 + step) % 7 + 1 for step in range((day - first) % 7 + 1)]
            ranging = False
        else:
            ranging = True
            break
    if ranging or not days:
        raise BadRow(_("%s is not a list of weekdays") % quoted(cell))
    return "".join(map(str, sorted(set(days))))


@cache
def _names() -> dict[str, int]:
    tables = (get_day_names(width, locale=code) for code in LANGUAGES for width in ("wide", "abbreviated"))
    names = {plain(name).removesuffix(" feira"): number + 1 for table in tables for number, name in table.items()}
    return {f"{name}s"[:end]: day for name, day in names.items() for end in range(3, len(name) + 2)} | names
