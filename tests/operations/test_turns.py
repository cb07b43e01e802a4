"""No region and no user holds the others up."""

import threading
from datetime import time, timedelta

import pytest
from django.db import connection
from django.utils import timezone

from dispatch.models import Pulse, Run
from dispatch.operations import health, runner, schedule, seats
from dispatch.operations.seats import Seat, Seats
from dispatch.operations.turns import in_turn, runs_in
from tests import make
from tests.processes import eventually


def run(region, kind="optimize", state="queued", seconds=None, **fields):
    options = {"time_limit": seconds} if seconds else {}
    return region.runs.create(date=region.today(), kind=kind, state=state, options=options, **fields)


def ready():
    return in_turn(runs_in("queued"))


@pytest.fixture
def called(monkeypatch):
    monkeypatch.setattr(seats, "wake_worker", (runs := []).append)
    return runs


def test_a_region_has_one_run_of_a_kind_and_its_mornings_and_replans_wait_for_no_other(region):
    for kind in ("optimize", "what_if", "import", "proof"):
        run(region, kind, "running")
    for kind in ("optimize", "week", "what_if", "import", "proof"):
        run(region, kind)
    others = [run(region, "replan"), run(region, "autopilot"), run(region, "simulate"), run(region, scheduled=True)]
    assert ready() == [others[-1], *others[:-1]]


def test_a_user_has_two_runs_at_once_over_all_regions_and_a_long_replan_is_one_of_them(region):
    user, other = make.user(region, "dispatcher"), make.region("other")
    run(region, "what_if", "running", requester=user)
    run(region, "replan", "running", 300, requester=user)
    run(other, "what_if", requester=user)
    assert [run(other, "replan", requester=user)] == ready()


def test_whoever_has_had_least_lately_goes_first(region):
    eager, patient = make.user(region, "viewer"), make.user(region, "dispatcher")
    run(region, "what_if", "done", requester=eager, finished_at=timezone.now())
    waiting = [run(region, "what_if", requester=eager), run(region, "week", requester=patient), run(make.region("x"))]
    assert ready() == waiting[::-1]


def test_a_run_is_not_claimed_before_its_turn(day):
    run(day, state="running")
    runner.execute(run(day).pk, fairly=True)
    assert not day.plans.exists()


def test_a_tracks_last_seat_is_kept_for_another_region(region, called):
    worker, other = Seats(["quick"], 2), make.region("other")
    worker.taken.append(Seat(run(region, "import", "running")))
    own, _not_its_queue = run(region), run(other, "proof")
    worker.offer(own.pk)
    worker.call_next()
    theirs = run(other)
    worker.call_next()
    assert (called, Run.objects.get(pk=own.pk).state) == ([theirs], "queued")


def test_a_run_that_has_failed_rests_and_then_keeps_its_place_in_the_queue(day, called, monkeypatch):
    monkeypatch.setitem(runner.WORK, "optimize", lambda *_: 1 / 0)
    monkeypatch.setattr(runner, "SEND_AGAIN", timedelta(hours=1))
    worker, failed = Seats(["quick"], 1), run(day)
    worker.offer(failed.pk)
    assert called == []
    run(day)
    worker.tried[failed.pk] -= 3600
    worker.call_next()
    assert called == [failed]


def test_a_worker_is_hung_when_a_run_stops_moving_or_its_calls_go_unanswered(region, called):
    worker = Seats(["quick", "long"], 2)
    worker.taken.append(seat := Seat(run(region, "proof", "running")))
    waiting = run(region)
    worker.call_next()
    assert (worker.is_hung("long"), worker.is_hung("quick")) == (False, False)
    seat.moved_at -= seats.STALLED + 1
    assert (worker.is_hung("long"), worker.is_hung("quick")) == (True, False)
    worker.calls[waiting.pk].first -= seats.UNANSWERED + 1
    assert worker.is_hung("quick")


def test_the_status_misses_a_long_worker_that_never_came_once_work_waits_for_it(region, clock):
    run(region, "proof")
    clock("06:01")
    for part in ("worker", "quick worker"):
        health.pulse(part)
    assert health.status().items() >= {"worker": False, "quick_queue": True, "long_queue": False}.items()


def test_a_region_that_is_slow_to_tend_delays_no_morning_plan(transactional_db, clock, monkeypatch):
    slow, other, inside, let_go = make.region("a"), make.day(make.region("b")), threading.Event(), threading.Event()
    monkeypatch.setattr(schedule, "_tend", lambda region: region == slow and (inside.set(), let_go.wait(make.PATIENCE)))
    (stuck := threading.Thread(target=lambda: (schedule.tick(), connection.close()))).start()
    assert inside.wait(make.PATIENCE)
    clock("06:30")
    schedule.tick()
    assert (other.runs.get().scheduled, stuck.is_alive()) == (True, True)
    let_go.set()
    stuck.join()


@pytest.mark.processes
def test_with_every_seat_taken_another_region_gets_its_morning_plan_and_a_silent_worker_shows(installation):
    if connection.vendor == "postgresql":
        installation.redis()
    hogs = [run(make.day(make.live_region(slug)), seconds=600) for slug in ("a", "b")]
    installation.worker("--queue", "quick", "--concurrency", 1)
    long = installation.start("worker", "--queue", "long")
    eventually(Run.objects.filter(state="running").exists)
    region = make.day(make.live_region(planning_time=time(1)))
    installation.start("scheduler")
    eventually(region.plans.filter(state="published").exists)
    assert [Run.objects.get(pk=hog.pk).state for hog in hogs] == ["running", "queued"]
    Run.objects.filter(pk=hogs[0].pk).update(state="cancelled")
    eventually(Run.objects.filter(pk=hogs[1].pk, state="running").exists)

    eventually(lambda: health.status().get("long_queue"))
    installation.kill(long)
    Pulse.objects.update(at=timezone.now() - timedelta(minutes=1))
    assert eventually(lambda: (status := health.status())["quick_queue"] and status)["worker"] is False
