"""What only a register's cells can tell about its columns."""

import re

from django.utils.translation import gettext as _

from dispatch.exchange.cells import moments, words
from dispatch.exchange.columns.column import Column, is_date, is_number, is_whole, passes
from dispatch.exchange.columns.matching import Matches
from dispatch.exchange.importers.at_cameras import CAMERA_WORDS
from dispatch.exchange.importers.cameras.codes import tells_places_apart
from dispatch.exchange.importers.cameras.fields import CODE_WORDS
from dispatch.exchange.places import Places
from dispatch.exchange.report import Report
from dispatch.exchange.sheets import Cell
from dispatch.models.fields import LANES

PERIOD = "year yr ano anio annee millesime exercice period* month mes mois survey* referen*"
COUNTED = "count counted contagem conteo comptage aforo"
NOT_PERIOD = "install* instal* implant* built live start inicio fabric*"
YEAR = re.compile(r"(?:19|20)\d\d")


def choose_code(matches: Matches, places: Places, report: Report) -> None:
    """A code tells cameras apart, and stays with them from one export to the next."""

    def is_code(column: Column) -> bool:
        return not column.is_a_portals_own and tells_places_apart(column, places.located)

    guess = matches.one("code")
    if "code" in matches.chosen or (guess and is_code(guess) and not guess.counts_rows):
        return
    likely = [each for each in matches.free if each.header.says(f"{CODE_WORDS} {CAMERA_WORDS}")]
    others = (each for each in (*matches.candidates("code"), *likely) if _could_be_code(each) and is_code(each))
    other = next(others, None)
    if guess and not is_code(guess) and (other or guess.name != "code"):
        matches.give("code", other)
        why = _("%s was not taken as the code: it only numbers the rows.")
        why = why if guess.is_a_portals_own else _("%s was not taken as the code: it does not tell cameras apart.")
        report.note(why % guess.name)
    elif other:
        report.note(_("%s tells the rows apart. If faults name cameras by it, choose it as the code.") % other.name)


def drop_doubtful(matches: Matches, report: Report) -> None:
    """A guess that the import can do without is kept only if it is sound in every row."""
    sound = {"lanes": lambda cell: is_whole(cell) and float(words.shown(cell)) <= LANES.most, "daily_fines": is_number}
    for name, is_sound in sound.items():
        column = matches.one(name)
        if not column or column.name == name or name in matches.chosen:
            continue
        if odd := [cell for cell in column.values if not is_sound(cell)]:
            matches.give(name)
            names = {"column": column.name, "field": name, "cell": words.quoted(min(odd, key=str))}
            report.note(_("%(column)s was not taken as %(field)s, since it holds the like of %(cell)s.") % names)
    if (ended := matches.one("out_of_service_at")) and "active" in matches and ended.name != "out_of_service_at":
        matches.give("out_of_service_at")
    if traffic := matches.one("daily_traffic"):
        yearly = [each for each in (traffic, *matches.candidates("daily_traffic")) if YEAR.search(each.name)]
        latest = max(yearly, key=lambda each: YEAR.findall(each.name)) if traffic in yearly else traffic
        matches.give("daily_traffic", None if traffic.header.is_hourly else latest)


def period_column(matches: Matches) -> Column | None:
    """The one that says which year or month a row's figures are of."""
    dated = [each for each in matches.free if each.header.says(COUNTED) and each.mostly(is_date)]
    named = dated + [each for each in matches.free if each.header.says(PERIOD) and not each.header.says(NOT_PERIOD)]
    return next((each for each in named if each.mostly(lambda cell: bool(period(cell)))), None)


def period(cell: Cell) -> str:
    """Such that a later one sorts later, or "" if it is none."""
    text = words.shown(cell)
    if YEAR.fullmatch(text):
        return text
    if passes(moments.month, text):
        return f"{moments.month(text):02}"
    if passes(moments.year_and_month, text):
        return f"{moments.year_and_month(text):%Y-%m}"
    if is_date(cell):
        orders = (order for order in ("dmy", "mdy") if passes(lambda each: moments.moment(each, order), cell))  # noqa: B023
        return next((moments.moment(cell, order).isoformat() for order in orders), "")
    return ""


def _could_be_code(column: Column) -> bool:
    return bool(column.sample) and column.mostly(lambda cell: is_whole(cell) or not (is_number(cell) or is_date(cell)))
