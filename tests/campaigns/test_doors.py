"""The pages and the API."""

from io import BytesIO

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from dispatch.campaigns.tasks import replace_tasks
from tests import make
from tests.campaigns.conftest import SITE, WEDNESDAY, accepted, bookings, drafted


def file(text=SITE):
    return SimpleUploadedFile("tasks.csv", text.encode())


def test_the_api_from_a_sheet_to_ticks(company, client, login):
    def post(path, expected=200, **body):
        reply = client.post(f"{url}{path}/", body, "application/json")
        assert reply.status_code == expected, reply.text
        return reply.json()

    login("dispatcher")
    bad = client.post("/api/v1/campaigns/", {"name": "Site", "file": file("code,minutes\na,x")})
    assert (bad.status_code, bad.json()["detail"]) == (400, "Row 2: minutes: “x” is not a number")
    made = client.post("/api/v1/campaigns/", {"name": "Site", "file": file()}).json()
    assert made["tasks"][0]["needs"] == [{"skill": "civil", "level": 1, "count": 2}]
    assert client.post("/api/v1/campaigns/", {"name": "Site", "file": file()}).status_code == 409
    url, people = f"/api/v1/campaigns/{made['id']}/", list(company.technicians.values_list("pk", flat=True))
    assert "pole needs 2" in post("plan", 400, technicians=people[:1])["detail"]
    assert "technicians" in post("plan", 400, technicians=[0])
    post("plan", 202, technicians=people, budget=200)
    make.work()
    draft = client.get(url).json()["draft"]
    assert (draft["outsourced"], draft["ends_at"]) == (["test"], "2026-12-17T13:00:00-03:00")
    assert draft["teams"][0]["technicians"] == ["Van 1", "Van 2"]
    assert post("accept", plan=draft["id"])["accepted"]["id"] == draft["id"]
    assert post("tick", tasks=["test"])["tasks"][2]["paid"] == 200
    assert "3 as before" in client.post(f"{url}sheet/", {"file": file()}).json()["notes"][0]
    assert post("withdraw")["accepted"] is None
    assert (client.delete(url).status_code, company.campaigns.count()) == (204, 0)


def test_the_page_keeps_what_was_chosen_when_it_refuses_in_the_users_language(campaign, client, login):
    login("dispatcher")
    client.post("/language/", {"language": "pt-br"})
    chosen = {"technicians": campaign.region.technicians.first().pk, "first_day": "2027-01-05", "budget": "12.5"}
    page = client.post(f"/r/rio/campaigns/{campaign.pk}/", chosen).text
    assert all(text in page for text in ("pole precisa de 2", 'value="2027-01-05"', 'value="12.5"'))


def test_the_board_the_week_and_the_phone_name_the_campaign(campaign, client, login, clock):
    accepted(campaign)
    clock("07:00", WEDNESDAY)
    login("viewer")
    client.post("/r/rio/week/")
    make.work()
    assert "Campaign: Site" in client.get("/r/rio/week/").text
    assert f"/r/rio/campaigns/{campaign.pk}/" in client.get(f"/r/rio/day/{WEDNESDAY}/").text
    login("technician")
    phone = client.get("/r/rio/route/").text
    assert all(text in phone for text in ("Van 1 + Van 2", "Raise the pole", "08:00–16:00"))


def test_the_workbook_has_the_plan_on_show(campaign, client, login):
    accepted(campaign, budget=200)
    drafted(campaign, outsourced=False)
    login("viewer")
    draft, in_force = (
        openpyxl.load_workbook(BytesIO(client.get(f"/r/rio/campaigns/{campaign.pk}/export.xlsx{query}").content))
        for query in ("", "?accepted")
    )
    assert [row[1:3] for row in draft["Teams"].values][1:3] == [("Van 1 + Van 2", "pole"), ("Van 2", "cable")]
    assert (draft["To outsource"].max_row, list(in_force["To outsource"].values)[1][:3]) == (
        1,
        ("test", "Test it", 200),
    )


def test_a_viewer_gets_no_buttons(campaign, client, login):
    draft = drafted(campaign)
    login("viewer")
    assert 'name="action"' not in client.get(url := f"/r/rio/campaigns/{campaign.pk}/").text
    assert client.post(f"{url}change", {"action": "accept", "plan": draft.pk}).status_code == 403
    assert bookings(campaign) == []


def test_the_pages_queries_do_not_grow_with_its_tasks(campaign, client, login):
    login("dispatcher")
    counts = []
    for size in (2, 14):
        replace_tasks(campaign, ("code,minutes\n" + "".join(f"t{n},400\n" for n in range(size))).encode(), True)
        accepted(campaign)
        with CaptureQueriesContext(connection) as queries:
            client.get(f"/r/rio/campaigns/{campaign.pk}/")
        counts.append(len(queries))
    assert counts[0] == counts[1]
