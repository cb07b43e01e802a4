"""The pages that set a region up."""

from datetime import time

import pytest
from django.contrib.auth.models import User

from dispatch.errors import Conflict
from dispatch.models import Region, Technician
from dispatch.operations.setup import progress
from dispatch.web.setup.pin import zone_city
from dispatch.work.staff import Login, enrol, give_login
from tests import make

ADD, TEAM, TERMS = "/r/rio/team/add/", "/r/rio/team/", "/r/rio/terms/"
LOGIN = {"username": "van9", "password": "orange-ladder-42"}
VAN = {
    "name": "Van 9",
    "position": "-22.9, -43.2",
    "shift_start": "08:00",
    "shift_end": "17:00",
    "break_minutes": "60",
    "break_earliest": "11:30",
    "break_latest": "13:30",
}
FINES = {"company_share": "7", "fine_value": "195.23", "fines_per_vehicle": "0.001"}


@pytest.fixture
def administrator(client, login):
    login("administrator")
    return client


def resubmit(client, url, **changes):
    """Sends the form back as it is shown, but for the changes."""
    shown = {field.name: field.value() for field in client.get(url).context["form"]}
    sent = {name: value for name, value in shown.items() if value is not None and value is not False}
    return client.post(url, sent | changes)


@pytest.mark.parametrize(
    ("country", "chosen", "currency"), [("BR", "", "BRL"), ("NA", "", "NAD"), ("BR", "USD", "USD"), ("", "", "")]
)
def test_the_currency_follows_the_country_unless_one_is_chosen(admin_client, country, chosen, currency):
    admin_client.post("/new-region/", {"name": "Santos", "time_zone": "UTC", "country": country, "currency": chosen})
    assert Region.objects.get(slug="santos").currency == currency


def test_a_new_region_has_fault_types_in_its_makers_language_that_need_no_skill(admin_client, region):
    admin_client.post("/language/", {"language": "pt-br"})
    admin_client.post("/new-region/", {"name": "Rio!", "time_zone": "UTC"})
    types = Region.objects.get(slug="rio-2").fault_types
    assert types.get(name="Lente suja").repair_minutes == 15
    assert not types.exclude(skills=None).exists()
    assert not region.fault_types.exists()


def test_one_form_makes_a_technician_with_skills_and_a_login(administrator, region):
    region.skills.create(name="optics")
    administrator.post(ADD, VAN | LOGIN | {"new_skills": "Optics, welding; Welding"})
    van = region.technicians.get()
    assert (van.position, van.break_minutes) == ((-22.9, -43.2), 60)
    assert sorted(map(str, van.skills.all())) == ["optics 1", "welding 1"]
    assert van.user.check_password(LOGIN["password"])
    assert list(van.user.memberships.values_list("region", "role")) == [(region.pk, "technician")]


@pytest.mark.parametrize("text", ["-22.9,-43.2", "(-22.9, -43.2)", "-22,9; -43,2", "-22,9, -43,2", "\u221222.9 -43.2"])
def test_a_position_is_read_as_maps_and_people_write_it(administrator, region, text):
    administrator.post(ADD, VAN | {"position": text})
    assert (region.technicians.get().position, region.technicians.get().user) == ((-22.9, -43.2), None)


@pytest.mark.parametrize(
    "slip",
    [
        *({"position": text} for text in ("", "-22,9", "0, 0", "91, 10", "nan, nan", "Centro")),
        *({"password": text} for text in ("", "short", "password123")),
        *({"username": text} for text in ("", "van 9", "RIO-administrator")),
        {"name": "Van 1"},
        {"shift_end": "08:00"},
        {"break_latest": "18:00"},
        {"new_skills": "x" * 51},
    ],
    ids=str,
)
def test_a_slip_saves_nothing(administrator, region, slip):
    make.technician(region)
    assert "Nothing was saved." in administrator.post(ADD, VAN | LOGIN | {"new_skills": "optics"} | slip).text
    assert (region.technicians.count(), User.objects.count(), region.skills.count()) == (1, 1, 0)


def test_a_username_taken_meanwhile_undoes_the_technician_and_leaves_its_owner_alone(region):
    owner = make.user(make.region("other"), "viewer", "van9")
    with pytest.raises(Conflict):
        enrol(Technician(region=region, name="Van 9", latitude=1, longitude=1), ["optics"], Login(**LOGIN))
    assert (region.technicians.count(), region.skills.count(), region.memberships.count()) == (0, 0, 0)
    assert User.objects.get().password == owner.password


def test_a_second_login_does_not_replace_the_first(region):
    van, owner = make.technician(region), make.user(region, "technician")
    with pytest.raises(Conflict):
        give_login(van, Login(**LOGIN))
    assert User.objects.get() == region.technicians.get().user == owner


def test_an_edit_keeps_what_the_form_does_not_show(administrator, region):
    hidden = {"overtime_minutes": 45, "end_latitude": -22.1, "end_longitude": -43.1, "active": False}
    van = make.technician(region, latitude=-22.123456789, longitude=0.00001, working_days="135", **hidden)
    make.user(region, "technician")
    van.skills.create(skill=region.skills.create(name="optics"), level=3)
    before = region.technicians.values().get()
    resubmit(administrator, f"{TEAM}{van.pk}/", shift_end="18:00")
    assert region.technicians.values().get() == before | {"shift_end": time(18)}
    assert van.skills.get().level == 3
    resubmit(administrator, f"{TEAM}{van.pk}/", held=[])
    assert not van.skills.exists()


def test_with_nothing_on_it_the_map_opens_on_the_time_zones_city():
    assert zone_city("America/Sao_Paulo") == pytest.approx((-23.53, -46.62), abs=0.01)
    assert zone_city("UTC") is None


def test_logins_for_an_imported_technician_and_for_the_office(administrator, region):
    van, stranger = make.technician(region), make.technician(make.region("other"))
    for whose, name in ((van.pk, "van"), ("dispatcher", "desk"), (stranger.pk, "stranger"), (van.pk, "again")):
        administrator.post(TEAM, LOGIN | {"whose": whose, "username": name})
    roles = dict(region.memberships.values_list("user__username", "role"))
    assert roles == {"rio-administrator": "administrator", "van": "technician", "desk": "dispatcher"}
    assert region.technicians.get().user.username == "van"


def test_first_terms_replace_the_placeholders_and_later_ones_keep_the_past(administrator, region):
    resubmit(administrator, TERMS, **FINES, terms_from="2026-12-01")
    region.refresh_from_db()
    assert (region.company_share, region.assumed_terms, region.earlier_values.count()) == (0.07, [], 0)
    assert "No term was changed" in resubmit(administrator, TERMS, terms_from="2026-12-01").text
    resubmit(administrator, TERMS, fine_value="200", terms_from="2026-12-01")
    earlier = region.earlier_values.get()
    assert (earlier.name, earlier.value, str(region.date_at(earlier.until))) == ("fine_value", 195.23, "2026-12-01")


def test_terms_that_are_still_assumed_are_named(administrator):
    assert resubmit(administrator, TERMS, company_share="7").url == TERMS
    assert "Still assumed: fines per vehicle, value of a fine." in administrator.get(TERMS).text


def test_a_setting_that_the_terms_do_not_show_is_explained(administrator):
    Region.objects.update(travel="google")
    assert "DISPATCH_GOOGLE_KEY" in resubmit(administrator, TERMS, **FINES).text


def test_the_checklist_stays_until_the_terms_and_the_logins_are_done(plan, administrator, region):
    assert "2 steps left" in administrator.get("/r/rio/faults/").text
    resubmit(administrator, TERMS, fee_per_lane_month="900")
    make.user(region, "technician", "first")
    assert "1 step left" in administrator.get("/r/rio/faults/").text
    make.user(region, "technician", "second")
    page = administrator.get("/r/rio/faults/").text
    assert "step left" not in page
    assert all(f'href="{url}"' in page for url in ("/r/rio/start/", TEAM, TERMS))


@pytest.mark.parametrize(("role", "invented"), [("dispatcher", False), ("administrator", True)])
def test_it_nags_no_dispatcher_and_no_demo(client, login, role, invented):
    login(role)
    Region.objects.update(invented=invented)
    assert "steps left" not in client.get("/r/rio/faults/").text


def test_it_keeps_nobody_from_the_board(administrator):
    assert administrator.get("/r/rio/").url == "/r/rio/start/"
    assert administrator.get("/r/rio/?day=").url == "/r/rio/day/2026-12-15/"


def test_it_costs_two_queries(day, django_assert_max_num_queries):
    with django_assert_max_num_queries(2):
        assert progress(day).next_step == "plan"


def test_the_login_page_names_createsuperuser_only_while_nobody_can_log_in(client, region):
    assert "createsuperuser" in client.get("/login/").text
    make.user(region, "technician")
    assert "createsuperuser" not in client.get("/login/").text


def test_swapped_coordinates_and_a_name_in_other_capitals_are_refused(day, client, administrator):
    assert "km from the nearest camera" in client.post(ADD, VAN | {"position": "-43.2, -22.9"}).text
    assert "already has a technician" in client.post(ADD, VAN | {"name": "VAN 1"}).text
    assert day.technicians.count() == 2


@pytest.mark.parametrize(("zone", "is_told"), [("America/Sao_Paulo", True), ("Europe/Lisbon", False), ("UTC", False)])
def test_a_time_zone_of_another_country_is_pointed_out(admin_client, zone, is_told):
    page = admin_client.post("/new-region/", {"name": "Lisboa", "country": "PT", "time_zone": zone}, follow=True).text
    assert ("is in another country" in page) == is_told
