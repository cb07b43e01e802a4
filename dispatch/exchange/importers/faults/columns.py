"""What only a log's cells can tell about its columns. None that could change its meaning is dropped unseen."""

import re
from contextlib import suppress
from datetime import datetime
from itertools import islice

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells import moments, numbers
from dispatch.exchange.cells.meanings import NO, YES
from dispatch.exchange.cells.words import plain, shown
from dispatch.exchange.columns.column import (
    SAMPLE,
    Column,
    has_time,
    is_clock,
    is_date,
    is_number,
    is_whole,
    may_be_clock,
)
from dispatch.exchange.columns.field import Sureness, rank
from dispatch.exchange.columns.matching import Matches
from dispatch.exchange.importers.faults.fields import CLOSING, ID_WORDS, NOT_EVENTS, TICKET
from dispatch.exchange.importers.faults.meanings import OPEN
from dispatch.exchange.importers.service import STATUS, insist_on_status
from dispatch.exchange.report import BadRow, Report
from dispatch.exchange.sheets import Cell
from dispatch.models.fields import REPAIR_MINUTES
from dispatch.money.calendar import MINUTE

REPAIRED = "resolv* resolu* fixed repair* repar* restor* restabel* recover* solu*"
ELAPSED = re.compile(r"\d\s?[dMy]\b|\dm \d+s")  # as in 5d 7h, which is how monitors write an outage
TIME_WORDS = "time hora* heure hr"
OTHERS_STATUS = "cam* radar* equip* device* asset* pay* paga* invoice* fatur* sla prazo"


def refine(matches: Matches, report: Report) -> None:
    _find_status(matches)
    _find_dates(matches, report)
    _prefer_repair_date(matches)
    for day, clock in (("finished_at", "finished_time"), ("reported_at", "reported_time")):
        _find_time(matches, day, clock)
    _find_ticket(matches)
    _drop_downtime(matches, report)
    for column in (each for each in matches.free if each.header.spellings & {"timezone", "tz", "fusohorario"}):
        report.cautions.append(_("%s is not used. Times with no offset are the region's.") % column.name)


def _find_status(matches: Matches) -> None:
    """Any column will do whose cells say open or closed, but one that is called a status comes first."""

    vocabulary = matches.fields["status"].vocabulary
    assert vocabulary is not None

    def promise(column: Column) -> tuple[bool, bool, float]:
        closes = column.share(lambda cell: vocabulary.guess(shown(cell)) not in (None, *OPEN)) > 0
        return (
            column.header.says(f"{STATUS} estado etat state"),
            closes,
            round(matches.fields["status"].share(column), 1),
        )

    def is_status(column: Column) -> bool:
        named, _closes, share = promise(column)
        flags = column.mostly(_is_flag) and len(column.header.words) > 2  # such as "closed within SLA"
        return column.has_few_kinds and share >= (0.3 if named else 0.9) and not flags

    guess = matches.get("status", [])
    if not (guess and promise(guess[0])[1]):
        found = (each for each in matches.free if not each.header.says(OTHERS_STATUS) and is_status(each))
        matches.give("status", max([*guess, *found], key=lambda each: promise(each)[: 2 if guess else 3], default=None))
    if not matches.keys() & {"finished_at", "outcome"}:
        insist_on_status(matches, "status", fewest_kinds=1, never=OTHERS_STATUS)


def _find_dates(matches: Matches, report: Report) -> None:
    if matches.is_open("reported_at") and (clock := matches.one("reported_time")) and clock.mostly(is_date):
        matches.give("reported_time")
        matches.give("reported_at", clock)
    dates = [each for each in matches.free if each.mostly(is_date) and not each.header.says(NOT_EVENTS)]
    if matches.is_open("reported_at") and (openings := [each for each in dates if not each.header.says(CLOSING)]):
        if len(openings) > 1:
            raise _question(openings, "reported_at", _("when faults were reported"))
        matches.give("reported_at", dates.pop(dates.index(openings[0])))
        report.note(_("%s was taken as the time of the report, since it holds dates.") % openings[0].name)
    reported, finished = matches.one("reported_at"), matches.one("finished_at")
    if (
        reported
        and finished
        and "finished_at" not in matches.chosen
        and _is_like_a_deadline(matches, finished, reported)
    ):
        matches.give("finished_at")
        dates = [finished]
    closings = [each for each in dates if reported and _share_after(each, reported) > 0.8]
    if not closings or "finished_at" in matches:
        return
    if matches.keys() & {"status", "outcome"}:
        report.note(_("If %s says when faults were finished, choose it for finished_at.") % closings[0].name)
    elif matches.is_open("finished_at"):
        raise _question(closings, "finished_at", _("when faults were finished"))
    else:
        report.cautions.append(
            _("%s looks like a closing date, but is left out. Every row is open.") % closings[0].name
        )


def _is_like_a_deadline(matches: Matches, column: Column, reported: Column) -> bool:
    """Its header only hints, every row has one, and they follow the report by one of a few set times."""
    found = rank(matches.fields["finished_at"], column.name)
    rows = [cells for _row, cells in column.rows[:SAMPLE]]
    if not found or found.sureness == Sureness.NAMED or len(rows) < 4 or not column.mostly(has_time):
        return False
    pairs = [_moments(cells[reported.at], cells[column.at]) for cells in rows]
    return all(pairs) and 3 * len({pair[1] - pair[0] for pair in pairs if pair}) <= len(rows)


def _prefer_repair_date(matches: Matches) -> None:
    """A desk closes a ticket some days after the camera works again."""
    closed = matches.one("finished_at")
    repaired = (
        each for each in matches.candidates("finished_at") if each.header.says(REPAIRED) and each.mostly(is_date)
    )
    if not closed or "finished_at" in matches.chosen or closed.header.says(REPAIRED):
        return
    if earlier := next(repaired, None):
        matches.give("finished_at", earlier)
        matches.give("archived_at", closed)


def _find_time(matches: Matches, day_field: str, clock_field: str) -> None:
    """A date takes the time that has its words, or that stands beside it. One that has a time of its own keeps that."""
    day, guess = matches.one(day_field), matches.one(clock_field)
    if day is None and day_field == "finished_at" and guess and guess.mostly(is_clock) and "reported_at" in matches:
        return  # it is on the day of the report
    if day is None or day.share(has_time) > 0.5:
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
        too_long = column.share(lambda cell: numbers.minutes(cell, unit=unit) > REPAIR_MINUTES.most)
        if too_long > 0.2 or any(ELAPSED.search(shown(cell)) for cell in column.values):
            matches.give("repair_minutes")
            report.note(_("%s was not taken as the time of a repair: it often holds more than a day.") % column.name)
        elif _is_time_open(matches, column):
            matches.give("repair_minutes")
            report.note(_("%s was not taken as the time of a repair: it is how long each was open.") % column.name)


def _is_time_open(matches: Matches, column: Column) -> bool:
    """It runs from report to finish, and is still running in the rows that have no finish."""
    reported, finished = matches.one("reported_at"), matches.one("finished_at")
    if not (reported and finished):
        return False
    rows = [cells for _row, cells in column.rows[:SAMPLE] if shown(cells[column.at])]
    ended = [(pair, cells[column.at]) for cells in rows if (pair := _moments(cells[reported.at], cells[finished.at]))]
    with suppress(BadRow):
        return 0 < len(ended) < len(rows) and all(
            abs((end - begin) / MINUTE - numbers.minutes(cell, unit=column.header.minutes or 1)) <= 1
            for (begin, end), cell in ended
        )
    return False


def _question(columns: list[Column], field: str, what: str) -> Refused:
    names = {"columns": ", ".join(column.name for column in columns), "what": what, "field": field}
    return Refused(_("%(columns)s may say %(what)s. Choose the date column for %(field)s, or leave that out.") % names)


def _share_after(column: Column, reported: Column) -> float:
    filled = list(islice((cells for _row, cells in column.rows if is_date(cells[column.at])), SAMPLE))
    pairs = [_moments(cells[reported.at], cells[column.at]) for cells in filled]
    return sum(pair is not None and pair[0].date() <= pair[1].date() for pair in pairs) / len(filled)


def _moments(first: Cell, second: Cell) -> tuple[datetime, datetime] | None:
    """In whichever order of day and month makes the second come soonest after the first: that is not settled yet."""
    readings = []
    for order in ("dmy", "mdy"):
        with suppress(BadRow):
            one, other = (moments.moment(cell, order).replace(tzinfo=None) for cell in (first, second))
            readings.append((one, other))
    return min(readings, key=lambda pair: (pair[1].date() < pair[0].date(), pair[1] - pair[0]), default=None)


def _is_time_of_day(column: Column) -> bool:
    if column.header.minutes in (1, 1 / 60) or column.header.says(f"duration durac* duree spent total {NOT_EVENTS}"):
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
