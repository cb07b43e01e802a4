"""Requests at the edges, which must not end in a 500."""

import pytest
from django.http import JsonResponse

from dispatch.models import Camera, Fault, FaultType
from dispatch.work.progress import as_planned, with_cameras
from tests import make
from tests.api.replies import check, schema


def test_a_thousand_different_cameras_and_types_are_listed_and_planned(region, client, login):
    login("viewer")
    make.technician(region, shift_end="23:59")
    cameras = Camera.objects.bulk_create(Camera(region=region, code=n, **make.place(0)) for n in range(1001))
    types = FaultType.objects.bulk_create(FaultType(region=region, name=n, repair_minutes=0) for n in range(1001))
    Fault.objects.bulk_create(Fault(region=region, camera=c, type=t) for c, t in zip(cameras, types, strict=True))
    assert len(client.get("/api/v1/faults/?page_size=1000").json()["results"]) == 1000
    plan = make.draft(region, {"Van 1": [str(n) for n in range(1001)]})
    assert [len(own) for own in with_cameras(as_planned(plan)).values()] == [1001]


@pytest.mark.parametrize("depth", [51, 900, 5000])
def test_json_that_is_nested_too_deep_is_refused(plan, client, login, depth):
    login("administrator")
    deep = '{"a":' * depth + "1" + "}" * depth
    for path in ("faults/", "alarms/alertmanager/", "alarms/uptime-kuma/", f"stops/{make.stop(plan, 'A').pk}/taps/"):
        assert "more than 50 deep" in client.post(f"/api/v1/{path}", deep, "application/json").json()["detail"]
    assert client.post("/api/v1/alarms/uptime-kuma/", {"data": deep}).status_code == 400
    assert client.post(f"/r/rio/plans/{plan.pk}/edit", {"revision": 1, "orders": deep}).status_code < 500


@pytest.mark.parametrize("page", ["", "pulse", "features", "compare/", "what-if/"])
def test_the_first_and_last_days_open_and_those_beyond_do_not_exist(day, client, login, page):
    login("dispatcher")
    days = ("1989-12-31", "1990-01-01", "2000-01-01", "2099-12-31", "2100-01-01", "9999-12-31", "2026-02-30")
    assert [client.get(f"/r/rio/day/{each}/{page}").status_code for each in days] == [404, 200, 200, 200, 404, 404, 404]


@pytest.mark.parametrize(
    "path",
    [
        "/admin/dispatch/plan/?state=%00",
        "/admin/dispatch/camera/?code__exact=a%00",
        "/admin/auth/user/%00/change/",
        "/r/rio/faults/?q=%00",
        "/api/v1/regions/rio/statement/?month=%00",
    ],
)
def test_a_nul_in_an_address_is_refused(day, client, login, path):
    login("administrator")
    assert (reply := client.get(path)).status_code == 400
    assert "NUL" in reply.text


@pytest.mark.parametrize(("body", "status"), [({"detail": 7}, 404), ({"detail": ""}, 418), ({"id": 1}, 200)])
def test_the_check_of_replies_against_the_schema_can_fail(body, status):
    with pytest.raises(AssertionError):
        check(schema()["paths"]["/api/v1/faults/{id}/"]["get"], JsonResponse(body, status=status))


def test_half_a_character_in_a_choice_is_refused(day, client, login):
    login("dispatcher")
    reply = client.patch(f"/api/v1/faults/{day.faults.first().pk}/", r'{"priority": "\ud800"}', "application/json")
    assert (reply.status_code, list(reply.json())) == (400, ["priority"])


def test_what_never_reaches_a_view_is_refused_in_json_too(day, client, login):
    login("dispatcher")
    replies = [
        client.get("/api/v1/faults/abc/"),
        client.post("/api/v1/faults/", f'"{"x" * 4_000_000}"', "application/json"),
        client.get("/api/v1/faults/", headers={"Accept": "text/xml"}),
    ]
    assert [(each.status_code, list(each.json())) for each in replies] == [(n, ["detail"]) for n in (404, 400, 406)]
    assert client.get("/api/v1/faults").status_code == 301


@pytest.mark.parametrize(
    ("path", "fields"),
    [
        ("dispatch/fault/add/", {"camera": "abc"}),
        ("dispatch/trafficweight/add/", {"camera": "\0"}),
        ("dispatch/camera/", {"action": "delete_selected", "_selected_action": "abc"}),
        ("auth/user/", {"action": "delete_selected", "_selected_action": "abc"}),
        ("dispatch/fault/?reported_at__year=1", None),
        (f"dispatch/plan/?date__year={10**20}", None),
    ],
)
def test_the_admin_takes_nonsense_calmly(day, client, login, path, fields):
    login("administrator")
    assert (client.post(f"/admin/{path}", fields) if fields else client.get(f"/admin/{path}")).status_code < 500
