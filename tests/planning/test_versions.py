import pytest
from pytest import approx  # noqa: PT013

from dispatch.errors import Conflict, Refused
from dispatch.models import Plan
from dispatch.planning import wording
from dispatch.planning.pricing import price
from dispatch.planning.versions import edit_plan, publish
from dispatch.work.cameras import remove_camera
from dispatch.work.technicians import remove_technician, set_day_off
from tests import make
from tests.make import ORDERS, TUESDAY

SWAPPED = {"Van 1": ["D", "E"], "Van 2": ["A", "B", "C"]}


def test_a_plan_stores_its_stops_times_and_costs(plan):
    stop = make.stop(plan, "B")
    assert [make.local(moment) for moment in (stop.departure, stop.arrival, stop.finish)] == ["08:30", "08:40", "09:00"]
    assert (stop.cost, plan.cost) == approx((60, 30 + 60 + 90 + 30 + 60))


def test_later_edits_change_no_stored_figure(plan):
    plan.region.cameras.update(loss_per_hour=999, latitude=-23)
    plan.region.faults.update(repair_minutes=200)
    stored = Plan.objects.get()
    assert (stored.cost, price(stored.snapshot, stored.orders).cost) == approx((270, 270))


def test_history_survives_removing_a_camera_and_a_technician(plan):
    region = plan.region
    unused = make.camera(region, "Z")
    for camera in (region.cameras.get(code="A"), unused):
        remove_camera(camera)
    remove_technician(region.technicians.get(name="Van 1"))
    assert (make.stop(plan, "A").route.name, region.faults.count(), region.cameras.count()) == ("Van 1", 5, 5)
    assert (list(make.snapshot(region).crew_info), list(make.snapshot(region).job_info)) == (["Van 2"], list("BCDE"))


def test_editing_a_published_plan_makes_a_draft_that_is_then_edited_in_place(plan):
    edited = edit_plan(plan, 1, SWAPPED, None)
    again = edit_plan(edited, 1, {"Van 1": ["D", "E"]}, None)
    assert (edited.version, again.pk, again.revision, Plan.objects.get(pk=plan.pk).orders) == (2, edited.pk, 2, ORDERS)
    assert (again.deferred_cost, set(wording.reasons_left_out(again).values())) == (
        approx(3 * 1460 + 60),
        {"Not given to anyone."},
    )


def test_of_two_people_editing_one_draft_the_second_is_told(plan):
    draft = edit_plan(plan, 1, SWAPPED, None)
    edit_plan(draft, 1, ORDERS, None)
    with pytest.raises(Conflict, match="Someone else"):
        edit_plan(draft, 1, {}, None)
    with pytest.raises(Conflict):
        publish(draft, 1, 1)
    assert Plan.objects.get(pk=draft.pk).orders == ORDERS


@pytest.mark.parametrize(
    ("orders", "named"),
    [({"Nobody": []}, "Nobody"), ({"Van 1": ["Q"]}, "Q"), ({"Van 1": ["A"], "Van 2": ["A"]}, "A is in")],
)
def test_nonsense_orders_are_refused_by_name_and_store_nothing(plan, orders, named):
    with pytest.raises(Refused, match=named):
        edit_plan(plan, 1, orders, None)
    assert Plan.objects.count() == 1


def test_a_plan_that_breaks_a_rule_is_priced_and_flagged_at_its_stop(day):
    day.faults.filter(camera__code="B").update(repair_minutes=455)
    plan = make.draft(day, ORDERS)
    assert not plan.feasible
    assert [wording.violation(broken) for broken in make.stop(plan, "C").violations] == [
        "15 min past the end of the shift"
    ]


def test_publishing_supersedes_the_version_that_was_seen(plan):
    draft = edit_plan(plan, 1, SWAPPED, None)
    with pytest.raises(Conflict, match="in the meantime"):
        publish(draft, 1, replacing=None)
    user = make.user(plan.region, "dispatcher")
    publish(draft, 1, replacing=1, user=user)
    assert list(Plan.objects.values_list("state", "publisher")) == [("published", user.pk), ("superseded", None)]


@pytest.mark.parametrize("orders", [SWAPPED, {"Van 1": ["B", "A"]}])
def test_a_draft_cannot_take_away_the_stop_that_someone_is_driving_to(plan, orders):
    draft = edit_plan(plan, 1, orders, None)
    make.tap(plan, "A", "on_way")
    with pytest.raises(Conflict, match="Van 1 has gone to A"):
        publish(draft, 1, 1)


def test_a_draft_cannot_send_someone_who_is_off(day):
    draft = make.draft(day, ORDERS)
    set_day_off(day.technicians.get(name="Van 2"), TUESDAY, off=True)
    with pytest.raises(Conflict, match="Van 2 is off"):
        publish(draft, 1, None)


def test_bringing_someone_back_for_a_day_keeps_the_rest_of_their_leave(region):
    van = make.technician(region)
    van.absences.create(first_day="2026-12-14", last_day="2026-12-18")
    set_day_off(van, TUESDAY, off=False)
    assert [(each.first_day.day, each.last_day.day) for each in van.absences.all()] == [(16, 18), (14, 14)]
