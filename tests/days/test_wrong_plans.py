"""Days on which the optimizer could be handed the wrong problem."""

import json
from datetime import date, time, timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from pytest import approx  # noqa: PT013

from dispatch.exchange.importers import import_file
from dispatch.insight.reports import PeriodReport
from dispatch.models import Run
from dispatch.planning import wording
from dispatch.planning.situation import current_day
from dispatch.work.faults import close_fault, hold_fault, report_fault
from tests import make
from tests.make import TUESDAY, at

WEDNESDAY, FRIDAY, APRIL = TUESDAY + timedelta(days=1), date(2026, 12, 18), date(2027, 4, 1)
NIGHT = {"shift_start": time(22), "shift_end": time(6)}
JSON = {"content_type": "application/json"}


@pytest.mark.parametrize("why", ["on hold", "no skill"])
@pytest.mark.parametrize(("minutes", "route"), [(300, ["Fixable"]), (20, ["Fixable", "Dark"])])
def test_work_that_cannot_bring_a_camera_back_only_fills_idle_time(region, van, why, minutes, route):
    dark = make.camera(region, "Dark", loss_per_hour=6000)
    if why == "on hold":
        make.fault(dark, "Power", hold_until=APRIL)
    else:
        make.fault(dark, make.needing(region, "Power", "electrical"))
    make.fault(dark, repair_minutes=minutes)
    make.broken(region, "Fixable", 2, repair_minutes=300)
    plan = make.planned(region)
    assert [plan.snapshot.job_info[job].code for job in plan.orders["Van 1"]] == route
    assert plan.repair_cost == approx(320)
    assert plan.deferred_cost == approx(0 if why == "on hold" else 100 * (1440 + 10 + 20))


def test_the_reason_then_names_the_other_fault(region, van):
    make.fault(make.broken(region, "Dark", repair_minutes=300).camera, "Power", hold_until=APRIL)
    make.broken(region, "Fixable", repair_minutes=300)
    assert "stay down for another fault" in wording.reasons_left_out(make.planned(region))["Dark"]


def test_one_more_alarm_for_a_repair_on_hold_waits_with_it(region, van):
    first = make.broken(region, "A")
    hold_fault(first, APRIL, "parts")
    report_fault(first.camera, "Lens")
    assert make.snapshot(region).jobs == []
    hold_fault(first, None)
    assert len(make.snapshot(region).job_info["A"].faults) == 2


@pytest.mark.parametrize(("steps", "finish"), [(0.8, "08:38"), (-0.5, "08:41")])
def test_a_drive_to_a_camera_that_recovers_is_called_off_where_the_van_is(region, van, clock, phone, steps, finish):
    far = make.broken(region, "Far", 6)
    make.broken(region, "Next", steps, repair_minutes=30)
    plan = make.published(region, {"Van 1": ["Far", "Next"]})
    clock("08:03")
    make.tap(plan, "Far", "on_way", "08:00")
    close_fault(far, "recovered")
    assert 'data-state="moot"' in phone(van)
    assert make.finishes(make.replanned(region)) == {"Next": finish}


def test_a_provider_is_never_asked_about_the_guessed_place_of_a_van(region, van, clock):
    region.travel = "table"
    region.save()
    far = make.broken(region, "Far", 6)
    make.broken(region, "Next", -1)
    region.travel_times.create(origin="Van 1", target="Far", minutes=60)
    plan = make.published(region, {"Van 1": ["Far", "Next"]})
    clock("08:30")
    make.tap(plan, "Far", "on_way", "08:00")
    close_fault(far, "recovered")
    stop = make.stop(make.replanned(region), "Next")
    assert (make.local(stop.arrival), stop.estimated) == ("09:10", True)


@pytest.fixture
def night(region, clock):
    """At 04:30 the night crew has A, B and C to do, of which there is time for two."""
    make.technician(region, "Night", **NIGHT, returns=False)
    make.technician(region, "Day")
    for code, minutes in {"A": 20, "B": 20, "C": 60}.items():
        make.broken(region, code, repair_minutes=minutes)
    plan = make.published(region, {"Night": ["A", "B", "C"]})
    clock("05:00", WEDNESDAY)
    make.tap(plan, "A", "started")
    return plan


def test_what_the_night_crew_has_in_hand_or_can_still_reach_is_planned_once(region, night):
    morning = make.replanned(region, WEDNESDAY)
    assert (list(morning.snapshot.job_info), make.changes(morning)) == (["C"], [])
    assert make.states(night) == {"A": "started", "B": "pending", "C": "taken"}


def test_a_stop_that_the_morning_plan_took_stays_there_though_the_night_crew_catches_up(region, night, clock):
    morning = make.replanned(region, WEDNESDAY)
    for code in "AB":
        make.tap(night, code, "fixed")
    assert (make.states(night)["C"], make.states(morning), make.changes(morning)) == ("taken", {"C": "pending"}, [])


def test_what_the_night_crew_then_leaves_undone_is_not_forgotten(region, night, clock, board):
    morning = make.replanned(region, WEDNESDAY)
    clock("06:30", WEDNESDAY)
    assert make.changes(morning) == ["A is back in the pool", "B is back in the pool"]
    assert "Was A fixed?" in board(WEDNESDAY)


def test_with_no_date_the_night_that_is_being_worked_is_planned(region, clock, desk):
    make.technician(region, **NIGHT)
    make.broken(region, "A", repair_minutes=30)
    clock("01:00", WEDNESDAY)
    call_command("plan_day", "--json", stdout=(printed := StringIO()))
    assert json.loads(printed.getvalue())["date"] == str(TUESDAY)
    assert make.finishes(region.plans.get()) == {"A": "01:40"}
    assert desk.post("/api/v1/runs/", {}, **JSON).json()["date"] == str(TUESDAY)
    assert desk.post("/api/v1/plans/", {"routes": []}, **JSON).json()["date"] == str(TUESDAY)


@pytest.mark.parametrize(("now", "day"), [("01:00", TUESDAY), ("04:59", TUESDAY), ("05:00", WEDNESDAY)])
def test_the_morning_takes_over_at_its_planning_time(region, van, clock, now, day):
    make.technician(region, "Night", **NIGHT)
    region.planning_time = time(5)
    clock(now, WEDNESDAY)
    assert current_day(region) == day


def test_a_backlog_does_not_drown_the_gain_of_a_replan(region, van, clock):
    clock("06:00", FRIDAY)
    for number in range(64):
        make.broken(region, f"B{number:02}", repair_minutes=130)
    make.replanned(region)
    make.fault(make.camera(region, "Busy", loss_per_hour=120), repair_minutes=130)
    assert make.planned(region, Run.Kind.REPLAN).orders["Van 1"][0] == "Busy"


@pytest.mark.parametrize(("now", "finish"), [("13:15", "13:55"), ("11:40", "12:20"), ("13:45", "14:25")])
def test_a_van_that_has_stood_idle_has_had_its_lunch(region, clock, now, finish):
    make.technician(region, break_minutes=60)
    make.broken(region, "A")
    plan = make.replanned(region)
    clock(now)
    make.tap(plan, "A", "fixed", "08:40")
    make.broken(region, "B", 2, repair_minutes=30)
    assert make.finishes(make.replanned(region)) == {"B": finish}


@pytest.fixture
def forgetful(region, van, clock):
    for code, steps in {"A": 1, "B": 6.5, "C": 7.5}.items():
        make.broken(region, code, steps)
    plan = make.published(region, {"Van 1": ["A", "B", "C"]})
    clock("10:00")
    make.tap(plan, "A", "started", "08:10")
    make.tap(plan, "B", "fixed", "09:50")
    return plan


def test_a_van_goes_on_from_its_latest_stop_and_the_board_asks_about_the_one_never_closed(region, forgetful, board):
    assert make.finishes(make.replanned(region)) == {"C": "10:30"}
    assert "Was A fixed? Van 1" in board()


@pytest.mark.parametrize(("answer", "outcome", "waiting"), [("fixed", "fixed", ["C"]), ("failed", "", ["A", "C"])])
def test_the_dispatchers_answer_settles_it_and_times_nothing(region, forgetful, desk, board, answer, outcome, waiting):
    desk.post(f"/r/rio/day/{TUESDAY}/visits/{region.visits.first().pk}", {"action": answer})
    fault, snapshot = region.faults.get(camera__code="A"), make.snapshot(region)
    assert (fault.outcome, fault.actual_minutes, list(snapshot.job_info)) == (outcome, None, waiting)
    assert snapshot.places[snapshot.crews[0]["start"]] == list(region.cameras.get(code="B").position)
    assert "Was A fixed?" not in board()


def test_a_fixed_that_is_remembered_later_does_not_move_the_van_back(region, forgetful):
    make.tap(forgetful, "A", "fixed")
    assert make.finishes(make.replanned(region)) == {"C": "10:30"}


def test_nor_does_it_give_up_the_drive_that_has_just_begun(plan, clock):
    clock("08:32")
    make.tap(plan, "B", "on_way", "08:31")
    make.tap(plan, "A", "fixed")
    assert make.states(plan)["B"] == "on_way"


@pytest.mark.parametrize("why", ["days of the week", "leave", "skill"])
def test_deferring_is_priced_until_someone_who_may_do_it_works_again(region, van, clock, why):
    region.working_days = "1234567"
    clock("06:00", FRIDAY)
    make.skilled(van, "optics")
    if why == "leave":
        van.absences.create(first_day="2026-12-19", last_day="2026-12-20")
    else:
        region.technicians.update(working_days="12345")
    if why == "skill":
        make.technician(region, "Weekends")
    make.broken(region, "A", kind=make.needing(region, "Flash", "optics"), repair_minutes=30)
    assert make.snapshot(region).problem.jobs[0].defer_cost == approx(4360)


def test_the_hour_before_a_second_try_is_paid_for(region, van, clock):
    make.fault(make.camera(region, "A", loss_per_hour=600), repair_minutes=30)
    plan = make.replanned(region)
    clock("09:00")
    make.tap(plan, "A", "failed", reason="access")
    again = make.planned(region, prove=True)
    assert (make.finishes(again), again.cost, again.gap) == ({"A": "10:30"}, approx(900), 0)


def through_the_admin(client, camera):
    fields = {"region": camera.region_id, "code": "A", "latitude": camera.latitude, "longitude": camera.longitude}
    inline = {"traffic-TOTAL_FORMS": 0, "traffic-INITIAL_FORMS": 0, "loss_per_hour": 60}
    client.post(f"/admin/dispatch/camera/{camera.pk}/change/", fields | inline)


def by_import(_client, camera):
    import_file(camera.region, "cameras", f"code,lat,lon,active\nA,{camera.latitude},{camera.longitude},no\n".encode())


DOORS = {
    "patch": lambda client, camera: client.patch(f"/api/v1/cameras/{camera.pk}/", {"active": False}, **JSON),
    "delete": lambda client, camera: client.delete(f"/api/v1/cameras/{camera.pk}/"),
    "admin": through_the_admin,
    "import": by_import,
}


@pytest.mark.parametrize("door", DOORS)
def test_by_any_door_a_camera_out_of_service_leaves_the_phone_and_stops_losing(region, van, client, login, clock, door):
    camera = make.broken(region, "A", reported_at=at("05:00")).camera
    plan = make.replanned(region)
    login("administrator")
    DOORS[door](client, camera)
    camera.refresh_from_db()
    report_fault(camera, "Flash")
    assert (make.states(plan), region.faults.open().count()) == ({"A": "moot"}, 0)
    clock("12:00", date(2027, 2, 1))
    assert PeriodReport(region, TUESDAY, date(2027, 1, 31)).money_lost == approx(60)


def test_an_open_fault_that_an_import_left_on_such_a_camera_is_named(region, board):
    make.fault(make.camera(region, "Old", active=False))
    assert "their open faults are in no plan: Old" in board()


def test_yesterdays_plan_lets_go_of_a_stop_that_todays_keeps_for_whoever_set_out_for_it(region, van, clock):
    make.broken(region, "A")
    yesterday = make.replanned(region)
    clock("08:00", WEDNESDAY)
    first = make.replanned(region)
    make.tap(first, "A", "on_way")
    second = make.replanned(region)
    make.tap(first, "A", "undo")
    assert (make.states(yesterday), make.states(second)) == ({"A": "taken"}, {"A": "pending"})
