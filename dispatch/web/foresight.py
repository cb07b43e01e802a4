"""Looking ahead: what-if, forecast and simulation."""

from datetime import date
from itertools import pairwise
from typing import Any

from babel.dates import get_day_names
from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch import display
from dispatch.access import VIEW
from dispatch.exchange.cells import coordinates
from dispatch.exchange.report import BadRow
from dispatch.exchange.routes import feature
from dispatch.insight.figure import Column, Figure
from dispatch.insight.forecast import Forecast, forecast
from dispatch.insight.simulation import MOST_DAYS, MOST_RATE
from dispatch.insight.simulation.day import INTERVALS, MORNING_ONLY, OPTIMIZED, SANTIAGO, WAITING
from dispatch.models import Run
from dispatch.models.fields import LATITUDE, LONGITUDE
from dispatch.planning.facts import Facts
from dispatch.planning.rules import Rule
from dispatch.planning.runs import request_plan
from dispatch.web import maps
from dispatch.web.figures import shown
from dispatch.web.guard import Request, page


class WhatIfForm(forms.Form):
    most = forms.IntegerField(label=gettext_lazy("Technicians, at most"), min_value=1, max_value=150)
    overtime = forms.IntegerField(label=gettext_lazy("Minutes of overtime"), min_value=1, max_value=480, initial=60)
    base = forms.CharField(
        label=gettext_lazy("Another base"), required=False, help_text=gettext_lazy("Latitude, longitude. Optional.")
    )

    def clean_base(self) -> list[float] | None:
        if not self.cleaned_data["base"]:
            return None
        try:
            pair = coordinates.pair(self.cleaned_data["base"])
        except BadRow as error:
            raise ValidationError(str(error)) from None
        position = [pair.first, pair.second][:: 1 if pair.order == "lat-lon" else -1]
        for value, limits in zip(position, (LATITUDE, LONGITUDE), strict=True):
            for validate in limits.validators:
                validate(value)
        return position


class SimulationForm(forms.Form):
    days = forms.IntegerField(label=gettext_lazy("Working days"), min_value=1, max_value=MOST_DAYS, initial=20)
    seed = forms.IntegerField(label=gettext_lazy("Seed"), min_value=0, max_value=10**9, initial=1)
    rate = forms.FloatField(
        label=gettext_lazy("Faults a day"), min_value=0, max_value=MOST_RATE, required=False,
        help_text=gettext_lazy("Leave empty to replay the region's history."),
    )  # fmt: skip


@page(VIEW, "GET", "POST")
def what_if(request: Request, day: date) -> HttpResponse:
    run = request.region.runs.filter(date=day, kind=Run.Kind.WHAT_IF).first()
    asked: dict[str, Any] = {"most": len(Facts(request.region).roster.on_duty(day)) + 2} | (run.options if run else {})
    form = WhatIfForm(
        request.POST or None, initial=asked | {"base": ", ".join(map(str, asked.get("base") or ()))}, label_suffix=""
    )
    if form.is_valid():
        request_plan(request.region, day, Run.Kind.WHAT_IF, request.user, form.cleaned_data)
        return redirect(request.path)
    context = {"day": day, "form": form, "run": run}
    return render(
        request, "insight/what_if.html", context | (_what_if_findings(run.findings) if run and run.findings else {})
    )


@page(VIEW, "GET", "POST")
def simulation(request: Request) -> HttpResponse:
    run = request.region.runs.filter(kind=Run.Kind.SIMULATE).first()
    form = SimulationForm(request.POST or None, initial=run.options if run else {}, label_suffix="")
    if form.is_valid():
        request_plan(request.region, request.region.today(), Run.Kind.SIMULATE, request.user, form.cleaned_data)
        return redirect(request.path)
    figure = run and run.findings and shown(_policies(run.findings), run.findings["currency"])
    return render(request, "insight/simulation.html", {"form": form, "run": run, "policies": figure})


@page(VIEW)
def expected_faults(request: Request) -> HttpResponse:
    facts, today = Facts(request.region), request.region.today()
    if (expected := forecast(facts)) is None:
        return render(request, "insight/forecast.html")
    chosen = request.GET.get("weekday")
    weekday = int(chosen) if chosen and chosen in tuple("0123456") else today.weekday()
    names, day = get_day_names("wide", locale=display.locale()), date.fromordinal(1 + weekday)
    places: list[Any] = []
    for _technician in facts.roster.technicians[:3]:
        places.append(expected.waiting_place(day, [place.position for place in places]))
    columns = [Column(_("Day")), Column(_("Expected faults"), "decimal", True)]
    week = Figure(
        "", _("New faults by weekday"), columns, [[names[d], float(expected.expected[:, d].sum())] for d in range(7)]
    )
    context = {
        "forecast": expected,
        "weekday": weekday,
        "weekdays": sorted(names.items()),
        "week": shown(week, ""),
        "places": places,
        "zones": sorted(
            zip(expected.zones, expected.expected[:, weekday].tolist(), strict=True), key=lambda entry: -entry[1]
        ),
        "features": {"features": _zone_features(expected, weekday, places)},
        "map": maps.draw(
            "features", [corner for zone in expected.zones for corner in (zone.bounds[:2], zone.bounds[2:])]
        ),
    }
    return render(request, "insight/forecast.html", context)


def _what_if_findings(found: dict[str, Any]) -> dict[str, Any]:
    costs = [point["cost"] for point in found["curve"]]
    as_is, gains = (
        costs[found["on_duty"] - 1],
        [None, *(fewer - more for fewer, more in pairwise(costs))],
    )
    columns = [
        Column(_("Technicians"), "count"),
        Column(_("Loss"), "money", True),
        Column(_("Saved by the last one"), "money"),
        Column(_("Left out"), "count"),
    ]
    rows = [
        [size, point["cost"], gain, point["left_out"]]
        for size, (point, gain) in enumerate(zip(found["curve"], gains, strict=True), 1)
    ]
    _add_crew_costs(columns, rows, [point.get("crew_costs", {}) for point in found["curve"]])
    return {
        "found": found,
        "as_is": as_is,
        "one_more": gains[found["on_duty"]] if len(costs) > found["on_duty"] else None,
        "overtime": as_is - found["overtime"]["cost"],
        "base": as_is - found["base"]["cost"] if found["base"] else None,
        "curve": shown(
            Figure("", _("Loss against the number of technicians"), columns, rows, "line"), found["currency"]
        ),
    }


def _policies(found: dict[str, Any]) -> Figure:
    labels = dict(Rule.choices) | {
        OPTIMIZED: _("Optimized, with the autopilot"),
        MORNING_ONLY: _("Optimized in the morning only"),
        WAITING: _("Optimized, waiting by forecast"),
        INTERVALS: _("Growing intervals"),
        SANTIAGO: _("As in Santiago"),
    }
    losses, best = found["policies"], found["policies"][OPTIMIZED]
    rows = [
        [str(labels[name]), losses[name], losses[name] / best - 1 if best else None, found["repaired"][name]]
        for name in sorted(losses, key=losses.get)
    ]
    columns = [
        Column(_("Policy")),
        Column(_("Loss"), "money", True),
        Column(_("Above optimized"), "share"),
        Column(_("Faults finished"), "count"),
    ]
    paid = [found.get("crew_costs", {}).get(name, {}) for name in sorted(losses, key=losses.get)]
    _add_crew_costs(columns, rows, paid)
    return Figure("", _("Simulated loss by policy"), columns, rows, "ranking")


def _add_crew_costs(columns: list[Column], rows: list[list[Any]], paid: list[dict[str, float]]) -> None:
    """A column for each that any row pays. Runs of an older release have none."""
    titles = {"drive": _("Of it, driving"), "call_out": _("Of it, call-outs"), "overtime": _("Of it, overtime")}
    for name in (name for name in titles if any(each.get(name) for each in paid)):
        columns.append(Column(titles[name], "money"))
        for row, each in zip(rows, paid, strict=True):
            row.append(each[name])


def _zone_features(expected: Forecast, weekday: int, places: list[Any]) -> list[dict[str, Any]]:
    counts, features = expected.expected[:, weekday], []
    for zone, count in zip(expected.zones, counts.tolist(), strict=True):
        south, west, north, east = zone.bounds
        ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
        lines = [str(zone.centre), f"{_('Expected faults')}: {display.number(count, 2)}"]
        features.append(feature("Polygon", [ring], kind="zone", heat=count / (counts.max() or 1), lines=lines))
    for number, camera in enumerate(places, 1):
        features.append(
            feature("Point", camera.position[::-1], kind="start", colour=0, label=str(number), lines=[str(camera)])
        )
    return features
