"""Until when a row says that its camera is verified. A doubtful date costs only itself, and not the camera."""

from datetime import date

from django.utils.translation import gettext as _

from dispatch.exchange.cells import moments
from dispatch.exchange.cells.words import quoted, shown
from dispatch.exchange.columns.column import passes
from dispatch.exchange.dates import Dates
from dispatch.exchange.reader import Cells
from dispatch.exchange.report import BadRow
from dispatch.money.calendar import DAY, next_month
from dispatch.work.verification import a_year_from

FIELDS = UNTIL, SINCE = "verified_until", "verified_on"
LONGEST = 10 * 365 * DAY


def verified_until(dates: Dates, row: int, cells: Cells, today: date) -> date | None:
    for field in (field for field in FIELDS if field in dates.reader.columns):
        cell = dates.reader.cell(cells, field)
        if not shown(cell) or moments.is_never(cell):
            continue
        try:
            day = _day(dates, cells, field)
        except BadRow as error:
            dates.report.warn(row, _("its date of verification was left out (%s)") % error)
            continue
        if day and day <= today + (LONGEST if field == UNTIL else 0 * DAY):
            return day if field == UNTIL else a_year_from(day)
        if day:
            dates.report.warn(row, _("%s is too far ahead for a verification, and was left out") % quoted(cell))
    return None


def _day(dates: Dates, cells: Cells, field: str) -> date | None:
    """One that holds until a month does so to its end."""
    if passes(moments.year_and_month, cell := dates.reader.cell(cells, field)):
        first = moments.year_and_month(cell)
        return next_month(first) - DAY if field == UNTIL else first
    written = dates.written(cells, field)
    return written and dates.day(written)
