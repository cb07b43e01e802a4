"""Five working days from a Tuesday. A step takes ten minutes, and a broken camera loses 1 a minute."""

import json
from datetime import date, time, timedelta
from io import StringIO

import pytest
from django.core.management import call_command

import optimizer
from dispatch.insight.week import plan_week
from dispatch.models import Priority, Run
from dispatch.planning import wording
from dispatch.planning.versions import publish
from dispatch.work.faults import amend_fault
from tests import make

TODAY = make.TUESDAY
DAYS = ["2026-12-15", "2026-12-16", "2026-12-17", "2026-12-18", "2026-12-21"]


def findings(region):
    return plan_week(region, 1).as_findings()


def dates(found):
    return {row["code"]: row["date"] or row["cause"] for row in found["faults"]}


def backlog(region, count, **fields):
    """With one van, two of these fill a day. The first lose most."""
    for number in range(count):
        make.fault(
            make.camera(region, f"C{number:02}", 1, loss_per_hour=600 - 10 * number), repair_minutes=240, **fields
        )


def history(region, a_day, days=29):
    camera = make.camera(region, "Old", 1)
    for back in range(1, days + 1):
        for number in range(a_day):
            at = make.at("10:00", TODAY - timedelta(back))
            make.fault(camera, f"Type {number}", reported_at=at, finished_at=at + timedelta(hours=1), repair_minutes=45)


def test_the_command_gives_a_crew_for_each_technicians_day_and_a_plan_that_its_problem_prices(day):
    day.technicians.get(name="Van 2").absences.create(first_day=DAYS[1], last_day=DAYS[1])
    call_command("plan_week", "--json", stdout=(out := StringIO()))
    found = json.loads(out.getvalue())
    crews = {crew["id"]: crew["shift"] for crew in found["problem"]["crews"]}
    assert (len(crews), crews["Van 1/2026-12-21"]) == (9, [6 * 1440, 6 * 1440 + 540])
    routes = {route["crew"]: route["jobs"] for route in found["result"]["routes"]}
    priced = optimizer.evaluate(optimizer.Problem.from_dict(found["problem"]), routes)
    assert (priced.feasible, priced.cost, found["loss"]) == (True, pytest.approx(found["result"]["cost"]), 270)
    assert (found["result"]["status"], found["trend"], day.plans.count()) == ("feasible", "none", 0)


def test_each_waiting_fault_gets_a_date_and_missed_deadlines_show(region):
    region.repair_deadline_hours = 72
    region.save()
    make.technician(region)
    backlog(region, 11)
    found = findings(region)
    assert list(dates(found).values()) == [*(day for day in DAYS for _ in range(2)), "no_room"]
    assert [row["code"] for row in found["faults"] if row["misses"]] == ["C06", "C07", "C08", "C09", "C10"]
    assert ([day["waiting"] for day in found["days"]], found["trend"]) == ([9, 7, 5, 3, 1], "unknown")


def test_holds_pins_and_work_under_way(day, clock):
    plan = make.published(day, make.ORDERS)
    faults = {fault.camera.code: fault for fault in day.faults.all()}
    amend_fault(faults["B"], hold_until=date(2026, 12, 17))
    amend_fault(faults["C"], hold_until=date(2027, 1, 5))
    away = make.technician(day, "Van 3")
    away.absences.create(first_day=TODAY, last_day=DAYS[2])
    amend_fault(faults["E"], pinned_to=away)
    clock("08:05")
    make.tap(plan, "A", "on_way")
    assert dates(findings(day)) == {"A": "under_way", "B": DAYS[2], "C": "on_hold", "D": DAYS[0], "E": DAYS[3]}


def test_todays_published_routes_stay_as_they_are(day):
    make.published(day, {"Van 1": ["C", "A"]})
    found = findings(day)
    assert [[stop["code"] for stop in each["days"][0]["stops"]] for each in found["technicians"]] == [["C", "A"], []]
    assert [dates(found)[code] for code in "BDE"] == [DAYS[1]] * 3


def test_a_long_repair_is_done_with_its_last_part(region):
    make.technician(region)
    make.broken(region, "Long", repair_minutes=1200)
    found = findings(region)
    assert [len(own["stops"]) for own in found["technicians"][0]["days"]] == [1, 1, 1, 0, 0]
    assert dates(found) == {"Long": DAYS[2]}


@pytest.mark.parametrize(("moment", "first"), [(("18:00",), DAYS[1]), (("10:00", date(2026, 12, 19)), DAYS[4])])
def test_after_hours_it_begins_on_the_next_working_day(day, clock, moment, first):
    clock(*moment)
    assert findings(day)["days"][0]["date"] == first


def test_a_region_with_nothing_has_an_empty_week(region):
    assert (findings(region)["faults"], findings(region)["trend"]) == ([], "none")
    make.broken(region, "A")
    assert dates(findings(region)) == {"A": "no_crew"}


class TestNewFaults:
    def test_later_days_leave_room_once_there_are_four_weeks_of_history(self, region):
        make.technician(region)
        history(region, 2, days=26)
        assert [crew.shift_end - crew.shift_start for crew in plan_week(region, 1).week.problem.crews] == [540] * 5
        make.fault(region.cameras.get(), reported_at=make.at("10:00", date(2026, 11, 1)), finished_at=make.at("05:00"))
        region.faults.filter(type__name="Lens").update(outcome="recovered")
        lengths = [crew.shift_end - crew.shift_start for crew in plan_week(region, 1).week.problem.crews]
        assert lengths[0] == 540 > lengths[1] > lengths[4]  # Monday has the weekend's too

    def test_two_a_day_take_two_hours(self, region):
        make.technician(region)
        history(region, 2)
        lengths = [crew.shift_end - crew.shift_start for crew in plan_week(region, 1).week.problem.crews]
        assert lengths == pytest.approx([540, 420, 420, 420, 180])

    @pytest.mark.parametrize(("a_day", "trend"), [(1, "shrinks"), (12, "grows")])
    def test_whether_the_backlog_grows(self, region, a_day, trend):
        make.technician(region)
        history(region, a_day)
        backlog(region, 12)
        assert findings(region)["trend"] == trend

    def test_a_repair_that_takes_most_of_a_day_still_gets_one(self, region):
        make.technician(region)
        history(region, 6)
        make.broken(region, "Big", repair_minutes=380, hold_until=date(2026, 12, 16))
        assert dates(findings(region)) == {"Big": DAYS[1]}


class TestTodayLooksAhead:
    """The specialist is off tomorrow. A day at a time, their own job waits for them, and then so does more."""

    @pytest.fixture
    def region(self, region):
        make.skilled(make.technician(region, shift_end=time(12, 30)), "optics").absences.create(
            first_day=DAYS[1], last_day=DAYS[1]
        )
        make.technician(region, "Van 2", working_days="345")
        make.fault(make.camera(region, "Plain", loss_per_hour=150), repair_minutes=240)
        make.needing(region, "Optics", "optics")
        for code in ("Lens 1", "Lens 2", "Lens 3"):
            make.fault(make.camera(region, code), "Optics", repair_minutes=240)
        return region

    def test_it_uses_the_specialist_before_their_day_off(self, region):
        alone = optimizer.solve(make.snapshot(region).problem, iterations=200).routes
        plan = make.planned(region)
        assert (alone["Van 1"], plan.orders["Van 1"][0][:4]) == (["Plain"], "Lens")
        assert wording.reasons_left_out(plan)["Plain"] == "The week loses least if it waits, until about Dec 16, 2026."
        assert wording.scope(plan) == ["The week's plan chose today's repairs: only their routes can be proven"]
        assert [each.date for each in region.plans.all()] == [TODAY]

    def test_neither_a_proof_nor_a_replan_undoes_that_but_a_new_priority_does(self, region):
        plan = publish(make.planned(region, prove=True, proof_seconds=30), 1, None)
        assert (region.plans.count(), plan.gap) == (1, 0)
        assert make.planned(region, Run.Kind.REPLAN).orders == plan.orders
        amend_fault(region.faults.get(camera__code="Plain"), priority=Priority.URGENT)
        assert make.planned(region, Run.Kind.REPLAN).orders["Van 1"] == ["Plain"]

    def test_what_is_kept_fills_time_that_comes_free_and_is_priced_in_full(self, region):
        publish(make.planned(region), 1, None)
        region.faults.filter(type__name="Optics").update(finished_at=make.at("06:00"), outcome="recovered")
        plan = make.planned(region, Run.Kind.REPLAN)
        assert (plan.orders["Van 1"], plan.cost) == (["Plain"], pytest.approx(250 * 2.5))


def test_a_backlog_that_the_week_would_treat_alike_is_planned_as_ever(region):
    make.technician(region)
    backlog(region, 5)
    plan = make.planned(region)
    assert (plan.orders, wording.scope(plan)) == ({"Van 1": ["C00", "C01"]}, [])


def test_it_goes_to_the_far_district_once(region):
    """Today has time for one far repair beside the near one, and tomorrow for both far ones."""
    make.technician(region)
    make.fault(make.camera(region, "Near", 1, loss_per_hour=600), repair_minutes=170)
    make.fault(make.camera(region, "Nearby", 1, loss_per_hour=50), repair_minutes=300)
    for code in ("Far 1", "Far 2"):
        make.fault(make.camera(region, code, 12), repair_minutes=100)
    assert optimizer.solve(make.snapshot(region).problem, iterations=200).routes["Van 1"][1][:3] == "Far"
    assert make.planned(region).orders == {"Van 1": ["Near", "Nearby"]}


@pytest.mark.parametrize(("now", "today"), [("08:03", ["C01", "C00"]), ("09:30", ["C01"])])
def test_a_full_published_route_outlasts_a_slip_and_then_loses_its_last_stop(region, clock, now, today):
    make.technician(region, shift_end=time(16, 20))
    backlog(region, 3)
    make.published(region, {"Van 1": ["C01", "C00"]})
    clock(now)
    make.broken(region, "New")
    found = findings(region)
    assert ([stop["code"] for stop in found["technicians"][0]["days"][0]["stops"]], found["unplanned"]) == (today, 1)


def test_with_nobody_on_duty_every_deadline_of_the_week_is_missed(region):
    make.technician(region, "Weekends", working_days="67")
    make.broken(region, "A", deadline=make.at("12:00", date(2026, 12, 21)))
    found = findings(region)
    assert (found["faults"][0]["misses"], found["faults"][0]["deadline"]) == (True, "2026-12-21T12:00:00-03:00")
    assert found["never_planned"] == ["Weekends"]


def test_a_repair_that_the_week_only_begins_says_so(region):
    make.technician(region)
    make.broken(region, "Long", repair_minutes=1200, hold_until=date(2026, 12, 21))
    assert dates(findings(region)) == {"Long": "begun"}
