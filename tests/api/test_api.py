from uuid import uuid4

import pytest
from rest_framework.test import APIClient

from dispatch.models import ApiToken, Run
from tests import make


@pytest.fixture
def api(day):
    secret = ApiToken.issue(make.user(day, "administrator"), "tests")
    client = APIClient(headers={"Authorization": f"Bearer {secret}"})

    def call(method, path, expected=200, **body):
        response = getattr(client, method)(f"/api/v1/{path}", body)
        assert response.status_code == expected, response.text
        return response.data

    return call


def test_a_day_from_run_to_repair(api, day):
    run = api("post", "runs/", 202, time_limit=0.05, prove=True)
    assert api("get", f"runs/{run['id']}/")["state"] == "queued"
    make.work()
    run = api("get", f"runs/{run['id']}/")
    plan = api("get", f"plans/{run['plan']}/")
    assert (plan["cost"], plan["gap"], plan["routes"][0]["stops"][0]["arrival"]) == (
        pytest.approx(270),
        0,
        "2026-12-15T08:10:00-03:00",
    )

    routes = [{"technician": "Van 1", "cameras": ["C", "B", "A"]}, {"technician": "Van 2", "cameras": ["D", "E"]}]
    assert api("get", f"plans/{plan['id']}/compare/")["against"] == "nearest-first"
    manual = api("post", "plans/", 201, routes=routes)
    assert api("get", f"plans/{manual['id']}/compare/")["saving"] == pytest.approx(60)

    api("post", f"plans/{plan['id']}/publish/")
    api("post", f"plans/{manual['id']}/publish/", 409)
    stop, key = api("get", "stops/")["results"][0], uuid4()
    assert [api("post", f"stops/{stop['id']}/taps/", kind="fixed", key=key)["state"] for _ in "12"] == ["fixed"] * 2
    assert api("get", "faults/", open=True)["count"] == 4


def test_a_run_can_be_cancelled(api):
    assert api("post", f"runs/{api('post', 'runs/', 202)['id']}/cancel/")["state"] == "cancelled"
    make.work()
    assert Run.objects.get().plan is None


def test_reporting_and_recovering_are_idempotent_on_the_senders_id(api, day):
    report = {"camera": "a", "type": "No signal", "external_id": "m-7", "reported_at": "2026-12-15T05:30"}
    first, again = api("post", "faults/", 201, **report), api("post", "faults/", 200, **report)
    assert (first, first["reported_at"]) == (again, "2026-12-15T05:30:00-03:00")
    for at in ("2026-12-15T05:45", "2026-12-15T05:55"):
        (closed,) = api("post", "faults/recover/", external_id="m-7", at=at)
        assert (closed["outcome"], closed["finished_at"]) == ("recovered", "2026-12-15T05:45:00-03:00")
    assert api("post", "faults/", 200, **report)["outcome"] == "recovered"
    assert [len(api("post", "faults/recover/", camera="B")) for _ in "12"] == [1, 0]


def test_bad_input_names_its_field(api, day):
    assert "no camera Z" in api("post", "faults/", 400, camera="Z", type="Lens")["camera"][0]
    assert "latitude" in api("post", "cameras/", 400, code="N", latitude=95, longitude=0)
    assert "already exists" in str(api("post", "cameras/", 400, code="A", latitude=1, longitude=1))
    assert "region" in api("post", "cameras/", 400, region=make.region("other").slug, code="N", latitude=1, longitude=1)
    assert "camera" in api(
        "post", "traffic/", 400, camera=make.camera(make.region("third"), "T").pk, hour=1, vehicles=1
    )
    assert "Q" in api("post", "plans/", 400, routes=[{"technician": "Van 1", "cameras": ["Q"]}])["detail"]


def test_registers_can_be_changed_filtered_and_paged(api, day):
    made = api("post", "cameras/", 201, code="N", name="Main St", latitude=-23, longitude=-43)
    api("patch", f"cameras/{made['id']}/", daily_traffic=500)
    api("post", "traffic/", 201, camera=made["id"], hour=8, vehicles=40)
    api("patch", f"faults/{day.faults.first().pk}/", pinned_to="Van 2")
    assert [camera["daily_traffic"] for camera in api("get", "cameras/", search="main")["results"]] == [500]
    assert len(api("get", "cameras/", page_size=4, page=2)["results"]) == 2
    assert day.faults.first().history.first().history_user.username == "rio-administrator"
    api("delete", f"cameras/{made['id']}/", 204)
    assert api("get", "traffic/", camera="N")["count"] == 0


def test_a_token_is_shown_once_and_can_be_revoked(region, client, login):
    login("viewer")
    secret = client.post("/account/", {"name": "monitor"}).context["secret"]
    outsider = APIClient(headers={"Authorization": f"Token {secret}"})
    assert (outsider.get("/api/v1/cameras/").status_code, secret in client.get("/account/").text) == (200, False)
    client.post(f"/account/tokens/{ApiToken.objects.get().pk}/revoke")
    assert outsider.get("/api/v1/cameras/").status_code == 401


def test_a_contract_from_its_terms_to_a_closed_month(api, day):
    day.cameras.exclude(code="A").update(in_service_from=make.TUESDAY)
    api("patch", f"cameras/{day.cameras.get(code='A').pk}/", lanes=2, daily_fines=12)
    api("patch", "regions/rio/", fee_per_lane_month=3600)
    api("patch", "regions/rio/", fee_per_lane_month=9000, terms_from="2026-12-01")
    assert [each["value"] for each in api("get", "earlier-terms/")["results"]] == [3600]
    api("post", "fault-types/", 201, name="Loop", lanes_down=1, repair_deadline_hours=9, deadline_in_working_hours=True)
    api("post", "holidays/", 201, date="2026-11-04")
    fault = api("post", "faults/", 201, camera="A", type="Loop", reported_at="2026-11-03T12:00")
    api("post", f"faults/{fault['id']}/close/", outcome="fixed", at="2026-11-05T12:00")
    assert "camera" in api("post", "excuses/", 400, camera="Z", begins_at="2026-11-04T00:00", reason="Rain")
    api("post", "excuses/", 201, camera="A", begins_at="2026-11-04T00:00", ends_at="2026-11-04T08:00", reason="Rain")
    (line,) = api("get", "regions/rio/statement/?month=2026-11")["cameras"]
    assert (line["payable"], line["deadlines_missed"], line["faults"][0]["due"][:16]) == (7000, 0, "2026-11-05T12:00")
    assert api("post", "regions/rio/close/", month="2026-11")["closed"]
    api("post", "regions/rio/close/", 400, month="2026-12")


def test_a_days_hours_a_fault_given_to_a_van_and_its_visits(api, plan, clock):
    van, new = plan.region.technicians.first(), make.broken(plan.region, "N", -3)
    api("post", f"technicians/{van.pk}/hours/", 400, date="2026-12-15", start="10:00", end="09:00")
    api("post", f"technicians/{van.pk}/hours/", 204, date="2026-12-15", start="09:00")
    one, other = api("post", f"plans/{plan.pk}/give/", fault=new.pk)["routes"]
    assert (one["stops"][0]["arrival"][11:16], [stop["camera"] for stop in other["stops"]]) == ("09:10", list("DEN"))
    clock("09:30")
    make.tap(plan, "A", "failed", reason="access", note="Gate locked")
    (visit,) = api("get", f"faults/{plan.region.faults.get(camera__code='A').pk}/visits/")
    assert (visit["technician"], visit["state"], visit["taps"][0]["note"]) == ("Van 1", "failed", "Gate locked")
