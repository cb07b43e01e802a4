"""Advice on shifts, and applying it."""

import json
from datetime import date, time, timedelta
from io import StringIO

import numpy as np
import pytest
from django.core.management import call_command

from dispatch.errors import Conflict, Refused
from dispatch.insight.shifts import advise, apply_roster
from dispatch.insight.shifts.weeks import FAULT, HOURS, VAN, Setting, play
from dispatch.insight.shifts.wording import days_of
from dispatch.insight.simulation import simulate
from dispatch.models import Run
from dispatch.money.calendar import Calendar
from dispatch.money.contract import Contract
from dispatch.operations.schedule import tick
from dispatch.work.next_roster import Hours, drop_next_roster, in_force, set_next_roster
from dispatch.work.roster import Roster
from optimizer.compiled.jit import records
from tests import make

MONDAY = date(2026, 12, 21)


@pytest.fixture(autouse=True)
def few_trials(monkeypatch):
    monkeypatch.setattr("dispatch.insight.shifts.trials.MOST_TRIALS", 6)


@pytest.fixture
def company(region):
    for name in make.ORDERS:
        make.technician(region, name, break_minutes=60)
    for number in range(30):
        make.camera(region, f"C{number}", (number - 15) / 8)
    return region


def starts(roster):
    return sorted(shift["start"] for shift in roster["shifts"])


class TestPlayingWeeks:
    """One van from 08:00 to 17:00 on weekdays, ten minutes from a camera that loses 1 a minute."""

    @staticmethod
    def lost(*reports, minutes=20, due=np.inf, **van):
        travel = np.array([[0, 10], [10, 0]], np.float32)
        setting = Setting(travel, np.ones(HOURS), 60.0 * np.arange(HOURS + 1)[None], np.ones((1, 1), np.bool_))
        faults, vans = records(len(reports), FAULT), records(1, VAN)
        faults[:] = [(at, 0, 0, 1, minutes, minutes, 1, due, 2) for at in reports]
        for name, value in ({"start": 480, "sets_out": 480, "length": 540, "days": 0b11111} | van).items():
            vans[name] = value
        outcome = play(setting, faults, vans, 2)
        return outcome.by_hour.sum() + outcome.paid

    def test_a_fault_waits_for_the_next_shift_that_can_hold_it(self):
        assert self.lost(600) == 30
        assert self.lost(60) == 450
        assert self.lost(990) == 960  # at 16:30 there is no time to get back
        assert self.lost(4 * 1440 + 1200) == 240 + 2 * 1440 + 510

    def test_a_second_report_of_it_loses_no_more(self):
        assert self.lost(60, 120) == 450

    def test_breaks_late_plans_deadlines_and_driving_count(self):
        assert self.lost(730, break_from=240, break_minutes=60) == 80
        assert self.lost(60, sets_out=540) == 510
        assert self.lost(60, due=500) == 450 + 2 * 10
        assert self.lost(600, drive_cost=2) == 30 + 40

    def test_a_long_repair_goes_on_the_next_day(self):
        assert self.lost(0, minutes=700) == 1440 + 490 + 180

    def test_a_call_out_is_made_only_if_it_pays(self):
        assert (self.lost(600, call_out_cost=100), self.lost(600, call_out_cost=500)) == (130, 2 * 10080 - 600)


def test_it_spreads_the_shifts_and_the_products_own_simulation_agrees(company):
    call_command("advise_shifts", "--json", "--rate", 4, "--seed", 3, stdout=(out := StringIO()))
    found = json.loads(out.getvalue())
    now, best = found["rosters"][:2]
    assert (found["simulated"], found["shifts"], starts(best)) == (True, best["shifts"], ["05:00", "13:00"])
    assert best["share"] > best["spread"] > 0
    assert best["loss"] == pytest.approx(now["loss"] * (1 - best["share"]), rel=1e-3)
    assert np.sum(now["by_hour"]) == pytest.approx(now["loss"], rel=1e-3)
    assert found == json.loads(json.dumps(advise(company, 3, 4)))
    before = simulate(company, 5, 1, 4)["policies"]["optimized"]
    apply_roster(Run(region=company, kind="shifts", findings=found), 1, company.today())
    assert simulate(company, 5, 1, 4)["policies"]["optimized"] < 0.8 * before


def test_limits_hold_and_some_can_keep_their_hours(company):
    night = make.technician(company, "Long", shift_start=time(18), shift_end=time(8))
    found = advise(company, rate=4, earliest="06:15", latest="19:00", fixed=[company.technicians.get(name="Van 2").pk])
    for roster in found["rosters"][1:]:
        long, one, two = roster["shifts"]
        assert (long["start"], two["start"], one["days"]) == ("18:00", "08:00", "12345")
        assert "06:15" <= one["start"] < one["end"] <= "19:00"
    assert found["too_long"] == [night.name]


def test_where_the_limits_only_do_harm_the_advice_is_to_stay(company):
    company.technicians.filter(name="Van 2").update(shift_start=time(21), shift_end=time(6), break_minutes=0)
    found = advise(company, rate=4, earliest="08:00", latest="17:00")
    assert (found["outside_limits"], found["loss"], starts(found)) == (["Van 2"], found["loss_now"], ["08:00", "21:00"])


def test_weekends_and_one_more_van_are_tried_only_on_request(company):
    kinds = {roster["kind"]: roster for roster in advise(company, rate=4, weekend=True, one_more=True)["rosters"]}
    days = [shift["days"] for shift in kinds["weekend"]["shifts"]]
    assert (set("".join(days)), list(map(len, days))) == (set("1234567"), [5, 5])
    assert min(kinds["weekend"]["share"], kinds["one_more"]["share"]) > kinds["best"]["share"]
    assert [shift["technician"] for shift in kinds["one_more"]["shifts"]] == ["Van 1", "Van 2", None]
    assert {"weekend", "one_more"}.isdisjoint(roster["kind"] for roster in advise(company, rate=4)["rosters"])


def test_with_no_faults_nobody_is_moved_and_with_no_cameras_it_is_refused(company):
    assert [roster["kind"] for roster in advise(company, rate=0)["rosters"]] == ["now"]
    with pytest.raises(Refused, match="at least one camera"):
        advise(make.region("empty"))


class TestApplying:
    @staticmethod
    def apply(region, since=MONDAY, days="12345"):
        one, two = region.technicians.values_list("pk", flat=True)
        set_next_roster(region, {one: Hours(300, 540, "12345"), two: Hours(780, 540, days)}, since)
        region.refresh_from_db()

    @staticmethod
    def workdays(region, day):
        found = Roster(Calendar(region)).workdays(day).values()
        return [tuple(map(make.local, (each.start, *each.break_window, each.end))) for each in found]

    def test_it_holds_from_its_date_with_breaks_and_planning_time(self, company, clock):
        as_ever, moved = self.workdays(company, MONDAY), [("05:00", "08:30", "10:30", "14:00")]
        moved += [("13:00", "16:30", "18:30", "22:00")]
        self.apply(company)
        assert [self.workdays(company, day) for day in (MONDAY - timedelta(3), MONDAY)] == [as_ever, moved]
        clock("03:29", MONDAY)
        tick()
        company.refresh_from_db()
        assert (company.next_roster, company.planning_time, company.runs.count()) == (None, time(3, 30), 0)
        assert self.workdays(company, MONDAY) == moved
        clock("03:30", MONDAY)
        tick()
        assert company.runs.get().scheduled

    def test_a_weekend_gets_plans_but_is_no_working_day_of_the_contract(self, company):
        self.apply(company, days="34567")
        saturday = MONDAY + timedelta(5)
        assert [Calendar(company).is_working_day(day) for day in (saturday - timedelta(7), saturday)] == [False, True]
        assert [len(self.workdays(company, day)) for day in (MONDAY, saturday)] == [1, 1]
        assert Contract(Calendar(company)).working_hours(saturday) is None

    def test_someone_who_works_no_planned_day_keeps_theirs(self, company):
        weekends = make.technician(company, "Weekends", working_days="67")
        one, two, _ = in_force(company)
        set_next_roster(company, in_force(company) | {two: Hours(480, 540, "23456")}, company.today())
        assert dict(company.technicians.values_list("pk", "working_days")) == {
            one: "12345",
            two: "23456",
            weekends.pk: "67",
        }

    def test_hours_that_are_edited_meanwhile_stay(self, company):
        self.apply(company)
        company.technicians.filter(name="Van 2").update(shift_start=time(10), shift_end=time(14))
        assert [each[::3] for each in self.workdays(company, MONDAY)] == [("05:00", "14:00"), ("10:00", "14:00")]

    def test_it_can_be_called_off(self, company):
        before = self.workdays(company, MONDAY)
        self.apply(company)
        drop_next_roster(company)
        assert self.workdays(company, MONDAY) == before

    def test_last_nights_shift_ends_as_it_began(self, company, clock):
        company.technicians.update(shift_start=time(21), shift_end=time(6), break_minutes=0)
        self.apply(company, tomorrow := make.TUESDAY + timedelta(1))
        clock("01:00", tomorrow)
        tick()
        company.refresh_from_db()
        assert Roster(Calendar(company)).latest_end(make.TUESDAY) == make.at("06:00", tomorrow)

    def test_it_is_refused_for_a_day_that_is_planned_or_people_who_have_changed(self, company):
        make.published(company, {})
        with pytest.raises(Refused, match="nor today"):
            self.apply(company, make.TUESDAY)
        company.technicians.filter(name="Van 2").update(shift_end=time(15))
        with pytest.raises(Conflict, match="have changed"):
            self.apply(company)


def test_days_are_named_by_their_stretch():
    assert [days_of(days) for days in ("12345", "12367", "13", "")] == ["Mon–Fri", "Sat–Wed", "Mon, Wed", "–"]
