"""Planned work in the day's routes. A step takes ten minutes, a repair twenty, and a broken camera loses 1 a minute."""

from datetime import time, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from dispatch.errors import Conflict
from dispatch.models import Camera, Plan, Run
from dispatch.operations.schedule import propose_replan
from dispatch.planning.compare import compare_day
from dispatch.planning.manual import enter_manual
from dispatch.planning.shortlist import MOST
from dispatch.planning.versions import edit_plan, publish
from dispatch.work.completions import complete, put_off
from tests import make

TODAY = make.TUESDAY


def days(count):
    return TODAY + timedelta(count)


def last_done(routine, code, ago):
    routine.completions.create(camera=routine.region.cameras.get(code=code), date=days(-ago), due=days(-ago))


def route(plan, name="Van 1"):
    return [job.replace(" (Inspection)", "*") for job in plan.whole_orders[name]]


@pytest.fixture
def van(region):
    return make.technician(region)


def test_tasks_follow_the_repairs_and_change_neither_their_loss_nor_their_proof(region, van):
    make.broken(region, "A", 1)
    make.broken(region, "B", 2)
    make.camera(region, "C", 3)
    without = make.planned(region, prove=True, proof_seconds=30)
    make.routine(region, cameras=["C"])
    plan = make.planned(region, prove=True, proof_seconds=30)
    assert route(plan) == ["A", "B", "C*"]
    assert (plan.cost, plan.task_cost, plan.gap, plan.left_out) == (without.cost, 0, 0, [])
    assert make.finishes(plan) == {"A": "08:30", "B": "09:00", "C (Inspection)": "09:30"}


def test_a_day_without_faults_is_filled_with_what_fits_before_the_shift_ends(region):
    make.technician(region, shift_end=time(10), overtime_minutes=120)
    for number in range(8):
        make.camera(region, f"C{number}", 1)
    make.routine(region)
    plan = make.planned(region)
    assert plan.task_count == 5  # ten minutes out, five of twenty, and ten back
    assert make.local(plan.routes.get().ends_at) == "10:00"


def test_what_falls_due_sooner_goes_first_and_what_is_not_near_due_waits(region):
    make.technician(region, shift_end=time(9))
    for code in "ABCD":
        make.camera(region, code, 1)
    routine = make.routine(region)
    for code, ago in {"A": 70, "B": 95, "C": 85, "D": 60}.items():
        last_done(routine, code, ago)
    assert route(make.planned(region)) == ["B*", "C*"]
    region.technicians.update(shift_end=time(17))
    assert route(make.planned(region)) == ["B*", "C*", "A*"]


def test_a_far_camera_waits_until_it_is_nearly_due(region, van):
    make.camera(region, "Far", 6)
    make.camera(region, "Near", 1)
    routine = make.routine(region, first_due=days(60))
    assert route(make.planned(region)) == ["Near*"]
    routine.first_due = days(2)
    routine.save()
    assert sorted(route(make.planned(region))) == ["Far*", "Near*"]


def test_one_that_falls_due_in_the_weekend_is_done_on_friday(region, van, clock):
    make.camera(region, "A", 1)
    last_done(make.routine(region, every_days=7), "A", 2)  # so due on Sunday
    assert make.planned(region).task_count == 0
    clock("06:00", days(3))
    assert route(make.planned(region)) == ["A*"]


def test_it_is_done_early_while_the_van_is_there_unless_too_much_waits_behind(region, van):
    make.broken(region, "A", 2)
    make.broken(region, "B", 3)
    last_done(make.routine(region, cameras=["A"]), "A", 50)
    plan = make.planned(region)
    assert (route(plan), plan.task_cost) == (["A", "A*", "B"], pytest.approx(20))
    for code in "CDE":
        make.broken(region, code, 3)
    assert make.planned(region).task_count == 0


def test_one_that_the_technician_expects_at_a_repair_stays_though_a_little_more_waits(region, van, clock):
    make.broken(region, "A", 2)
    make.broken(region, "B", 3)
    last_done(make.routine(region, cameras=["A"]), "A", 50)
    plan = publish(make.planned(region), 1, None)
    clock("08:40")
    make.tap(plan, "A", "fixed")
    for code in "CDE":
        make.broken(region, code, 3)
    assert route(make.replanned(region))[0] == "A*"


def test_it_never_makes_a_repair_miss_its_deadline(region, van):
    make.broken(region, "A", 2)
    make.broken(region, "B", 3, deadline=make.at("09:15"))
    last_done(make.routine(region, cameras=["A"]), "A", 50)
    assert route(make.planned(region)) == ["A", "B"]


def test_it_needs_its_skill_and_calls_nobody_out(region, van):
    make.skilled(make.technician(region, "On call", call_out_cost=1), "optics")
    make.camera(region, "A", 1)
    routine = make.routine(region, first_due=TODAY)
    routine.skills.create(skill=region.skills.get(), level=1)
    assert make.planned(region).with_tasks == {}
    make.skilled(make.technician(region, "Van 2"), "optics")
    assert make.planned(region).with_tasks == {"Van 2": ["A (Inspection)"]}


class TestAsTheDayGoes:
    @pytest.fixture
    def plan(self, region):
        region.autopilot = True
        region.save()
        make.technician(region, shift_end=time(10))
        for code, steps in {"A": 1, "B": 1.5, "C": 2}.items():
            make.camera(region, code, steps)
        routine = make.routine(region, cameras=list("ABC"))
        for code, ago in {"A": 95, "B": 90, "C": 80}.items():
            last_done(routine, code, ago)
        plan = make.planned(region)
        assert route(plan) == ["A*", "B*", "C*"]
        return publish(plan, 1, None)

    @staticmethod
    def steered(region):
        propose_replan(region)
        make.work()
        return region.plans.get(state="published")

    def test_a_new_fault_goes_first_and_displaces_the_least_urgent(self, plan, region, clock, monkeypatch):
        monkeypatch.setattr("dispatch.planning.autopilot.let_settle", lambda *_: None)
        clock("08:10")
        make.tap(plan, "A (Inspection)", "started", "08:10")
        make.broken(region, "X", 1, repair_minutes=30)
        steered = self.steered(region)
        assert route(steered) == ["X", "B*"]
        assert make.states(steered) == {"A (Inspection)": "started", "X": "pending", "B (Inspection)": "pending"}

    def test_tasks_that_go_as_planned_are_no_change(self, plan, clock):
        clock("08:31")
        make.tap(plan, "A (Inspection)", "started", "08:10")
        make.tap(plan, "A (Inspection)", "fixed", "08:30")
        assert make.changes(plan) == []

    def test_a_delay_drops_what_no_longer_fits(self, plan, region, clock, monkeypatch):
        monkeypatch.setattr("dispatch.planning.autopilot.let_settle", lambda *_: None)
        clock("09:00")
        make.tap(plan, "A (Inspection)", "started", "08:10")
        make.tap(plan, "A (Inspection)", "fixed", "09:00")
        assert route(self.steered(region)) == ["B*"]

    def test_one_that_a_dispatcher_records_or_puts_off_needs_no_stop(self, plan, region):
        routine, cameras = region.routines.get(), {camera.code: camera for camera in region.cameras.all()}
        complete(routine, cameras["A"], days(-3), None)
        put_off(routine, cameras["B"], days(1), None)
        assert list(make.states(plan).values()) == ["moot", "moot", "pending"]
        assert route(make.planned(region)) == ["C*"]
        assert "B*" in route(make.planned(region, date=days(1)))

    def test_a_draft_from_before_a_task_was_begun_cannot_give_it_up(self, plan, region, clock):
        make.broken(region, "X", 1, repair_minutes=95)
        draft = make.planned(region, Run.Kind.REPLAN)
        clock("08:10")
        make.tap(plan, "A (Inspection)", "started", "08:10")
        with pytest.raises(Conflict, match="Van 1 has gone to A"):
            publish(draft, 1, plan.version)


def test_tasks_are_fitted_again_after_a_drag_and_are_in_no_comparison(day):
    day.technicians.update(drive_cost_per_hour=60)
    make.camera(day, "F", 4)
    make.routine(day, cameras=["F"])
    plan = make.planned(day)
    owner = next(name for name, jobs in plan.orders.items() if "C" in jobs)
    assert (plan.with_tasks.keys(), plan.task_cost) == ({owner}, pytest.approx(20))
    other = next(name for name in plan.orders if name != owner)
    edited = edit_plan(plan, 1, {owner: plan.orders[other], other: plan.orders[owner]}, None)
    assert edited.with_tasks == {other: ["A", "B", "C", "F (Inspection)"]}
    manual = enter_manual(day, TODAY, plan.orders, None)
    assert (manual.source, manual.with_tasks, compare_day(day, TODAY).saving) == (Plan.Source.MANUAL, {}, 0)


def test_thousands_of_tasks_add_few_places_and_no_queries(day):
    make.camera(day, "Working")
    make.routine(day)

    def queries():
        with CaptureQueriesContext(connection) as made:
            return make.snapshot(day), len(made)

    _few, with_five = queries()
    more = (Camera(region=day, code=f"K{number}", **make.place(number / 1000)) for number in range(3000))
    Camera.objects.bulk_create(more)
    snapshot, with_thousands = queries()
    assert with_thousands == with_five
    assert 20 < len(snapshot.task_details) < MOST
    assert len(snapshot.jobs) == 5
