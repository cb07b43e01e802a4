"""Reading the board."""

from datetime import date
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.template import Engine, RequestContext
from django.views.decorators.vary import vary_on_headers

from dispatch.access import DISPATCH, VIEW
from dispatch.links import board_url, plan_url
from dispatch.models import Priority
from dispatch.planning.rules import Rule
from dispatch.web import maps
from dispatch.web.board.chart import features_of
from dispatch.web.board.focus import Focus, number_in
from dispatch.web.board.reading import read_day
from dispatch.web.board.stamp import latest_run, stamp
from dispatch.web.board.state import Board
from dispatch.web.guard import Request, page
from dispatch.web.runs import described
from dispatch.widgets import lanes_choices


@page(VIEW)
@vary_on_headers("X-Refresh")  # or Back would show the last refresh in place of the page
def board(request: Request, day: date) -> HttpResponse:
    """`v` picks a version. `run` follows a run, and moves on to its plan when there is one."""
    region, version, followed = request.region, number_in(request.GET, "v"), number_in(request.GET, "run")
    run = followed and region.runs.filter(pk=followed, date=day).select_related("plan").first()
    if run and not run.is_active:
        return redirect(plan_url(run.plan) if run.plan else board_url(region, day, v=version))
    refreshing = "X-Refresh" in request.headers  # from a page that keeps its map, its dialogs and the parts it names
    shown = Board(region, day, version, Focus.of(request), refreshing)
    context: dict[str, Any] = {
        "board": shown,
        "plan": shown.plan,
        "slug": region.slug,
        "currency": (shown.plan and shown.plan.snapshot.currency) or region.currency,
        "dispatcher": request.role in DISPATCH,
    }
    if refreshing:
        return _drawn(request, "board/live.html", context)
    context |= {
        "map": maps.empty("map-source", maps.may_have_tiles(region.travel, shown.travel_source)),
        "fault_types": region.fault_types.reportable(),
        "priorities": Priority.choices,
        "lanes_down": lanes_choices(),
        "rules": Rule.choices,
    }
    return _drawn(request, "board/page.html", context)


def _drawn(request: Request, template: str, values: dict[str, Any]) -> HttpResponse:
    """`render` would leave the whole board in a reference cycle, and collecting those stalls every sixth request."""
    with (context := RequestContext(request)).push(values):
        return HttpResponse(Engine.get_default().get_template(template).render(context))


@page(VIEW)
def pulse(request: Request, day: date) -> JsonResponse:
    run = latest_run(request.region, day)
    active = described(run) if run and run.is_active else None
    return JsonResponse({"stamp": stamp(request.region, day, run), "run": active})


@page(VIEW)
def features(request: Request, day: date) -> JsonResponse:
    """With the `stamp` of a board that has just been drawn, it shows the day as that board read it."""
    version = number_in(request.GET, "v")
    plan = get_object_or_404(request.region.plans, date=day, version=version).recall_snapshot() if version else None
    reading = read_day(request.region, day, plan, request.GET.get("stamp", ""), "stamp" in request.GET)
    return JsonResponse(features_of(reading.review.again(plan), reading.backlog))
