"""What taps at a task's stop record."""

from datetime import date, timedelta
from uuid import uuid4

import pytest

from dispatch.errors import Refused
from dispatch.models import CheckItem, Completion
from dispatch.money.duties import Duty, duties, open_tasks
from dispatch.money.statement import close_month, statement
from dispatch.work.cameras import remove_camera
from dispatch.work.completions import complete, withdraw_completion
from dispatch.work.routines import remove_routine, save_routine
from tests import make

TASK, TODAY = "A (Inspection)", make.TUESDAY


@pytest.fixture
def plan(region, clock):
    make.technician(region)
    make.camera(region, "A")
    make.routine(region, checklist={"Lens is clean": "Lens", "Door shuts": None})
    plan = make.published(region, {})
    clock("09:00")
    return plan


def due(region):
    return [task.due for task in open_tasks(region)]


def open_faults(region):
    return sorted(region.faults.open().values_list("type__name", "description"))


def test_done_starts_the_next_interval_and_is_no_downtime(plan, region):
    make.tap(plan, TASK, "fixed", "08:30")
    assert (due(region), region.faults.count()) == ([TODAY + timedelta(90)], 0)
    assert make.planned(region).task_count == 0
    assert statement(region, date(2026, 12, 1)).availability == 1


def test_each_failed_item_opens_a_fault_once_however_often_it_is_sent(plan, region):
    key = uuid4()
    for _ in range(2):
        make.tap(plan, TASK, "fixed", "08:30", key=key, failed_items=["Lens is clean", "Door shuts", "Door shuts"])
    make.tap(plan, TASK, "note", "08:31", note="A later tap")
    assert open_faults(region) == [("Inspection", "Inspection: ✕ Door shuts"), ("Lens", "Inspection: ✕ Lens is clean")]
    assert region.fault_types.get(name="Inspection").lanes_down == 0
    assert make.changes(plan) == ["New fault at A"]


def test_an_item_that_has_been_reworded_still_opens_its_own_type_of_fault(plan, region):
    save_routine(region.routines.get(), checklist=[CheckItem(text="The lens is clean")])
    make.tap(plan, TASK, "fixed", "08:30", failed_items=["Lens is clean"])
    assert open_faults(region) == [("Lens", "Inspection: ✕ Lens is clean")]


def test_an_edit_makes_no_task_late_after_the_fact_and_lets_no_late_one_off(region):
    routine = make.routine(region, every_days=30)
    for code, ago in {"Late": 32, "Soon": 20, "Fresh": 2}.items():
        day = TODAY - timedelta(ago)
        routine.completions.create(camera=make.camera(region, code), date=day, due=day)
    for days, expected in ((7, [-2, 0, 5]), (90, [-2, 70, 88])):
        routine.every_days = days
        save_routine(routine)
        assert [(day - TODAY).days for day in due(region)] == expected
    remove_routine(routine)
    assert duties(region, TODAY - timedelta(2), TODAY + timedelta(99)) == [Duty("Inspection", due=2, done=1, late=1)]


@pytest.mark.parametrize("undo_comes_first", [False, True])
def test_an_undo_takes_back_the_task_and_its_faults(plan, region, undo_comes_first):
    key, before = uuid4(), due(region)
    taps = [{"kind": "fixed", "key": key, "failed_items": ["Lens is clean"]}, {"kind": "undo", "undoes": key}]
    for details in reversed(taps) if undo_comes_first else taps:
        make.tap(plan, TASK, **details)
    assert (due(region), open_faults(region), make.states(plan)) == (before, [], {TASK: "pending"})


def test_one_that_could_not_be_done_waits_for_another_day(plan, region):
    make.tap(plan, TASK, "failed", "08:30", reason="permit", hold_until=TODAY + timedelta(3))
    assert [make.planned(region, date=TODAY + timedelta(ahead)).task_count for ahead in (0, 2, 3)] == [0, 0, 1]
    make.tap(plan, TASK, "undo")
    assert make.planned(region).task_count == 1


def test_a_late_tap_counts_on_its_own_day_and_once_beside_a_dispatchers_word(plan, region, clock):
    clock("09:00", TODAY + timedelta(12))
    complete(region.routines.get(), region.cameras.get(), None, None)
    assert duties(region, TODAY, TODAY + timedelta(15)) == [Duty("Inspection", 1, 1, 1)]
    make.tap(plan, TASK, "fixed", "08:30")
    assert duties(region, TODAY, TODAY + timedelta(15)) == [Duty("Inspection", 1, 1, 0)]


def test_a_dispatchers_word_is_checked_and_can_be_withdrawn(plan, region):
    routine, camera, before = region.routines.get(), region.cameras.get(), due(region)
    with pytest.raises(Refused, match="still to come"):
        complete(routine, camera, TODAY + timedelta(1), None)
    assert complete(routine, camera, None, None) == complete(routine, camera, TODAY, None)
    with pytest.raises(Refused, match="has been done since"):
        complete(routine, camera, TODAY - timedelta(1), None)
    withdraw_completion(Completion.objects.get())
    assert due(region) == before


def test_a_later_camera_has_a_whole_interval_and_a_retired_one_has_no_task(plan, region):
    make.camera(region, "New", in_service_from=date(2027, 2, 1))
    make.tap(plan, TASK, "fixed", "08:30")
    remove_camera(region.cameras.get(code="A"))
    assert due(region) == [date(2027, 5, 2)]
    remove_routine(region.routines.get())
    assert (due(region), Completion.objects.count()) == ([], 1)


def test_the_statement_keeps_what_was_due_done_and_late(region, clock):
    cameras, routine = [make.camera(region, code) for code in "ABCD"], make.routine(region)
    clock("12:00", date(2026, 12, 29))
    for camera, day in zip(cameras, (20, 25, 26), strict=False):  # it was due on the 25th
        complete(routine, camera, date(2026, 12, day), None)
    clock("12:00", date(2027, 1, 4))
    assert close_month(region, date(2026, 12, 1)).planned_work == [Duty("Inspection", due=4, done=3, late=2)]
    remove_routine(routine)
    assert statement(region, date(2026, 12, 1)).planned_work == [Duty("Inspection", due=4, done=3, late=2)]
