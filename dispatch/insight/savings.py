"""Optimized against manual plans, day by day, like Table 1 of Muritiba et al."""

from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any

from django.utils.translation import gettext as _

from dispatch.insight.figure import Column, Figure
from dispatch.models import Plan, Region
from dispatch.planning.compare import Comparison, compare, pair, recorded_minutes


@dataclass(frozen=True)
class Savings:
    figure: Figure
    days: int  # with a manual plan that keeps the rules: the only ones in these totals
    saved: float
    share: float | None


def savings(region: Region, first: date, last: date) -> Savings:
    sources = (Plan.Source.OPTIMIZED, Plan.Source.MANUAL)
    plans = (
        region.plans.filter(date__range=(first, last), source__in=sources).order_by("date").prefetch_related("snapshot")
    )
    pairs = [(ours, manual) for ours, manual in (pair(day) for _date, day in groupby(plans, lambda p: p.date)) if ours]
    recorded = recorded_minutes(ours.snapshot for ours, _manual in pairs)
    days = [compare(ours, manual, recorded) for ours, manual in pairs]
    counted = [day for day in days if day.counts]
    saved, manual_cost = sum(day.saving for day in counted), sum(day.other.estimated.cost for day in counted)
    columns = [
        Column(_("Day"), "date"),
        Column(_("Broken cameras"), "count"),
        Column(_("Technicians"), "count"),
        Column(_("Optimized"), "money", True),
        Column(_("Manual"), "money", True),
        Column(_("Saving"), "share"),
        Column(_("Optimized, actual times"), "money"),
        Column(_("Manual, actual times"), "money"),
        Column(_("Saving, actual times"), "share"),
        Column(_("Remark")),
    ]
    note = _("Only days with a manual plan that keeps the rules count toward what was saved.")
    figure = Figure("days", _("Optimized against manual, day by day"), columns, [_row(day) for day in days], note=note)
    return Savings(figure, len(counted), saved, saved / manual_cost if manual_cost else None)


def _row(day: Comparison) -> list[Any]:
    ours, theirs, problem = day.optimized, day.other, day.optimized.estimated.problem
    manual = [theirs.estimated.cost, day.share, theirs.actual and theirs.actual.cost, day.actual_share]
    cost, share, actual_cost, actual_share = manual if day.manual else [None] * 4
    remark = "" if day.counts else _("Manual plan breaks a rule") if day.manual else _("No manual plan")
    sizes = len(problem.jobs), len(problem.crews)
    return [
        day.plan.date,
        *sizes,
        ours.estimated.cost,
        cost,
        share,
        ours.actual and ours.actual.cost,
        actual_cost,
        actual_share,
        remark,
    ]
