from datetime import date, timedelta

import pytest
from django.core import mail

from dispatch.models import Plan, Preference, Run
from dispatch.operations import health, runner
from dispatch.operations.schedule import tick
from dispatch.planning.runs import cancel, request_plan
from tests import make
from tests.make import TUESDAY


def ticked():
    tick()
    make.work()
    return list(Plan.objects.values_list("date", "state", "why"))


@pytest.fixture
def failing(monkeypatch):
    monkeypatch.setitem(runner.WORK, Run.Kind.OPTIMIZE, lambda *_: 1 / 0)


def test_the_plan_is_made_at_the_local_planning_time_once(day, clock):
    clock("06:29")
    assert ticked() == []
    for now in ("06:30", "06:31", "22:00"):
        clock(now)
        assert ticked() == [(TUESDAY, "published", "morning")]


def test_it_is_caught_up_if_the_machine_was_off(day, clock):
    clock("11:47")
    assert len(ticked()) == 1
    assert (make.local(Plan.objects.get().snapshot.origin), mail.outbox) == ("11:47", [])


@pytest.mark.parametrize(
    ("when", "plans"),
    [(date(2026, 12, 19), 0), (date(2026, 12, 25), 0), (date(2027, 4, 23), 0), (date(2027, 4, 22), 1)],
)
def test_weekends_and_national_and_state_holidays_are_skipped(day, clock, when, plans):
    day.country, day.subdivision = "BR", "RJ"
    day.save()
    clock("07:00", when)
    assert len(ticked()) == plans


def test_the_morning_plan_does_not_replace_one_that_a_dispatcher_published(plan, clock):
    clock("07:00")
    assert [state for _, state, _ in ticked()] == ["draft", "published"]


def test_each_change_gets_one_automatic_proposal_where_the_region_wants_that(plan, clock):
    make.broken(plan.region, "N")
    assert len(ticked()) == 1
    plan.region.auto_replan = True
    plan.region.save()
    assert ticked()[0] == (TUESDAY, "draft", "changes")
    assert len(ticked()) == 2
    make.broken(plan.region, "M")
    assert len(ticked()) == 3


def test_a_failed_morning_plan_is_shown_mailed_once_and_turns_the_status_red(day, clock, login, client, failing):
    clock("06:30")
    Preference.objects.create(user=make.user(day, "dispatcher"), language="pt-br")
    login("viewer")
    health.pulse("worker")
    for _ in range(3):
        ticked()
    assert (Run.objects.get().state, Run.objects.get().attempts) == ("failed", 3)
    assert [(letter.to, letter.subject[:13]) for letter in mail.outbox] == [
        (["dispatcher@example.com"], "Sem plano par")
    ]
    assert "The morning plan failed" in client.get("/r/rio/day/2026-12-15/").text
    assert (client.get("/status").status_code, client.get("/healthz").status_code) == (503, 200)
    make.draft(day, make.ORDERS)
    assert client.get("/status").status_code == 200


def test_a_missing_morning_plan_is_mailed_again_if_the_mail_server_was_down(day, clock, monkeypatch):
    make.user(day, "administrator")
    clock("06:41")
    with monkeypatch.context() as patch:
        patch.setattr(health, "send_mass_mail", lambda _: open("/"))  # noqa: PTH123, SIM115
        health.alert(day)
    health.alert(day)
    assert "is missing" in mail.outbox[0].body


def test_the_status_names_the_part_that_has_gone_quiet(region, clock, client):
    health.pulse("worker")
    clock("06:01")
    tick()
    assert client.get("/status").json() == {
        "ok": False,
        "database": True,
        "worker": False,
        "scheduler": True,
        "morning_plans": True,
    }


def test_healthz_fails_when_the_database_does(db, client, monkeypatch):
    monkeypatch.setattr(health.Pulse._meta, "db_table", "missing")
    assert client.get("/healthz").status_code == 503


def test_a_second_click_joins_the_first_run_and_a_cancelled_run_stores_nothing(day, monkeypatch):
    run = request_plan(day, TUESDAY, Run.Kind.OPTIMIZE, None)
    assert request_plan(day, TUESDAY, Run.Kind.OPTIMIZE, None) == run
    real = runner.WORK[run.kind]
    monkeypatch.setitem(runner.WORK, run.kind, lambda *arguments: (real(*arguments), cancel(run))[0])
    make.work()
    assert (run.state, Plan.objects.count()) == ("cancelled", 0)


def test_a_worker_that_was_given_up_for_dead_cannot_store_its_plan(day, clock, monkeypatch):
    run, real = request_plan(day, TUESDAY, Run.Kind.OPTIMIZE, None), runner.WORK[Run.Kind.OPTIMIZE]

    def freeze(*arguments):
        monkeypatch.undo()
        Run.objects.update(heartbeat=make.at("06:00") - timedelta(minutes=1))
        runner.revive()
        make.work()
        return real(*arguments)

    monkeypatch.setitem(runner.WORK, run.kind, freeze)
    runner.execute(run.pk)
    assert (Run.objects.get().attempts, Plan.objects.count()) == (2, 1)


def test_a_failure_while_storing_leaves_no_half_plan(day, monkeypatch):
    monkeypatch.setattr("dispatch.planning.versions._stops", lambda *_: 1 / 0)
    request_plan(day, TUESDAY, Run.Kind.OPTIMIZE, None, {"time_limit": 0.01})
    make.work()
    assert (Run.objects.get().state, day.plans.count(), day.snapshots.count()) == ("failed", 0, 0)
