import re
from unittest import mock

import pytest
from django.contrib.auth.models import User
from django.core import mail
from django.core.cache import cache
from django.core.management import call_command
from django.test import Client

from dispatch.models import ApiToken
from tests import make

NEW = "a new long one"
FIELDS = {"new_password1": NEW, "new_password2": NEW}


@pytest.fixture
def van(day):
    """Locked out, and with a token."""
    user = make.user(day, "technician", "van")
    user.secret = ApiToken.issue(user, "Tracker")
    assert [logs_in("wrong") for _ in range(5)] + [logs_in(make.PASSWORD)] == [False] * 6
    return user


def logs_in(password):
    return Client().post("/login/", {"username": "van", "password": password}).status_code == 302


def regions_of(user):
    reply = Client().get("/api/v1/regions/", headers={"Authorization": f"Bearer {user.secret}"})
    return [region["slug"] for region in reply.json()["results"]] if reply.status_code == 200 else reply.status_code


def link_in(text):
    return re.search(r"http://testserver(/login/reset/[\w/-]+)", text)[1]


def follow(text):
    link = link_in(text)
    (browser := Client()).post(browser.get(link).url, FIELDS)
    assert "has been used" in Client().get(link).text


def in_the_admin(van, client):
    client.post(f"/admin/auth/user/{van.pk}/password/", {"password1": NEW, "password2": NEW})


def on_the_server(van, client):
    with mock.patch("getpass.getpass", return_value=NEW):
        call_command("changepassword", "van")


def by_an_administrators_link(van, client):
    follow(client.post(f"/r/rio/team/logins/{van.pk}/", {"action": "link"}).text)


def by_mail(van, client):
    cache.clear()
    pages = [Client().post("/login/forgot/", {"email": f"{name}@example.com"}) for name in ("van", "VAN", "nobody")]
    [letter] = mail.outbox
    assert {page.url for page in pages} == {"/login/"}
    follow(letter.body)


@pytest.mark.parametrize("reset", [in_the_admin, on_the_server, by_an_administrators_link, by_mail])
def test_a_reset_lifts_the_lock_and_revokes_the_tokens(van, client, login, settings, reset):
    settings.SENDS_MAIL = True
    login("administrator")
    assert regions_of(van) == ["rio"]
    reset(van, client)
    assert (logs_in(NEW), regions_of(van)) == (True, 401)


def test_with_no_mail_server_the_page_says_whom_to_ask(van, client):
    page = client.post("/login/forgot/", {"email": "van@example.com"}).text
    assert ("Your administrator" in page, "Send me" in page, mail.outbox) == (True, False, [])


@pytest.mark.parametrize("path", ["/account/password/", "/admin/password_change/"])
@pytest.mark.parametrize(("choice", "regions"), [({}, ["rio"]), ({"revoking": "on"}, 401)])
def test_changing_ones_own_password_keeps_the_tokens_unless_asked(region, client, login, path, choice, regions):
    user = login("administrator")
    user.secret = ApiToken.issue(user, "Alarms")
    assert "Change password" in client.post(path, FIELDS | choice | {"old_password": make.PASSWORD}, follow=True).text
    assert (User.objects.get().check_password(NEW), regions_of(user)) == (True, regions)


def test_changing_ones_address_takes_the_password(region, client, login):
    login("viewer")
    for password, address in (("wrong", "viewer@example.com"), (make.PASSWORD, "new@example.com")):
        client.post("/account/email/", {"email": "new@example.com", "password": password})
        assert User.objects.get().email == address


def test_an_administrator_unlocks_a_login(van, client, login):
    login("administrator")
    page = f"/r/rio/team/logins/{van.pk}/"
    assert "It is locked" in client.get(page).text
    assert "It is locked" not in client.post(page, {"action": "unlock"}).text
    assert logs_in(make.PASSWORD)


@pytest.mark.parametrize("door", ["page", "admin", "api"])
@pytest.mark.parametrize("is_shared", [False, True])
def test_an_administrator_revokes_the_tokens_of_those_who_are_wholly_theirs(van, client, login, door, is_shared):
    login("administrator")
    token, membership = van.tokens.get().pk, van.memberships.get().pk
    if is_shared:
        van.memberships.create(region=make.region("other"), role="viewer")
    page = f"/r/rio/team/logins/{van.pk}/"
    assert "Tracker" in client.get(page).text
    assert client.get("/api/v1/members/").json()["results"][0]["tokens"][0]["name"] == "Tracker"
    if door == "api":
        client.delete(f"/api/v1/members/{membership}/tokens/{token}/")
    elif door == "admin":
        client.post("/admin/dispatch/apitoken/", {"action": "revoke_tokens", "_selected_action": token})
    else:
        client.post(page, {"action": "revoke", "token": token})
    assert regions_of(van) == (["other", "rio"] if is_shared else 401)
    assert (client.post(page, {"action": "link"}).status_code == 403) == is_shared


def test_an_administrator_removes_from_their_region_someone_who_is_also_in_another(van, day, client, login):
    own = login("administrator").memberships.get()
    van.memberships.create(region=make.region("other"), role="viewer")
    client.post(f"/r/rio/team/logins/{van.pk}/", {"action": "remove"})
    assert (regions_of(van), day.technicians.exclude(user=None).count()) == (["other"], 0)
    assert client.delete(f"/api/v1/members/{van.memberships.get().pk}/").status_code == 404
    assert "yourself" in client.delete(f"/api/v1/members/{own.pk}/").json()["detail"]


def test_a_technician_reads_no_money_through_the_api_except_where_they_have_another_role(plan, client, login):
    login("technician").memberships.create(region=make.region("other"), role="viewer")
    other, own = client.get("/api/v1/regions/").json()["results"]
    assert ("fine_value" in other, client.get("/api/v1/regions/rio/").json()) == (True, own)
    assert [name for name in own if re.search("fine|fee|penalty|share|deadline|multiplier", name)] == []
    stop = client.get("/api/v1/stops/").json()["results"][0]
    assert ("cost" in stop, "finish" in stop, client.get(f"/api/v1/stops/{stop['id']}/").json()) == (False, True, stop)
    login("viewer")
    assert client.get(f"/api/v1/stops/{stop['id']}/").json().keys() - stop.keys() == {"cost"}


@pytest.mark.parametrize("path", ["/r/rio/team/logins/readmit", "/api/v1/members/"])
def test_whoever_was_removed_can_be_let_back_in_and_nobody_else(van, day, client, login, path):
    login("administrator")
    make.user(make.region("other"), "viewer", "stranger")
    client.post(f"/r/rio/team/logins/{van.pk}/", {"action": "remove"})
    assert "Let back in" in client.get("/r/rio/team/").text
    for name in ("stranger", "van", "van"):
        client.post(path, {"user": name}, **({"content_type": "application/json"} if "api" in path else {}))
    assert (day.memberships.count(), van.memberships.get().role, van.technicians.count()) == (2, "technician", 1)


def test_a_link_dies_when_the_login_gains_powers(van, client, login):
    login("administrator")
    link = link_in(client.post(f"/r/rio/team/logins/{van.pk}/", {"action": "link"}).text)
    van.memberships.create(region=make.region("other"), role="administrator")
    assert "has been used" in Client().get(link).text


def test_a_technicians_login_that_no_longer_works_is_shown_so(van, client, login):
    login("administrator")
    assert "Cannot open its route" not in client.get("/r/rio/team/").text
    User.objects.filter(pk=van.pk).update(is_active=False)
    assert "Cannot open its route" in client.get("/r/rio/team/").text
    page = client.get(f"/r/rio/team/logins/{van.pk}/").text
    assert ("It is not active" in page, "Make a link" in page) == (True, False)
