"""The comparison page."""

from datetime import date
from typing import Any

import numpy as np
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.access import VIEW
from dispatch.exchange.routes import to_geojson
from dispatch.insight.figure import Column, Figure
from dispatch.insight.risk import risk
from dispatch.planning import wording
from dispatch.planning.compare import Comparison, Side, accumulated_loss, compare_day
from dispatch.planning.review import Review
from dispatch.planning.rules import Rule
from dispatch.web import maps
from dispatch.web.features import styled
from dispatch.web.figures import shown
from dispatch.web.guard import Request, page

CHART_STEP = 15  # minutes


@page(VIEW)
def compare(request: Request, day: date) -> HttpResponse:
    rule = request.GET.get("rule")
    comparison = compare_day(request.region, day, Rule(rule) if rule in Rule.values else None)
    context: dict[str, Any] = {"day": day, "comparison": comparison, "rules": Rule.choices}
    if comparison:
        snapshot, other = comparison.plan.snapshot, str(comparison.rule.label) if comparison.rule else _("Manual plan")
        odds = None if comparison.forgotten else risk(comparison)
        sides = {"other": (other, comparison.other), "optimized": (_("Optimized plan"), comparison.optimized)}
        paid = wording.crew_costs(*(side.estimated.crew_costs for _title, side in sides.values()))
        context |= {
            "other_name": other,
            "currency": snapshot.currency,
            "sides": [
                {
                    "title": title,
                    "side": side,
                    "likely": getattr(odds, name, None),
                    "source": f"{name}-features",
                    "features": styled(to_geojson(snapshot, side.orders)["features"], snapshot.currency),
                    "map": maps.draw(
                        f"{name}-features", snapshot.places, tiles=maps.may_have_tiles(snapshot.travel_source)
                    ),
                }
                for name, (title, side) in sides.items()
            ],
            "chart": shown(_loss_over_the_day(comparison, other), snapshot.currency),
            "cameras": _by_camera(comparison),
            "crew_costs": [(name, theirs, ours, theirs - ours) for name, theirs, ours in paid],
            "risk": odds,
            "out_of_date": comparison.plan.gap is not None and Review.of(comparison.plan).out_of_date,
            "prioritised": any(info.multiplier != 1 for info in snapshot.job_info.values()),
            "has_manual": request.region.plans.filter(date=day, compared=True).exists(),
        }
    return render(request, "compare.html", context)


def _loss_over_the_day(comparison: Comparison, other: str) -> Figure:
    snapshot, sides = comparison.plan.snapshot, (comparison.optimized, comparison.other)
    ends = [schedule.end for side in sides for schedule in side.estimated.evaluation.schedules]
    minutes = np.arange(0, min(max(ends, default=0), 48 * 60) + CHART_STEP, CHART_STEP).tolist()
    clocks = [f"{timezone.localtime(snapshot.moment(minute)):%H:%M}" for minute in minutes]
    losses = [accumulated_loss(snapshot, side.estimated, minutes) for side in sides]
    columns = [Column(_("Time")), Column(_("Optimized plan"), "money", True), Column(other, "money", True)]
    return Figure("", _("Loss accumulating over the day"), columns, list(zip(clocks, *losses, strict=True)), "line")


def _by_camera(comparison: Comparison) -> list[dict[str, Any]]:
    snapshot = comparison.plan.snapshot

    def outcomes(side: Side) -> dict[Any, dict[str, Any]]:
        finishes = {
            stop.job: snapshot.moment(stop.finish)
            for each in side.estimated.evaluation.schedules
            for stop in each.stops
        }
        return {job: {"loss": loss, "finish": finishes.get(job)} for job, loss in side.estimated.losses.items()}

    ours, theirs = outcomes(comparison.optimized), outcomes(comparison.other)
    rows = []
    for job in ours:
        saving = theirs[job]["loss"] - ours[job]["loss"]
        share = saving / theirs[job]["loss"] if theirs[job]["loss"] else None
        rows.append(
            {
                "info": snapshot.job_info[job],
                "optimized": ours[job],
                "other": theirs[job],
                "saving": saving,
                "share": share,
            }
        )
    return sorted(rows, key=lambda row: -row["saving"])
