"""Against a stand-in that keeps to the documented limits and reply format."""

import json
from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from dispatch.models import BilledElements, CachedPlace, Region
from dispatch.planning.facts import Facts
from dispatch.travel import forget_stale, google, http, rush_hours, travel_times
from tests import make
from tests.travel.servers import stand_in

KEY = "secret-key-123"


def routes_api(request, special=None):
    origins, targets = (
        [each["waypoint"]["location"]["latLng"] for each in request.body[side]] for side in ("origins", "destinations")
    )
    mask = request.headers["X-Goog-FieldMask"].split(",")
    if request.path != "/distanceMatrix/v2:computeRouteMatrix" or len(origins) * len(targets) > 625:
        return 400, [{"error": {"code": 400}}]
    if request.headers["X-Goog-Api-Key"] != KEY:
        return 403, [{"error": {"code": 403, "message": f"Bad key {request.headers['X-Goog-Api-Key']}"}}]
    elements = []
    for row, origin in enumerate(origins):
        for column, target in enumerate(targets):
            seconds = round(abs(origin["latitude"] - target["latitude"]) / make.STEP * 900)
            element = {
                "originIndex": row,
                "destinationIndex": column,
                "status": {},
                "condition": "ROUTE_EXISTS",
                "duration": f"{seconds}s",
            }
            element |= (special or {}).get((row, column), {})
            elements.append({name: value for name, value in element.items() if name in mask and value != 0})
    return 200, elements[::-1]


@pytest.fixture
def region(region, settings):
    settings.GOOGLE_KEY, region.travel = KEY, "google"
    region.save()
    return region


def points(count):
    return [tuple(make.place(step).values()) for step in range(count)]


def test_times_come_in_requests_of_at_most_625_elements_and_are_deleted_after_the_day(region, settings, clock):
    with stand_in(routes_api) as (settings.GOOGLE_URL, seen):
        for _ in range(2):
            assert travel_times(region, points(30)).minutes == pytest.approx(
                15 * abs(np.subtract.outer(range(30), range(30)))
            )
        assert len(seen) == 4
        clock("18:00")
        assert travel_times(region, points(2), fetch=False).estimated.any()
    forget_stale()
    assert not CachedPlace.objects.exists()


def test_it_can_be_told_to_keep_no_cache(region, settings):
    settings.GOOGLE_KEEP_HOURS = 0
    with stand_in(routes_api) as (settings.GOOGLE_URL, _):
        assert (travel_times(region, points(3)).estimated.any(), CachedPlace.objects.exists()) == (False, False)


def test_its_times_show_with_its_name_and_no_other_map_and_its_terms_where_it_is_chosen(day, settings, login, client):
    login("administrator")
    with stand_in(routes_api) as (settings.GOOGLE_URL, _):
        plan = make.publish(make.planned(day), 1, None)
    pages = ("day/2026-12-15/", "day/2026-12-15/compare/", f"route/{day.technicians.first().pk}/")
    for page in (client.get(f"/r/rio/{path}").text for path in (*pages, f"plans/{plan.pk}/sheet/")):
        assert ("Google Maps</span>" in page, "openstreetmap" in page) == (True, False)
    assert "covers 50 places" in client.get(f"/admin/dispatch/region/{day.pk}/change/").text
    Region.objects.update(travel="straight")
    assert "openstreetmap" not in client.get("/r/rio/day/2026-12-15/").text
    assert "openstreetmap" in client.get("/r/rio/day/2026-12-16/").text


def test_assumed_rush_hours_add_only_what_is_above_its_average_traffic(region):
    region.congestion.create(hour=18, factor=2)
    rush_hours.assume(region)
    assert Facts(region).congestion[[3, 8, 12, 18]].tolist() == pytest.approx([1, 1.7 / 1.38, 1, 2])


@pytest.mark.parametrize("wrap", [lambda error: error, lambda error: [error]])
@pytest.mark.parametrize("status", [403, 429])
def test_its_reason_for_a_refusal_is_passed_on(region, settings, wrap, status):
    error = {"error": {"code": 403, "message": f"Billing is off\nfor {KEY}.", "status": "PERMISSION_DENIED"}}
    with stand_in(lambda _: (status, wrap(error))) as (settings.GOOGLE_URL, _):
        assert travel_times(region, points(2)).failure == f"HTTP {status}: Billing is off for …."


def test_an_element_that_failed_is_estimated_and_one_with_no_route_has_no_road(region, settings):
    special = {(0, 1): {"status": {"code": 13}}, (0, 2): {"condition": "ROUTE_NOT_FOUND"}}
    with stand_in(lambda request: routes_api(request, special)) as (settings.GOOGLE_URL, _):
        times = travel_times(region, points(3))
    assert (times.minutes[0].tolist(), times.estimated[0].tolist()) == (
        pytest.approx([0, 10, np.inf]),
        [False, True, False],
    )


def test_the_daily_cap_is_never_passed(region, settings, clock):
    settings.GOOGLE_DAILY_ELEMENTS = 700
    with stand_in(routes_api) as (settings.GOOGLE_URL, seen):
        times = travel_times(region, points(30))
        assert (len(seen), times.estimated.sum(), times.failure) == (
            1,
            900 - 625 - 5,
            "daily cap of 700 elements reached",
        )
        clock("06:00", make.TUESDAY + timedelta(days=1))
        assert not travel_times(region, points(26)).estimated.any()


def test_it_waits_for_the_next_minute_rather_than_pass_the_rate_limit(region, settings, clock, monkeypatch):
    settings.GOOGLE_DAILY_ELEMENTS, waits = 10_000, []
    monkeypatch.setattr(google.time, "sleep", lambda seconds: waits.append(seconds) or clock("06:01"))
    BilledElements.objects.create(minute=timezone.now(), count=2995)
    with stand_in(routes_api) as (settings.GOOGLE_URL, _):
        assert not travel_times(region, points(3)).estimated.any()
    assert waits == [60]


def test_it_waits_as_long_as_a_429_asks(region, settings, monkeypatch):
    waits = []
    monkeypatch.setattr(http.time, "sleep", waits.append)
    with stand_in(lambda r: routes_api(r) if waits else (429, {}, ("Retry-After", "7"))) as (settings.GOOGLE_URL, _):
        assert not travel_times(region, points(3)).estimated.any()
    assert waits == [7]


@pytest.mark.parametrize("key", ["wrong-key-456", "wrong-key-456\nX: y"])
def test_the_key_shows_in_no_page_log_or_error(day, settings, login, client, caplog, key):
    settings.GOOGLE_KEY = key
    caplog.set_level("DEBUG")
    login("administrator")
    with stand_in(routes_api) as (settings.GOOGLE_URL, _):
        plan = make.planned(day)
    page = client.get("/r/rio/day/2026-12-15/").text
    assert "travel-time service failed" in page
    assert "wrong-key" not in page + caplog.text + json.dumps(plan.snapshot.notices)
