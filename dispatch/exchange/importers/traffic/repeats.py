"""Rows that count the same vehicles as others do."""

from collections.abc import Hashable, Mapping, Sequence

from django.utils.translation import gettext as _

from dispatch.exchange.columns.table import is_total_word
from dispatch.exchange.importers.cameras.combine import ALL_LANES
from dispatch.exchange.importers.cameras.lanes import grouped
from dispatch.exchange.importers.traffic.tally import Count
from dispatch.exchange.report import Report

Rows = Mapping[int, Sequence[Count]]


def counted_once(rows: Rows, report: Report) -> list[int]:
    """The rows whose counts may be added up."""
    times = grouped((row for row, counts in rows.items() if counts), lambda row: _time(rows[row][0]))
    same = [
        alike
        for group in times
        for alike in grouped(_without_totals(group, rows, report), lambda row: rows[row][0].lane)
    ]
    shared = [group for group in same if len(group) > 1 and any(_figures(rows, group[0]))]
    # Lanes that no column names seldom have equal counts, and copies of a row always do.
    are_copies = 2 * sum(len({_figures(rows, row) for row in group}) < len(group) for group in shared) > len(shared)
    kept = []
    for group in same:
        distinct = (
            [alike[0] for alike in grouped(group, lambda row: _figures(rows, row))]
            if are_copies and group[1:]
            else group
        )
        kept += distinct
        for row in group[1:]:
            added = _("it has the same time as row %s, with no lane to tell them apart, and was added to it")
            report.warn(row, (added if row in distinct else _("it repeats row %s, and was counted once")) % group[0])
    return sorted(kept)


def _time(count: Count) -> Hashable:
    return count.slot, count.day, count.minute


def _figures(rows: Rows, row: int) -> tuple[float, ...]:
    return tuple(count.vehicles for count in rows[row])


def _without_totals(group: list[int], rows: Rows, report: Report) -> list[int]:
    if len(group) == 1:
        return group
    levels = {row: sum(is_total_word(name) or name in ALL_LANES for name in rows[row][0].lane) for row in group}
    for row in (row for row in group if levels[row] > min(levels.values())):
        report.warn(row, _("it is a total of other rows, and was not counted again"))
    return [row for row in group if levels[row] == min(levels.values())]
