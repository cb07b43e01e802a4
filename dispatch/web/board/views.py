"""Reading the board."""

from datetime import date
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render

from dispatch.access import VIEW
from dispatch.exchange.routes import feature, to_geojson
from dispatch.links import board_url, plan_url
from dispatch.models import HoldReason, Priority
from dispatch.planning.facts import Facts
from dispatch.planning.rules import Rule
from dispatch.planning.situation import open_faults, window
from dispatch.web import maps
from dispatch.web.board.backlog import backlog
from dispatch.web.board.state import Board, latest_run, stamp
from dispatch.web.features import styled
from dispatch.web.guard import Request, page
from dispatch.web.runs import described
from dispatch.widgets import lanes_choices


@page(VIEW)
def board(request: Request, day: date) -> HttpResponse:
    """`v` picks a version. `run` follows a run, and moves on to its plan when there is one."""
    region = request.region
    run = region.runs.filter(pk=_number(request, "run") or 0, date=day).select_related("plan").first()
    if run and not run.is_active:
        return redirect(plan_url(run.plan) if run.plan else board_url(region, day, v=_number(request, "v")))
    shown = Board(region, day, _number(request, "v"))
    if seen := request.headers.get("X-Refresh"):  # the stamp of a page that keeps its map and its dialogs
        same_faults = seen.partition(".")[0] == shown.stamp.partition(".")[0]
        return render(request, "board/live.html", {"board": shown, "plan": shown.plan, "same_faults": same_faults})
    context = {
        "board": shown,
        "plan": shown.plan,
        "map": maps.draw("map-source"),
        "fault_types": region.fault_types.all(),
        "priorities": Priority.choices,
        "lanes_down": lanes_choices(),
        "hold_reasons": HoldReason.choices,
        "rules": Rule.choices,
    }
    return render(request, "board/page.html", context)


@page(VIEW)
def pulse(request: Request, day: date) -> JsonResponse:
    run = latest_run(request.region, day)
    return JsonResponse({"stamp": stamp(request.region, day), "run": described(run) if run and run.is_active else None})


@page(VIEW)
def features(request: Request, day: date) -> JsonResponse:
    """The map's GeoJSON: a version's routes, and any open fault that it does not know of."""
    region, facts = request.region, Facts(request.region)
    drawn: list[dict[str, Any]] = []
    known: set[int] = set()
    if version := _number(request, "v"):
        plan = get_object_or_404(region.plans.select_related("snapshot"), date=day, version=version)
        drawn, known = (
            to_geojson(plan.snapshot, plan.orders)["features"],
            {info.camera for info in plan.snapshot.job_info.values()},
        )
    span = window(facts, day)
    others = backlog(facts, day, span, [fault for fault in open_faults(region, span) if fault.camera_id not in known])
    for camera, entry in {entry.fault.camera: entry for entry in others.entries}.items():
        details = {"code": camera.code, "name": camera.name, "loss_per_hour": entry.loss_per_hour}
        drawn.append(feature("Point", camera.position[::-1], kind="open", **details))
    if not version:
        for index, technician in enumerate(facts.roster.on_duty(day)):
            drawn.append(
                feature("Point", technician.position[::-1], kind="start", technician=technician.name, crew=index)
            )
    return JsonResponse(styled(drawn, region.currency))


def _number(request: Request, name: str) -> int | None:
    text = request.GET.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 10 else None
