"""What the published plans saved against manual ones, day by day, like Table 1 of Muritiba et al."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from dispatch.insight.day_savings import Day, day_savings
from dispatch.insight.figure import Column, Figure
from dispatch.models import Region


@dataclass(frozen=True)
class Savings:
    figure: Figure
    days: int  # with a complete manual plan that keeps the rules: the only ones in these totals
    flagged: int  # days whose manual plan is not such a one
    saved: float  # by the plans that were published
    possible: float  # had the optimized ones been
    manual: float  # what the manual plans would have lost

    @property
    def share(self) -> float | None:
        return self.saved / self.manual if self.manual else None

    @property
    def missed(self) -> float:
        return round(self.possible - self.saved, 2)


def savings(region: Region, first: date, last: date) -> Savings:
    days = day_savings(region, first, last)
    counted = [day for day in days.values() if day.counts]
    columns = [
        Column(_("Day"), "date"),
        Column(_("Broken cameras"), "count"),
        Column(_("Technicians"), "count"),
        Column(_("Optimized"), "money", True),
        Column(_("Manual"), "money", True),
        Column(_("Saving, of manual"), "share"),
        Column(_("Optimized, actual times"), "money"),
        Column(_("Manual, actual times"), "money"),
        Column(_("Saving, of manual, actual times"), "share"),
        Column(_("Saved"), "money"),
        Column(_("Could have been saved"), "money"),
        Column(_("Remark")),
    ]
    note = _("What was saved is the manual plan's loss less that of the plan that was published for the morning.")
    rows = [_row(when, day) for when, day in days.items()]
    return Savings(
        Figure("days", _("Optimized against manual, day by day"), columns, rows, note=note),
        days=len(counted),
        flagged=sum(day.manual is not None for day in days.values()) - len(counted),
        saved=sum(day.saved for day in counted),
        possible=sum(day.possible for day in counted),
        manual=sum(day.manual or 0 for day in counted),
    )


def _row(when: date, day: Day) -> list[Any]:
    share = day.saved / day.manual if day.counts and day.manual else None
    timed = day.manual_actual and day.optimized_actual is not None and day.counts and day.published == day.optimized
    actual_share = 1 - (day.optimized_actual or 0) / (day.manual_actual or 1) if timed else None
    money = [day.saved, day.possible] if day.counts else [None, None]
    costs = [day.optimized, day.manual, share, day.optimized_actual, day.manual_actual, actual_share]
    return [when, day.cameras, day.technicians, *costs, *money, _remark(day)]


def _remark(day: Day) -> str:
    if day.manual is None:
        return _("No manual plan")
    if not day.keeps_rules:
        return _("Manual plan breaks a rule")
    if day.forgotten:
        return _("Manual plan leaves out stops that would fit")
    if day.published is None:
        return _("Nothing was published in time")
    return _("The manual plan was published") if day.published_manual else ""
