"""What only a log's cells can tell about its columns. None that could change its meaning is dropped unseen."""

from itertools import islice

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells import moments, numbers
from dispatch.exchange.cells.meanings import NO, YES
from dispatch.exchange.cells.words import plain, shown
from dispatch.exchange.columns.column import SAMPLE, Column, is_clock, is_date, is_number, is_whole, may_be_clock
from dispatch.exchange.columns.matching import Matches
from dispatch.exchange.importers.faults.fields import CLOSING, ID_WORDS, NOT_EVENTS, TICKET
from dispatch.exchange.importers.service import STATUS, insist_on_status
from dispatch.exchange.report import Report
from dispatch.exchange.sheets import Cell
from dispatch.models.fields import REPAIR_MINUTES

TIME_WORDS = "time hora* heure hr"
OTHERS_STATUS = "cam* radar* equip* device* asset* pay* paga* invoice* fatur* sla prazo"


def refine(matches: Matches, report: Report) -> None:
    _find_status(matches)
    _find_dates(matches, report)
    for day, clock in (("finished_at", "finished_time"), ("reported_at", "reported_time")):
        _find_time(matches, day, clock)
    _find_ticket(matches)
    _drop_downtime(matches, report)


def _find_status(matches: Matches) -> None:
    """Any column will do whose cells say open or closed, but one that is called a status comes first."""

    def promise(column: Column) -> tuple[bool, float]:
        return column.header.says(f"{STATUS} estado etat state"), round(matches.fields["status"].share(column), 1)

    def is_status(column: Column) -> bool:
        named, share = promise(column)
        flags = column.mostly(_is_flag) and len(column.header.words) > 2  # such as "closed within SLA"
        return column.has_few_kinds and share >= (0.3 if named else 0.9) and not flags

    if matches.is_open("status"):
        found = (each for each in matches.free if not each.header.says(OTHERS_STATUS) and is_status(each))
        matches.give("status", max(found, key=promise, default=None))
    if not matches.keys() & {"finished_at", "outcome"}:
        insist_on_status(matches, "status", fewest_kinds=1, never=OTHERS_STATUS)


def _find_dates(matches: Matches, report: Report) -> None:
    dates = [each for each in matches.free if each.mostly(is_date) and not each.header.says(NOT_EVENTS)]
    if matches.is_open("reported_at") and (openings := [each for each in dates if not each.header.says(CLOSING)]):
        if len(openings) > 1:
            raise _question(openings, "reported_at", _("when faults were reported"))
        matches.give("reported_at", dates.pop(dates.index(openings[0])))
        report.note(_("%s was taken as the time of the report, since it holds dates.") % openings[0].name)
    reported = matches.one("reported_at")
    closings = [each for each in dates if reported and _comes_after(each, reported)]
    if not closings or matches.keys() & {"finished_at", "status", "outcome"}:
        return
    if matches.is_open("finished_at"):
        raise _question(closings, "finished_at", _("when faults were finished"))
    report.cautions.append(_("%s looks like a closing date, but is left out. Every row is open.") % closings[0].name)


def _find_time(matches: Matches, day_field: str, clock_field: str) -> None:
    """A date takes the time that has its words, or that stands beside it. One that has a time of its own keeps that."""
    day, guess = matches.one(day_field), matches.one(clock_field)
    if day is None or day.share(_has_time) > 0.5:
        matches.give(clock_field)
        return
    other = matches.one("reported_time" if clock_field == "finished_time" else "finished_time")
    own = set(day.header.words) - {"date", "data", "fecha", "dt", "day", "dia", "de", "da", "do", "of", "at", "em"}
    options = [each for each in (guess, *matches.free, other) if each and _is_time_of_day(each)]
    named = [each for each in options if own & set(each.header.words) and each is not other]
    beside = [each for each in options if each.at == day.at + 1 and (each is not other or day_field == "finished_at")]
    best = [*named, *beside, guess if guess in options else None][0]
    matches.give(clock_field, best)
    if best and best is other:
        matches.give("reported_time")


def _find_ticket(matches: Matches) -> None:
    def is_ticket(column: Column) -> bool:
        header = column.header
        named = header.says(TICKET) and (header.says(ID_WORDS) or len(header.words) <= 2)
        named = named or not header.spellings.isdisjoint(("id", "key", "uniquekey", "number", "numero", "reference"))
        numbered = column.mostly(lambda cell: is_whole(cell) or _is_code(cell))
        return named and numbered and column.tells_rows_apart and not (column.counts_rows or column.is_a_portals_own)

    if matches.is_open("external_id"):
        matches.give("external_id", next(filter(is_ticket, matches.free), None))


def _drop_downtime(matches: Matches, report: Report) -> None:
    """A "duration" of days is how long the camera was down, and not the work."""
    column = matches.one("repair_minutes")
    if column and column.name != "repair_minutes" and "repair_minutes" not in matches.chosen:
        unit = column.header.minutes or 1
        if column.share(lambda cell: numbers.minutes(cell, unit=unit) > REPAIR_MINUTES.most) > 0.2:
            matches.give("repair_minutes")
            report.note(_("%s was not taken as the time of a repair: it often holds more than a day.") % column.name)


def _question(columns: list[Column], field: str, what: str) -> Refused:
    names = {"columns": ", ".join(column.name for column in columns), "what": what, "field": field}
    return Refused(_("%(columns)s may say %(what)s. Choose the date column for %(field)s, or leave that out.") % names)


def _comes_after(column: Column, reported: Column) -> bool:
    """In either order of day and month, since that is not settled yet."""
    later = list(islice((cells for _row, cells in column.rows if is_date(cells[column.at])), SAMPLE))

    def share(order: str) -> float:
        days = ([_day(cells[each.at], order) for each in (reported, column)] for cells in later)
        return sum("" < first <= second for first, second in days) / len(later)

    return max(share("dmy"), share("mdy")) > 0.8


def _day(cell: Cell, order: str) -> str:
    try:
        return moments.moment(cell, order).date().isoformat()
    except ValueError:
        return ""


def _has_time(cell: Cell) -> bool:
    written = moments.moment(cell, "dmy" if _day(cell, "dmy") else "mdy")
    return bool(written.minute or written.second or (written.hour and written.tzinfo is None))


def _is_time_of_day(column: Column) -> bool:
    if column.header.minutes in (1, 1 / 60) or column.header.says("duration durac* duree tempo spent total"):
        return False
    in_words = column.header.says(TIME_WORDS) and not column.header.minutes
    return (in_words and not column.sample) or column.mostly(may_be_clock if in_words else is_clock)


def _is_flag(cell: Cell) -> bool:
    return bool(YES.fullmatch(text := plain(shown(cell))) or NO.fullmatch(text))


def _is_code(cell: Cell) -> bool:
    text = shown(cell)
    return (
        any(map(str.isdigit, text))
        and text.count(" ") < 2
        and len(text) < 50
        and not (is_date(cell) or is_number(cell))
    )
