"""Whatever a provider does, the day is planned."""

import time

import pytest

from dispatch.exchange.importers import import_file
from dispatch.models import CachedPlace, Stop
from dispatch.planning import wording
from dispatch.travel import http
from tests import make
from tests.processes import free_port
from tests.travel.servers import stand_in


def table(request, cell=420, **changes):
    query = dict(part.split("=") for part in request.path.split("?")[1].split("&"))
    sources, targets = ([{"distance": 1}] * len(query.get(side, "").split(";")) for side in ("sources", "destinations"))
    return 200, {
        "code": "Ok",
        "durations": [[cell] * len(targets)] * len(sources),
        "sources": sources,
        "destinations": targets,
    } | changes


def slow(request):
    time.sleep(0.3)
    return table(request)


@pytest.mark.parametrize(
    ("answer", "attempts"),
    [
        (lambda _: (500, {}), 3),
        (lambda _: (429, {}), 3),
        (slow, 3),
        (lambda _: (400, {"code": "TooBig"}), 1),
        (lambda _: (302, {}, ("Location", "/elsewhere")), 1),
        (lambda _: (200, b"<html>"), 1),
        (lambda _: (200, []), 1),
        (lambda request: table(request, durations=[[1]]), 1),
        (lambda request: table(request, sources=None), 1),
        (lambda request: table(request, cell=-5), 1),
        (lambda request: table(request, cell="soon"), 1),
        (lambda request: table(request, cell=float("nan")), 1),
    ],
)
def test_a_provider_that_fails_or_talks_nonsense_gives_way_to_estimates(
    day, settings, monkeypatch, asked, answer, attempts
):
    if answer is slow:
        monkeypatch.setattr(http, "TIMEOUT", 0.1)
    with stand_in(answer) as (settings.OSRM_URL, _):
        plan = make.planned(day)
    assert (plan.cost, len(asked), CachedPlace.objects.count()) == (pytest.approx(270), attempts, 0)
    assert all(stop.estimated for stop in Stop.objects.all())
    assert "straight-line estimates" in wording.notices(plan.snapshot)[0]
    assert (plan.snapshot.travel_source, plan.snapshot.source_used) == ("osrm", "straight")


def test_so_does_one_that_is_not_there(day, settings):
    settings.OSRM_URL = f"http://127.0.0.1:{free_port()}"
    assert "ConnectionError" in wording.notices(make.planned(day).snapshot)[0]


def test_a_passing_failure_is_retried(day, settings):
    with stand_in(lambda request: table(request) if len(seen) > 1 else (503, {})) as (settings.OSRM_URL, seen):
        assert make.planned(day).snapshot.problem.travel[0, 1] == 7


def test_when_it_is_down_only_legs_that_are_not_cached_are_estimates(day, settings):
    with stand_in(table) as (settings.OSRM_URL, _):
        make.planned(day)
    make.broken(day, "N", 4)
    plan = make.draft(day, {"Van 1": ["A", "B", "N", "C"]})
    assert [(make.local(stop.arrival), stop.estimated) for stop in Stop.objects.filter(route__plan=plan)] == [
        ("08:07", False), ("08:34", False), ("09:14", True), ("09:44", True),
    ]  # fmt: skip


@pytest.mark.parametrize(
    "content", ["from,to,minutes\nVan 1,A,18\nA,B,24\n", ",A,B\nVan 1,18,\nA,,24\n"], ids=["pairs", "matrix"]
)
def test_the_companys_own_table_is_used_one_way_and_its_gaps_are_estimated(day, content):
    day.travel = "table"
    assert import_file(day, "travel", content.encode()).imported
    plan = make.draft(day, make.ORDERS)
    assert [(make.local(make.stop(plan, code).arrival), make.stop(plan, code).estimated) for code in "ABC"] == [
        ("08:18", False), ("09:02", False), ("09:32", True),
    ]  # fmt: skip
