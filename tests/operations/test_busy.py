"""Taps and alarms while something else writes."""

from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import psycopg
import pytest
import requests
from django.db import OperationalError, connection, transaction
from django.http import HttpResponse
from django.test import Client

from dispatch.api import alarms
from dispatch.database import execute
from dispatch.errors import Conflict
from dispatch.exchange import uploads
from dispatch.exchange.options import Options
from dispatch.exchange.staging import Staging
from dispatch.exchange.undo import undo_import
from dispatch.models import ApiToken, Fault, Region
from dispatch.web import failures
from dispatch.work.faults import close_fault, report_fault
from tests import make
from tests.exchange.helpers import counts, faults, load


@pytest.fixture
def meanwhile(transactional_db, monkeypatch):
    """Another connection does something once an import has decided all and staged its rows. It must not wait."""

    def arrange(work, times=1):
        update, left = Staging.update, [times]

        def elsewhere():
            try:
                work()
            finally:
                connection.close()

        def staged(*arguments):
            update(*arguments)
            if left[0] and not connection.in_atomic_block:
                left[0] -= 1
                ThreadPoolExecutor().submit(elsewhere).result(make.PATIENCE)

        monkeypatch.setattr(Staging, "update", staged)
        return left

    return arrange


def test_a_tap_during_an_import_does_not_wait_and_is_not_overwritten(meanwhile, plan):
    plan.region.faults.filter(camera__code="A").update(external_id="T1")
    meanwhile(lambda: make.tap(plan, "A", "fixed"))
    file = "ticket,camera,type,date,description\nT1,A,Lens,2026-12-15 05:00,Cracked\nT2,B,Pole,2026-12-15 04:00,Bent"
    assert counts(load(plan.region, "faults", file)) == (1, 1, 0, 0)
    assert faults(plan.region, "description", "outcome")[::5] == [("Cracked", "fixed"), ("Bent", "")]


def test_where_both_change_one_value_the_later_word_stays(meanwhile, day):
    day.faults.filter(camera__code="A").update(external_id="T1")
    meanwhile(lambda: close_fault(day.faults.get(external_id="T1"), "recovered"))
    load(day, "faults", "ticket,camera,type,date,finished_at\nT1,A,Lens,2026-12-15 05:00,2026-12-15 05:30")
    assert faults(day, "finished_at", "outcome")[0] == ("15 06:00", "recovered")


@pytest.mark.parametrize(
    "rival",
    [
        lambda day: load(day, "faults", "camera,type,date\nA,Pole,2026-12-15 04:00"),
        lambda day: report_fault(day.cameras.get(code="A"), "Pole", external_id="T2", reported_at=make.at("04:00")),
    ],
    ids=["the same file", "a report"],
)
def test_an_import_that_is_overtaken_starts_again_and_doubles_nothing(meanwhile, day, rival):
    meanwhile(lambda: rival(day))
    assert counts(load(day, "faults", "ticket,camera,type,date\nT2,A,Pole,2026-12-15 04:00")) == (0, 1, 0, 0)
    assert day.faults.count() == 6


def test_one_that_keeps_being_overtaken_gets_through_in_the_end(meanwhile, day):
    left = meanwhile(lambda: make.camera(day, uuid4().hex), times=10)
    assert (counts(load(day, "faults", "camera,type\nA,Pole")), left) == ((1, 0, 0, 0), [7])


def test_an_import_that_is_cancelled_at_the_last_moment_stores_nothing(meanwhile, day):
    upload = uploads.receive(day, "faults", "f.csv", b"camera,type\nA,Pole", None)
    uploads.revise(upload, Options(), None, confirmed=True)
    meanwhile(lambda: day.runs.update(state="cancelled"))
    make.work()
    assert (day.faults.count(), day.fault_types.count(), Fault.history.count()) == (5, 1, 5)


def test_confirming_twice_keeps_the_first_run(day):
    upload = uploads.receive(day, "faults", "f.csv", b"camera,type\nA,Pole", None)
    for _ in range(2):
        uploads.revise(upload, Options(), None, confirmed=True)
    assert list(day.runs.values_list("state", flat=True)) == ["queued", "cancelled"]


def test_an_undo_sees_a_change_made_since_it_read_the_rows(day, monkeypatch):
    load(day, "faults", "camera,type\nA,Pole")
    lock = Region.lock

    def after_a_change(region):
        monkeypatch.setattr(Region, "lock", lock)
        close_fault(day.faults.get(type__name="Pole"), "fixed")

    monkeypatch.setattr(Region, "lock", after_a_change)
    with pytest.raises(Conflict, match="changes to faults"):
        undo_import(day.uploads.get(), None)


@pytest.mark.processes
def test_a_busy_database_gives_503_and_the_site_still_reads(installation):
    plan = make.published(make.day(make.live_region()), make.ORDERS)
    user, tap = make.user(plan.region, "dispatcher"), {"kind": "fixed", "key": str(uuid4())}
    (browser := Client()).force_login(user)
    token, stop = {"Authorization": f"Bearer {ApiToken.issue(user, 'test')}"}, make.stop(plan, "A").pk
    login = {"cookies": {"sessionid": browser.cookies["sessionid"].value, "csrftoken": "0" * 32}}
    installation.environment["DISPATCH_BUSY_SECONDS"] = "0"
    url = installation.web()

    def send():
        return [
            requests.post(f"{url}/api/v1/stops/{stop}/taps/", json=tap, headers=token),
            requests.post(f"{url}/r/rio/stops/{stop}/tap", tap, headers={"X-CSRFToken": "0" * 32}, **login),
        ]

    with transaction.atomic():
        plan.region.lock()
        assert [(reply.status_code, reply.headers["Retry-After"]) for reply in send()] == [(503, "5")] * 2
        assert requests.get(f"{url}/r/rio/", **login).ok
    assert [reply.json()["state"] for reply in send()] == ["fixed"] * 2


def test_after_one_write_has_waited_in_vain_the_next_waits_briefly(db, rf, monkeypatch):
    def patience(request):
        return HttpResponse(
            str(execute("PRAGMA busy_timeout" if connection.vendor == "sqlite" else "SHOW lock_timeout")[0][0])
        )

    monkeypatch.setattr(failures, "RETRY_AFTER", make.PATIENCE)
    guard, busy = failures.Failures(patience), OperationalError()
    busy.__cause__, usual = psycopg.errors.LockNotAvailable(), guard(rf.post("/")).text
    assert guard.process_exception(rf.post("/api/"), busy).status_code == 503
    assert [guard(rf.post("/")).text.removesuffix("ms"), guard(rf.get("/")).text] == ["200", usual]
    assert usual.removesuffix("ms") != "200"


def test_uptime_kuma_is_not_turned_away_at_once_since_it_never_sends_again(day, client, login, monkeypatch):
    take, refusals = alarms.take_alarms, [psycopg.errors.LockNotAvailable()] * 3

    def busy_at_first(*arguments):
        if refusals:
            raise OperationalError from refusals.pop()
        return take(*arguments)

    monkeypatch.setattr(alarms, "take_alarms", busy_at_first)
    login("dispatcher")
    body = {"monitor": {"name": "A"}, "heartbeat": {"monitorID": 1, "status": 0, "time": "2026-12-15 08:59:00"}}
    assert client.post("/api/v1/alarms/uptime-kuma/", body, "application/json").status_code == 200
    assert day.alarms.count() == 1
