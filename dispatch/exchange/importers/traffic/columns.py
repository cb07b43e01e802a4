"""The layout of a file of counts: where its dates and hours are, and which of its numbers are only sums of others."""

import re

from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.exchange.cells import clocks, moments, numbers
from dispatch.exchange.columns.column import (
    SAMPLE,
    Column,
    has_time,
    is_clock,
    is_date,
    is_number,
    is_weekday,
    may_be_clock,
    passes,
)
from dispatch.exchange.columns.matching import Matches
from dispatch.exchange.importers.faults.fields import NOT_EVENTS
from dispatch.exchange.importers.traffic.fields import CLASSES, ENDS, NOT_VEHICLES
from dispatch.exchange.report import Report
from dispatch.exchange.sheets import Cell

Figures = list[list[float]]

DATE_PARTS = ("year", "month", "day_number")
TOTAL_WORDS = "total* tot sum soma suma all todos geral both"
FEWEST_HOUR_COLUMNS = 12  # for a file to be taken as having a column for each hour
MOST_COMPARED = 40  # columns
FEWEST_SUMS = 3  # rows that must add up, for a column to be a total that does not say so


def hour_columns(matches: Matches) -> dict[int, clocks.Span]:
    """By place, if the file has a column for each hour."""
    found = {}
    for column in matches.table.columns:
        # Portals turn "12:00-1:00 AM" into _12_00_1_00_am.
        text = re.sub(r"^_?(\d+)_(\d\d)_(\d+)_(\d\d)_?", r"\1:\2-\3:\4", column.name.lower())
        text = re.sub(r"^(hour|hora|hr|h)[ _]?", "", text)
        if passes(clocks.span, text):
            found[column.at] = clocks.span(text)
    if len(found) < FEWEST_HOUR_COLUMNS or "hour" in matches:
        return {}
    matches.give("vehicles", *(matches.table.columns[at] for at in found))
    return found if all(column.at in found for column in matches.get("vehicles", ())) else {}


def find_date(matches: Matches, report: Report) -> None:
    """Counts of many days that are taken for one day's come out many times too high."""
    hour = matches.one("hour")
    if hour and matches.is_open("date") and hour.mostly(is_date) and not hour.mostly(moments.is_never):
        matches.give("hour")
        matches.give("date", hour)
    if "date" in matches or not matches.keys() >= set(DATE_PARTS):
        for part in DATE_PARTS if "date" in matches else ("year", "month"):
            matches.give(part)
    if (day := matches.one("day_number")) and day.header.says("week semana semaine") and "day_kind" in matches.fields:
        matches.give("day_number")  # whether 1 is Sunday or Monday is for the user to say
        matches.give("day_kind", day)
    dates = [each for each in matches.free if each.mostly(is_date) and not each.header.says(NOT_EVENTS)]
    dates = [each for each in dates if not each.header.says(ENDS)] or dates
    if dates and matches.is_open("date") and "day_number" not in matches:
        if len(dates) > 1:
            names = ", ".join(column.name for column in dates)
            raise Refused(_("%s may say when vehicles were counted. Choose the column for date.") % names)
        matches.give("date", dates[0])
        report.note(_("%s was taken as the date, since it holds dates.") % dates[0].name)
    if matches.keys() & {"date", "year"}:
        matches.give("day_kind")
    _find_times(matches)


def _find_times(matches: Matches) -> None:
    """Any column of times will do for the hour. A second one, or a second of dates, is where each count ends."""
    times = [
        each
        for each in matches.free
        if each.mostly(is_clock) or (each.header.says("hour hora") and each.mostly(may_be_clock))
    ]
    if matches.is_open("hour") and len(times) == 1 and not ((day := matches.one("date")) and day.mostly(has_time)):
        matches.give("hour", times[0])
    ends = (each for each in matches.free if each.header.says(ENDS) and not each.header.says(NOT_EVENTS))
    if matches.is_open("end") and matches.keys() & {"date", "hour"}:
        matches.give("end", next((each for each in ends if each.mostly(is_clock) or each.mostly(is_date)), None))


def find_classes(matches: Matches) -> None:
    """Without a column of vehicles, there may be one for each class, direction or day of the week."""
    named = (each for each in matches.free if each.header.says(CLASSES) or is_weekday(each.name))
    if matches.is_open("vehicles"):
        matches.give(
            "vehicles", *(each for each in named if each.mostly(is_number) and not each.header.says(NOT_VEHICLES))
        )


def without_parts(columns: list[Column], report: Report) -> list[Column]:
    """A total counts in place of the columns that it is the sum of."""
    if not 1 < len(columns) <= MOST_COMPARED:
        return columns
    rows = columns[0].rows[:: len(columns[0].rows) // SAMPLE + 1]
    table = [[_number(cells[column.at]) for column in columns] for _row, cells in rows]
    table = [row for row in table if any(row)]
    kept = list(range(len(columns)))
    while found := next(filter(None, (_parts_of(at, kept, table, columns) for at in kept)), None):
        whole, parts = found
        kept = [at for at in kept if at not in parts]
        report.note(_("%s is a total, so the columns that it adds up were not counted again.") % columns[whole].name)
    return [columns[at] for at in kept]


def _parts_of(whole: int, kept: list[int], table: Figures, columns: list[Column]) -> tuple[int, list[int]] | None:
    """All the others, or some just before it or just after."""
    named = [at for at in kept if columns[at].header.says(TOTAL_WORDS)]
    others = [at for at in kept if at != whole]
    for run in (others, [at for at in others[::-1] if at < whole], [at for at in others if at > whole]):
        for parts in (run[:length] for length in range(len(run), 0 if whole in named else 1, -1)):
            pairs = [pair for row in table if any(pair := (row[whole], sum(row[at] for at in parts)))]
            agreeing = sum(abs(own - added) < 1 for own, added in pairs)
            if agreeing >= max(0.9 * len(pairs), 1 if whole in named else max(FEWEST_SUMS, len(table) / 2)):
                return whole, parts
    # Speeds and classes may each add up to it, or only some classes be listed.
    is_the_total = named == [whole] and len(columns[whole].header.words) <= 2
    return (whole, others) if others and is_the_total and all(row[whole] >= max(row) for row in table) else None


def _number(cell: Cell) -> float:
    return numbers.number(cell, "," if "." in str(cell) else ".") if is_number(cell) else 0.0
