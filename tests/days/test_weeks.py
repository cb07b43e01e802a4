"""What must hold after anything that can happen. `WEEKS=200 make test ARGS="-k weeks"` plays more companies."""

import os
from collections import Counter
from datetime import timedelta

import pytest
import time_machine
from django.contrib.auth.models import User
from django.db.models import Q
from django.utils import timezone
from pytest import approx  # noqa: PT013

from dispatch.insight import week_wording
from dispatch.insight.week import plan_week
from dispatch.models import Absence, Completion, Region, Stop
from dispatch.operations.schedule import propose_replan
from dispatch.planning import wording
from dispatch.planning.compose import snapshot_of
from dispatch.planning.facts import Facts
from dispatch.planning.pricing import BY_HAND
from dispatch.web.board.focus import Focus
from dispatch.web.board.state import Board
from optimizer.evaluate import schedule
from tests import make
from tests.days.weeks import DAY, MINUTE, Company

pytestmark = pytest.mark.any_database
EVERY_ROW = Focus(rows=10_000)
SEEDS = range(int(os.environ.get("FIRST_WEEK", 0)), int(os.environ.get("WEEKS", 2)))
DAYS, BACKLOG_DAYS = (7, 15) if "WEEKS" in os.environ else (3, 8)


@pytest.fixture
def company(db, seed):
    with time_machine.travel(make.at("05:00"), tick=False) as traveller:
        yield Company(seed, traveller)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_week_forgets_nothing_and_is_then_worked_off(company, client, seed, monkeypatch):
    monkeypatch.setattr("dispatch.planning.autopilot.let_settle", lambda *_: None)
    client.force_login(User.objects.create_superuser("root"))
    region, end, planned = company.region, timezone.now() + DAYS * DAY, None
    while timezone.now() < end:
        company.wait(company.draw.choice([0, 1, 5, 20, 45, 90, 300]) * MINUTE)
        if planned != region.today() and Facts(region).calendar.is_working_day(region.today()):
            planned = company.plan(region.today()).date
            action = "the morning plan"
        else:
            action = company.act()
        print(make.local(timezone.now()), region.today(), action)
        if seed % 2 and company.draw.random() < 0.5:
            let_the_autopilot_steer(region)
        check_everything(company)
        if company.draw.random() < 0.1:
            pages = (f"day/{region.today()}/", f"day/{region.today()}/compare/", f"route/{company.vans[0].pk}/")
            check_the_week_has_every_repair(region)
            assert {client.get(f"/r/rio/{page}").status_code for page in pages} == {200}
    company.deliver()
    check_it_is_worked_off(company)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_backlog_of_weeks_is_worked_off_once_faults_stop(company):
    for _ in range(BACKLOG_DAYS):
        for _ in range(2 * len(company.vans)):
            company.report()
        work_next_day(company)
    check_it_is_worked_off(company)


def let_the_autopilot_steer(region):
    """With nobody in its way, it never fails and is never refused."""
    Region.objects.update(autopilot=True)
    propose_replan(Region.objects.get())
    make.work()
    assert not region.runs.filter(Q(trigger="") | ~Q(state="done") | Q(attempts__gt=1), kind="autopilot")


def work_next_day(company):
    day = Facts(company.region).calendar.next_working_day(company.region.today())
    company.traveller.move_to(make.at("06:00", day))
    plan = company.plan(day)
    check_everything(company)
    company.work_dutifully(plan)
    company.traveller.move_to(make.at("06:00", day))  # so that a night's work does not skip the next day


def check_it_is_worked_off(company):
    """Holds and absences run out within ten days, and then each week has a day for every technician."""

    def doable():
        faults = company.region.faults.open().breakdowns().filter(camera__active=True)
        return [fault for fault in faults if any(company.has_skill(van, fault) for van in company.vans)]

    minutes = {fault.repair: max(fault.repair_minutes or 0, 2 * fault.type.repair_minutes) for fault in doable()}
    for _ in range(10 + 3 * sum(1 + int(each // 150) for each in minutes.values())):
        if not doable():
            return
        work_next_day(company)
    assert doable() == []


def check_everything(company):
    region = company.region
    check_nobody_is_sent_twice(company)
    check_tasks_follow_their_taps(region)
    assert not region.faults.open().filter(camera__active=False).exists()
    for review in company.reviews():
        if review.span.live:
            board = Board(region, review.day, None, EVERY_ROW, refreshing=False)
            check_each_fault_is_in_one_place(company, board)
            check_the_cost_adds_up(board.plan)
            if wording.proof(board.plan, board.review.out_of_date) == "Proven best possible":
                check_the_problem_is_still_the_days(board)
    if plan := company.fresh:
        board = Board(region, plan.date, None, EVERY_ROW, refreshing=False)
        assert (board.unplanned, board.review.changes) == (0, [])
        check_reasons_are_true(company, plan)


def sent(company):
    """Each stop that a phone tells its technician to go to, or to go on with."""
    for review in company.reviews():
        for technician, own in review.progress.items():
            for entry in own:
                at_it = entry.visit and review.activity.is_under_way(entry.visit)
                if at_it or entry.state in ("pending", "on_way"):
                    yield review, technician, entry


def check_nobody_is_sent_twice(company):
    repairs = Counter(key for _review, _technician, entry in sent(company) for key in entry.needed)
    assert [key for key, count in repairs.items() if count > 1] == []


def check_tasks_follow_their_taps(region):
    done = region.visits.filter(stop__routine__isnull=False, state="fixed")
    assert set(Completion.objects.values_list("visit", flat=True)) == set(done.values_list("pk", flat=True))
    assert not Stop.objects.filter(routine__isnull=False).exclude(violations=[]).exists()


def check_each_fault_is_in_one_place(company, board):
    places = {"under_way": set(), "in_route": set()}
    last_nights = set()
    for review, technician, entry in sent(company):
        away = Absence.objects.filter(technician=technician, first_day__lte=review.day, last_day__gte=review.day)
        assert not away.exists()
        shift = review.facts.roster.workdays(review.day)[technician]
        if entry.begun:
            assert timezone.now() < shift.end + timedelta(hours=3)
            places["under_way"] |= entry.needed
        elif review.day == board.day:
            places["in_route"] |= entry.needed
        elif review.day < board.day and timezone.now() < shift.end:
            last_nights |= entry.needed
    places["left_out"] = {key for row in board.queue.rows if "left_out" in row.needs for key in row.repairs}
    places["unplanned"] = {key for row in board.queue.rows if "unplanned" in row.needs for key in row.repairs}
    assert sorted(key for row in board.queue.rows for key in row.repairs) == sorted(
        {f.repair for f in board.review.faults}
    )
    places["in_route"] |= last_nights - places["left_out"] - places["unplanned"]  # which have what it cannot reach
    for fault in company.region.faults.open().filter(reported_at__lt=board.span.end):
        found = ["on_hold"] if fault.is_held(board.day) else [name for name in places if fault.repair in places[name]]
        assert found == [board.review.standing(fault)], fault


def check_the_week_has_every_repair(region):
    rows = plan_week(region, 1).as_findings()["faults"]
    assert len(rows) == len({fault.repair for fault in region.faults.open()})
    assert all(row["date"] or week_wording.cause(row) for row in rows)


def check_the_cost_adds_up(plan):
    stops = [stop.cost for stop in Stop.objects.filter(route__plan=plan)]
    left_out = [entry["cost"] for entry in plan.left_out]
    assert (sum(stops), sum(left_out)) == approx((plan.repair_cost, plan.deferred_cost), abs=1e-6)
    assert not plan.feasible or min(stops + left_out, default=0) >= -1e-9


def check_the_problem_is_still_the_days(board):
    """By making the problem again, where the product compares what it was made from."""

    def described(snapshot, jobs):
        return {
            key: (snapshot.places[job.place], job.crew, dict(job.skills), info.multiplier, info.share > 0, deadline)
            for job in jobs
            for info in [snapshot.job_info[job.id]]
            for deadline in [job.deadline < float("inf") and snapshot.moment(job.deadline).replace(microsecond=0)]
            for key in info.repairs
            if len(info.repairs) == 1 and sum(other.camera == info.camera for other in snapshot.job_info.values()) == 1
        }

    then, now = board.plan.snapshot, snapshot_of(Facts(board.region), board.day)
    begun = {entry.stop.job for own in board.review.progress.values() for entry in own if entry.planned and entry.begun}
    to_do = [job for job in then.problem.jobs if job.id not in begun]
    waiting = {key for info in now.job_info.values() for key in info.repairs}
    assert {key for job in to_do for key in then.job_info[job.id].repairs} == waiting
    before, after = described(then, to_do), described(now, now.problem.jobs)
    assert [key for key in before.keys() & after.keys() if before[key] != after[key]] == []
    for name, crew in now.crew_info.items():
        if name in then.crew_info:
            assert now.moment(crew.shift[1]) == then.moment(then.crew_info[name].shift[1])


def check_reasons_are_true(company, plan):
    problem, snapshot = plan.snapshot.problem, plan.snapshot
    vans = [van for van in company.vans if van.name in snapshot.crew_info]
    for entry in (entry for entry in plan.left_out if (plan.why, entry["cause"]) != ("autopilot", BY_HAND)):
        job, faults = problem.job_by_id[entry["job"]], snapshot.job_info[entry["job"]].faults
        faults = company.region.faults.filter(pk__in=faults)
        able = [van for van in vans if all(company.has_skill(van, fault) for fault in faults)]
        alone = [crew for crew in problem.crews if schedule(problem, crew, [job]).feasible]
        assert {
            "no_crew": not vans,
            "skill": not able,
            "pin": job.crew not in [van.name for van in able],
            "deadline": not alone and job.deadline < float("inf"),
            "shift": not alone,
            "no_room": alone,
        }[entry["cause"]], entry
        for crew in alone:
            route = [problem.job_by_id[other] for other in plan.orders[crew.id]]
            longer = schedule(problem, crew, [*route, job])
            pays = longer.cost - schedule(problem, crew, route).cost < job.defer_cost
            assert not (longer.feasible and pays), f"{crew.id} has room for {job.id}"
