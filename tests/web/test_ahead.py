"""The pages and the API of the week, planned work, verifications and shifts."""

from datetime import date, time, timedelta

import pytest

from dispatch.models import Run
from tests import make

TODAY, BOARD = make.TUESDAY, "/r/rio/day/2026-12-15/"
ROUTINE = {"name": "Cleaning", "every_days": 14, "minutes": 10, "first_due": "2026-12-18", "active": "on"}


def said(response):
    return " ".join(map(str, response.context["messages"]))


def checklist(*texts):
    items = {f"form-{number}-text": text for number, text in enumerate(texts)}
    return items | {"form-TOTAL_FORMS": len(texts), "form-INITIAL_FORMS": 0}


def test_the_week_asks_for_a_plan_only_when_it_has_none_or_an_old_one_of_another_day(day, client, login, clock):
    login("viewer")
    assert client.get("/r/rio/week/").context["asks"]
    client.post("/r/rio/week/")
    assert not client.get("/r/rio/week/").context["asks"]
    make.work()
    assert "There is no backlog" in client.get("/r/rio/week/").text
    make.broken(day, "New")
    page = client.get("/r/rio/week/")
    assert ("Things have changed since." in page.text, page.context["asks"]) == (True, False)
    clock("06:11")
    assert client.get("/r/rio/week/").context["asks"]


def test_a_routine_names_its_unknown_cameras_and_stores_nothing_until_all_is_right(day, client, login):
    login("administrator")
    url = "/r/rio/planned-work/add/"
    assert "There is no camera X, Y." in client.post(url, ROUTINE | checklist() | {"codes": "a, X\nY"}).text
    assert "is in the checklist twice" in client.post(url, ROUTINE | checklist("Lens", " Lens")).text
    assert not day.routines.exists()
    client.post(url, ROUTINE | checklist("Lens", "", "Door") | {"codes": "a; b"})
    routine = day.routines.get()
    assert (routine.everywhere, routine.codes, routine.checklist.count()) == (False, ["A", "B"], 2)
    assert "already has a recurring task" in client.post(url, ROUTINE | checklist()).text


def test_a_dispatcher_records_and_puts_off_a_task_and_stays_on_their_page(day, client, login):
    login("dispatcher")
    url = f"/r/rio/planned-work/{make.routine(day).pk}/cameras/{day.cameras.first().pk}"
    page = client.post(url, {"action": "put_off", "day": "2026-12-20", "next": "/r/rio/planned-work/?q=A"}, follow=True)
    assert (page.redirect_chain[0][0], "Put off until Dec 20" in page.text) == ("/r/rio/planned-work/?q=A", True)
    assert client.post(url, {"action": "done", "next": "//example.com/"}).url == "/r/rio/planned-work/"
    assert "still to come" in said(client.post(url, {"action": "done", "day": "2026-12-16"}, follow=True))
    assert day.routines.get().completions.get().date == TODAY


def test_the_board_warns_ahead_of_a_verification_until_its_certificate_is_entered(plan, client, login):
    login("dispatcher")
    cameras = plan.region.cameras
    cameras.filter(code="A").update(verified_until=TODAY + timedelta(31))
    assert 'id="verifications"' not in client.get(BOARD).text
    cameras.filter(code="B").update(verified_until=TODAY + timedelta(30))
    cameras.filter(code="C").update(verified_until=TODAY - timedelta(1))
    page = client.get(BOARD).text
    assert ("1 verification has lapsed." in page, "B is verified only until Jan 14, 2027." in page) == (True, True)
    assert [row[0].code for row in client.get("/r/rio/verifications/").context["rows"]] == ["C", "B"]
    for code in "BC":
        client.post(f"/r/rio/cameras/{cameras.get(code=code).pk}/certificate", {"valid_until": "2027-12-14"})
    assert 'id="verifications"' not in client.get(BOARD).text


def test_tasks_show_on_the_map_in_exports_and_in_reports(day, client, login):
    login("viewer")
    make.routine(day, cameras=["C"], first_due=TODAY)
    plan = make.published(day, make.ORDERS)
    kinds = [each["properties"]["kind"] for each in client.get(f"{BOARD}features?v=1").json()["features"]]
    assert kinds.count("task") == 1
    assert client.get(f"/r/rio/plans/{plan.pk}/export.gpx").text.count("<name>C</name>") == 2
    assert client.get(f"/r/rio/plans/{plan.pk}/export.csv").text.count(",C,") == 2
    make.tap(plan, "C (Inspection)", "fixed")
    assert "Inspection,1,0,1" in client.get("/r/rio/reports/planned-work.csv").text
    assert "Inspection" in client.get("/r/rio/statement/sheet/?month=2026-12").text
    assert client.get("/r/rio/reports/technicians/").context["shown"]["figure"].rows[0][1:3] == [1, 0]


def test_a_roster_is_applied_with_one_click_and_can_be_gone_back_on(day, client, login):
    login("administrator")
    client.post("/r/rio/shifts/", {"earliest": "06:00", "latest": "21:00", "seed": 1, "rate": 1})
    make.work()
    choice = {"run": Run.objects.get().pk, "roster": 1, "since": TODAY}
    assert "The roster holds from" in said(client.post("/r/rio/shifts/apply", choice, follow=True))
    assert sorted(day.technicians.values_list("shift_start", flat=True)) == [time(6), time(12)]
    client.post("/r/rio/shifts/apply", choice | {"roster": 0})
    day.refresh_from_db()
    assert (set(day.technicians.values_list("shift_start", flat=True)), day.planning_time) == ({time(8)}, time(6, 30))


class TestTheApi:
    @pytest.fixture
    def api(self, day, client, login):
        login("administrator")

        def call(method, path, expected=200, **body):
            response = getattr(client, method)(f"/api/v1/{path}", body or None, content_type="application/json")
            assert response.status_code == expected, response.text
            return response.content and response.json()

        return call

    def test_a_routine_from_its_making_to_a_failed_item(self, api, day):
        given = {
            "name": "Inspection",
            "first_due": "2026-12-16",
            "checklist": [{"text": "Glass", "fault_type": "Lens"}],
        }
        assert "“Z” is not known" in api("post", "routines/", 400, **given, cameras=["C", "Z"])["cameras"][0]
        routine = api("post", "routines/", 201, **given, cameras=["C"])
        assert api("patch", f"routines/{routine['id']}/", minutes=15) == routine | {"minutes": 15}
        make.published(day, make.ORDERS)
        (stop,) = (stop for stop in api("get", "stops/")["results"] if stop["routine"])
        api("post", f"stops/{stop['id']}/taps/", kind="fixed", failed_items=["Glass"])
        (done,) = api("get", "completions/")["results"]
        assert (done["technician"], done["faults"]) == ("Van 1", [day.faults.latest("pk").pk])
        assert api("get", f"routines/{routine['id']}/tasks/")["results"][0]["due"] == "2027-03-15"
        assert "recorded by a tap" in str(api("delete", f"completions/{done['id']}/", 400))

    def test_a_certificate_is_local_time_and_a_recovery_does_not_end_the_wait(self, api, day, clock):
        api("patch", f"fault-types/{day.fault_types.get().pk}/", needs_verification=True)
        api("post", f"faults/{day.faults.get(camera__code='A').pk}/close/")
        assert api("post", "faults/recover/", camera="A") == []
        assert "ends with a certificate" in str(api("post", f"faults/{day.faults.latest('pk').pk}/close/", 400))
        clock("09:00")
        api("post", "certificates/", 201, camera="A", valid_until="2027-12-14", verified_at="2026-12-15T08:00")
        api("post", "certificates/", 400, camera="A", valid_until="2027-12-14", verified_at="0001-01-01T00:00")
        waited = api("get", "faults/?camera=A")["results"][0]
        assert (waited["outcome"], waited["finished_at"]) == ("verified", "2026-12-15T08:00:00-03:00")
        assert day.cameras.get(code="A").verified_until == date(2027, 12, 14)

    def test_the_week_and_advice_are_runs_with_findings(self, api, day):
        week, advice = api("post", "weeks/", 202, region="rio"), api("post", "shift-advice/", 202, rate=1)
        make.work()
        assert len(api("get", f"weeks/{week['id']}/")["findings"]["faults"]) == 5
        api("post", f"shift-advice/{advice['id']}/apply/", 400, roster=9, since="2026-12-21")
        api("post", f"shift-advice/{advice['id']}/apply/", 204, roster=1, since="2026-12-21")
        assert api("get", "regions/rio/")["next_roster"]["since"] == "2026-12-21"
