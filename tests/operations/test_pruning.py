from datetime import timedelta

import numpy as np
import pytest
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session

from dispatch.insight.day_savings import day_savings
from dispatch.models import PackedPlan, Photo, Plan, Region, Snapshot, Stop, snapshot
from dispatch.models.snapshot import Matrix
from dispatch.models.strips import NEW, assembled, strips_of
from dispatch.operations.pruning import prune
from dispatch.operations.schedule import tick
from dispatch.planning.manual import enter_manual
from tests import make
from tests.exchange.helpers import load

LATER = make.TUESDAY + timedelta(32)


def afresh(plan):
    for cached in (snapshot._stored, snapshot._stored_text, snapshot._stored_ticks):
        cached.cache_clear()
    return Snapshot.objects.get(pk=plan.snapshot_id)


@pytest.fixture
def worked(day, clock):
    """Two optimized drafts of which one is compared, three published versions, and two proposals."""
    make.planned(day)
    enter_manual(day, make.TUESDAY, {"Van 1": ["C", "B", "A"], "Van 2": ["D", "E"]}, None)
    make.broken(day, "Far", 40)
    make.planned(day)
    plan = make.publish(make.planned(day), 1, None)
    clock("08:05")
    make.tap(plan, plan.orders["Van 1"][0], "on_way")
    for code in "FG":
        make.broken(day, code, 4)
        make.planned(day, "replan")
        make.broken(day, code * 2, -3)
        make.replanned(day)
    return day


def shown(client, plan):
    paths = f"/api/v1/plans/{plan.pk}/", f"/api/v1/plans/{plan.pk}/compare/", f"/r/rio/plans/{plan.pk}/export.csv"
    return [client.get(path).text for path in paths]


def test_any_chain_of_matrices_reads_back_exactly():
    draw = np.random.default_rng(1)
    world, places, ticks, chain = draw.integers(0, 2**32, (40, 40), np.uint32), [], np.empty((0, 0), np.uint32), []
    for _ in range(200):
        world[tuple(draw.integers(0, 40, 2))] += draw.random() < 0.3
        world[:, draw.integers(40)] ^= draw.random() < 0.2
        wanted = list(draw.permutation(40)[: draw.integers(0, 41)])
        numbers = [places.index(place) if place in places else NEW for place in wanted]
        chain.insert(0, strips_of(now := world[np.ix_(wanted, wanted)], ticks, numbers))
        places, ticks = wanted, now
        assert np.array_equal(assembled(len(places), chain), ticks)


def test_a_replan_stores_only_what_is_new(day, clock):
    make.crowd(day, 100)
    first = make.published(day, make.ORDERS)
    clock("08:05")
    make.broken(day, "New", 5)
    made = make.snapshot(day)
    stored = afresh(make.store_plan(made, make.ORDERS, "replanned", "changes"))
    assert (stored.jobs, stored.basis, stored.ticks.tolist()) == (made.jobs, made.basis, made.ticks.tolist())
    sizes = [len(Matrix.objects.get(pk=each.pk).ticks) + len(each.packed) for each in (first.snapshot, stored)]
    assert sizes[1] < sizes[0] / 5


def test_a_chain_ends_and_a_snapshot_of_the_first_release_begins_none(plan, monkeypatch):
    monkeypatch.setattr(snapshot, "LONGEST_CHAIN", 2)
    ticks = plan.snapshot.ticks
    make.as_first_released(plan.snapshot)
    assert np.array_equal(afresh(plan).ticks, ticks)
    depths = [afresh(make.broken(plan.region, code, 5) and make.replanned(plan.region)).depth for code in "FGHI"]
    assert depths == [0, 1, 2, 0]


def test_only_spare_drafts_go_and_all_else_reads_the_same(worked, clock, client, login):
    clock("06:00", make.TUESDAY + timedelta(29))
    prune()
    assert (worked.plans.count(), PackedPlan.objects.count()) == (8, 0)
    clock("06:00", LATER)
    login("viewer")
    kept, stops = worked.plans.filter(version__in=(1, 2, 4, 6, 8)), Stop.objects.order_by("pk")
    before = [shown(client, plan) for plan in kept], list(stops.filter(route__plan__in=kept).values_list())
    savings = day_savings(worked, make.TUESDAY, LATER)
    tick()
    assert (list(worked.plans.all()), PackedPlan.objects.count()) == (list(kept), 2)
    assert set(worked.snapshots.all()) >= {afresh(plan) for plan in kept}
    assert worked.snapshots.count() == 4
    assert len(stops) == len(before[1]) - 10
    assert day_savings(worked, make.TUESDAY, LATER) == savings
    assert ([shown(client, plan) for plan in kept], list(stops.values_list())) == before


def test_a_packed_stop_still_shows_on_its_board_and_takes_a_late_tap(worked, clock, client, login):
    stop = make.stop(worked.plans.get(version=6), "C")
    clock("06:00", LATER)
    login("dispatcher")
    for path in (f"/api/v1/stops/{stop.pk}/", "/r/rio/day/2026-12-15/?v=6", f"/r/rio/stops/{stop.pk}/tap"):
        prune()
        assert not Stop.objects.filter(pk=stop.pk).exists()
        tap = {"kind": "note", "note": "Late", "key": make.uuid4()}
        assert (client.post(path, tap) if path.endswith("tap") else client.get(path)).status_code == 200
        assert Stop.objects.get(pk=stop.pk).finish == stop.finish


def test_the_autopilots_reasons_outlast_packing(plan, clock, client, login):
    Region.objects.update(autopilot=True, planning_time="23:00")
    for code in "FG":
        clock("08:05" if code == "F" else "08:20")
        make.broken(plan.region, code, 4)
        clock("08:06" if code == "F" else "08:21")
        tick()
        make.work()
    path = f"/api/v1/plans/{Plan.objects.get(version=2).pk}/autopilot/"
    login("viewer")
    before = client.get(path).json()
    clock("06:00", LATER)
    prune()
    client.force_login(User.objects.get())
    assert (PackedPlan.objects.count(), client.get(path).json(), bool(before["moves"])) == (2, before, True)


def test_a_packed_stop_follows_its_lane_into_a_camera(region, clock):
    load(region, "cameras", lanes := "code,lat,lon\nK1-1,-22.8,-43.2\nK1-2,-22.8,-43.2")
    make.technician(region)
    for camera in region.cameras.all():
        make.fault(camera)
    first = make.published(region, {"Van 1": ["K1-1", "K1-2"]})
    make.replanned(region)
    clock("06:00", LATER)
    prune()
    load(region, "cameras", lanes, merge_lanes=30)
    assert {stop.camera for stop in Stop.objects.filter(route__plan=first.pk)} == set()
    stops = Stop.objects.filter(route__plan=Plan.objects.get(pk=first.pk).unpack())
    assert [stop.camera for stop in stops] == [region.cameras.get()] * 2


def test_old_runs_and_logins_go_but_not_the_autopilots_reasons_or_the_latest_advice(plan, clock, login, settings):
    login("viewer")
    done = {"date": plan.date, "state": "done", "finished_at": make.at("06:00")}
    runs = [plan.region.runs.create(kind=kind, **done) for kind in ("what_if", "autopilot", "shifts", "shifts")]
    deed = plan.region.runs.create(kind="autopilot", plan=plan, **done)
    clock("06:00", LATER)
    settings.KEEP_DAYS = 0
    prune()
    assert (plan.region.runs.count(), Session.objects.count()) == (5, 0)
    settings.KEEP_DAYS = 30
    prune()
    assert list(plan.region.runs.all()) == [deed, runs[-1]]


def test_photos_go_only_by_their_own_setting_and_the_visit_says_so(plan, clock, client, login):
    make.photo(plan, "A")
    clock("06:00", LATER)
    for days, left in ((None, 1), (40, 1), (30, 0)):
        plan.region.photo_days = days
        plan.region.save()
        prune()
        assert Photo.objects.count() == left
    login("viewer")
    page = client.get(f"/r/rio/faults/{plan.region.faults.get(camera__code='A').pk}/").text
    assert ("no longer kept" in page, ".jpg" in page) == (True, False)
