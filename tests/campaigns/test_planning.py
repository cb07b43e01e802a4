from datetime import time, timedelta

import pytest

from dispatch.campaigns.acceptance import accept, withdraw
from dispatch.campaigns.bookings import undo_recalls
from dispatch.campaigns.compose import Keeping
from dispatch.campaigns.runs import delete_campaign, request_price, request_teams
from dispatch.campaigns.standing import Standing
from dispatch.campaigns.tasks import replace_tasks, start_campaign, tick
from dispatch.errors import Conflict, Refused
from dispatch.insight.week import plan_week
from dispatch.work.technicians import set_day_off, set_hours
from tests import make
from tests.campaigns.conftest import FRIDAY, SITE, THURSDAY, WEDNESDAY, accepted, bookings, drafted, teams

BOTH = "Van 1 + Van 2"
BOOKED = ["Wed Van 1", "Wed Van 2", "Thu Van 2", "Fri Van 2"]


def van(campaign, number):
    return campaign.region.technicians.get(name=f"Van {number}")


def troubles(plan):
    return " ".join(Standing(plan).troubles)


def test_teams_are_formed_and_a_draft_takes_nobody_off_repairs(campaign):
    plan = drafted(campaign)
    assert teams(plan) == [("Wed", BOTH, "pole"), ("Thu", "Van 2", "cable"), ("Fri", "Van 2", "test")]
    assert (plan.is_optimal, make.local(Standing(plan).ends_at), bookings(campaign)) == (True, "13:00", [])


def test_holidays_days_off_short_days_and_weekends_are_skipped(campaign):
    campaign.region.holidays.create(date=WEDNESDAY)
    set_day_off(van(campaign, 1), THURSDAY, off=True)
    set_hours(van(campaign, 2), FRIDAY, end=time(12))
    assert [team[0] for team in teams(drafted(campaign))] == ["Mon", "Tue", "Wed"]


def test_the_day_is_the_shortest_shift_and_its_break_moves_the_clock(company):
    company.technicians.filter(name="Van 2").update(shift_end=time(16), break_minutes=60)
    campaign = start_campaign(company, "Site", b"code,minutes,after\na,210,\nb,210,a")[0]
    plan = drafted(campaign)
    times = [(make.local(each.start), make.local(each.finish)) for each in plan.assignments.all()]
    assert (plan.day_minutes, plan.day_like, times) == (420, "Van 2", [("08:00", "11:30"), ("12:30", "16:00")])


def test_a_day_that_has_begun_is_not_planned(campaign, clock):
    assert teams(drafted(campaign, make.TUESDAY))[0][0] == "Tue"
    clock("08:01")
    with pytest.raises(Conflict, match="first day has begun"):
        accept(campaign, campaign.plans.get().pk, None)
    assert teams(drafted(campaign, make.TUESDAY))[0][0] == "Wed"


@pytest.mark.parametrize(
    ("row", "named"),
    [
        ("mast,,541,,,,", "mast takes 541 minutes, and a day has 540, as in the shift of Van 1.*no price"),
        ("mast,,60,,2 x electrical,,50", "mast needs 2 with electrical at level 1.*pass the budget"),
        ("mast,,60,,optics,,0\nlamp,,5,mast,,,", "mast needs 1 with optics.*since lamp follows it"),
    ],
)
def test_a_task_that_no_team_can_do_is_refused_by_name_and_nothing_changes(campaign, row, named):
    replace_tasks(campaign, (SITE + row).encode())
    with pytest.raises(Refused, match=named):
        drafted(campaign, FRIDAY)
    campaign.refresh_from_db()
    assert (campaign.first_day, campaign.region.runs.count()) == (WEDNESDAY, 0)


def test_the_cost_to_repairs_is_the_difference_between_two_weeks(campaign):
    before = plan_week(campaign.region, None).pricing.cost
    week = accepted(campaign, first_day=make.TUESDAY).week
    after = plan_week(campaign.region, None)
    assert (week["without"]["loss"], week["with"]["loss"]) == pytest.approx((before, after.pricing.cost))
    assert week["cost"] == pytest.approx(after.pricing.cost - before)
    assert week["cost"] > 5 * 24 * 60  # every camera waits a day
    assert (week["person_days"], week["unstaffed"]) == (4, ["2026-12-15"])
    assert after.as_findings()["technicians"][1]["campaigns"] == ["Site"] * 3 + [None] * 2


def test_expected_faults_that_find_nobody_lose_like_the_mean_camera(campaign):
    camera = campaign.region.cameras.first()
    for back in range(1, 30):
        at = make.at("10:00", make.TUESDAY - timedelta(back))
        make.fault(camera, reported_at=at, finished_at=at + timedelta(hours=1))
    week = drafted(campaign).week  # Tuesday's one new fault waits through Wednesday
    assert (week["without"]["expected_loss"], week["with"]["expected_loss"], week["cost"]) == (0, 1440, 1440)
    week = drafted(campaign, WEDNESDAY + timedelta(7)).week
    assert (week["person_days"], week["with"]["later_loss"], week["cost"]) == (0, 1440, 1440)


def test_accepting_takes_its_people_off_repairs_once_and_withdrawing_gives_them_back(campaign, clock):
    accept(campaign, accepted(campaign).pk, None)
    assert bookings(campaign) == BOOKED
    assert list(make.snapshot(campaign.region, THURSDAY).crew_info) == ["Van 1"]
    clock("10:00", WEDNESDAY)
    withdraw(campaign)
    assert (bookings(campaign), campaign.tasks.count()) == ([], 3)


def test_a_published_day_hears_that_a_van_has_gone(campaign):
    plan = make.published(campaign.region, make.ORDERS)
    accepted(campaign, first_day=make.TUESDAY)
    assert "Van 2" in " ".join(make.changes(plan))


def test_two_campaigns_cannot_have_the_same_day_of_one_person(campaign):
    other = start_campaign(campaign.region, "Other", b"code,minutes,skills\na,60,electrical")[0]
    late = drafted(other)
    accepted(campaign)
    with pytest.raises(Conflict, match=r"no longer free for it: Van 2 \(Dec 16"):
        accept(other, late.pk, None)
    assert teams(drafted(other)) == [("Mon", "Van 2", "a")]


def test_only_the_draft_that_was_seen_is_accepted_and_only_at_a_current_price(campaign, clock):
    seen = drafted(campaign).pk
    draft = drafted(campaign, THURSDAY)
    with pytest.raises(Conflict, match="replaced"):
        accept(campaign, seen, None)
    clock("07:30")
    make.broken(campaign.region, "New")
    with pytest.raises(Conflict, match="out of date"):
        accept(campaign, draft.pk, None)
    request_price(campaign, None)
    make.work()
    accept(campaign, draft.pk, None)
    assert bookings(campaign)[-1] == "Mon Van 2"


def test_a_tick_frees_a_team_that_has_nothing_left_and_an_untick_books_it_again(campaign):
    accepted(campaign)
    for _ in range(2):
        tick(campaign, ["cable"], True)
    assert "Thu Van 2" not in bookings(campaign)
    tick(campaign, ["cable"], False)
    assert bookings(campaign) == BOOKED
    with pytest.raises(Refused, match="no task mast"):
        tick(campaign, ["cable", "mast"], True)


def test_the_rest_is_planned_again_around_the_teams_that_are_out(campaign, clock):
    plan = accepted(campaign)
    clock("10:00", THURSDAY)
    assert "past their day, and not ticked off: pole." in troubles(plan)
    assert [team[0] for team in teams(drafted(campaign))] == ["Fri", "Mon", "Tue"]  # the cable cannot be under way
    tick(campaign, ["pole"], True)
    assert "done since: pole" in troubles(campaign.plans.get(is_accepted=False))
    assert teams(drafted(campaign)) == [("Thu", "Van 2", "cable"), ("Fri", "Van 2", "test")]
    assert teams(accepted(campaign, today=False)) == [("Fri", "Van 2", "cable"), ("Mon", "Van 2", "test")]
    assert bookings(campaign) == [*BOOKED[:2], "Fri Van 2", "Mon Van 2"]


def test_what_is_outsourced_stays_so_and_once_done_is_paid_from_the_budget(campaign):
    assert [str(each) for each in Standing(accepted(campaign, budget=300)).outsourced] == ["test"]
    with pytest.raises(Refused, match=r"already takes R\$200"):
        drafted(campaign, budget=100)
    assert len(teams(drafted(campaign, budget=100, outsourced=False))) == 3
    tick(campaign, ["test"], True)
    assert [Standing(drafted(campaign, budget=budget)).spending for budget in (0, 699, 700)] == [200, 200, 700]


def test_an_accepted_plan_says_who_is_missing(campaign):
    plan = accepted(campaign)
    assert troubles(plan) == ""
    set_day_off(van(campaign, 1), WEDNESDAY, off=True)
    set_day_off(van(campaign, 2), FRIDAY, off=False)  # "Bring back", on the board
    van(campaign, 2).skills.filter(skill__name="electrical").delete()
    assert "Van 1 (Dec 16, 2026), Van 2 (Dec 18, 2026). These tasks lack people or skills" in troubles(plan)
    set_day_off(van(campaign, 1), WEDNESDAY, off=False)
    assert bookings(campaign) == BOOKED[:3]


def test_a_team_that_is_out_and_has_lost_a_member_keeps_only_what_it_can_still_do(campaign, clock):
    accepted(campaign)
    clock("08:30", WEDNESDAY)
    set_day_off(van(campaign, 2), WEDNESDAY, off=True)
    plan = accepted(campaign)
    assert (teams(plan)[0], troubles(plan), bookings(campaign)[0]) == (("Thu", BOTH, "pole"), "", "Thu Van 1")


def test_whoever_was_brought_back_stays_on_repairs_through_a_new_plan_until_that_is_undone(campaign):
    accepted(campaign)
    set_day_off(van(campaign, 2), THURSDAY, off=False)
    assert [team[0] for team in teams(drafted(campaign))] == ["Wed", "Fri", "Mon"]
    undo_recalls(campaign)
    assert bookings(campaign) == BOOKED


def test_a_task_that_only_a_draft_outsources_is_paid_for_too(campaign):
    drafted(campaign, budget=200)
    tick(campaign, ["test"], True)
    assert campaign.tasks.get(code="test").paid == 200


def test_every_priority_goes_before_the_next(company):
    rows = "".join(f"p{priority},540,{priority}\n" for priority in (9, 5, 8, 4))
    campaign = start_campaign(company, "Site", f"code,minutes,priority\n{rows}".encode())[0]
    assert [team[2] for team in teams(drafted(campaign, people=[van(campaign, 1)]))] == ["p4", "p5", "p8", "p9"]


def test_a_newer_sheet_keeps_ticks_and_says_what_the_plan_lacks(campaign):
    plan = accepted(campaign)
    tick(campaign, ["pole"], True)
    drafted(campaign)
    sheet = b"code,minutes,after\nCable,200,pole\nlamp,20,cable"
    with pytest.raises(Refused, match=r"lacks these tasks: test\."):
        replace_tasks(campaign, sheet)
    notes = replace_tasks(campaign, sheet, may_remove=True)
    assert notes == ["Tasks: 1 new, 1 changed, 1 removed, 0 as before."]
    assert (campaign.plans.get(), bookings(campaign)) == (plan, ["Thu Van 2"])
    assert troubles(plan) == "These tasks are not in the plan: lamp. These tasks have changed since it was made: Cable."
    assert campaign.tasks.get(code="pole").done_on == make.TUESDAY


def test_a_cycle_that_an_untick_closes_is_refused_by_name_whatever_is_kept(campaign):
    tick(campaign, ["cable"], True)
    replace_tasks(campaign, b"code,minutes,after\npole,60,cable\ntest,60,")
    tick(campaign, ["cable"], False)
    with pytest.raises(Refused, match=r"wait for each other: (pole|cable) →"):
        drafted(campaign, today=False, outsourced=False)


def test_a_second_request_or_a_deletion_ends_the_run_before(campaign):
    people = list(campaign.region.technicians.all())
    for _ in range(2):
        request_teams(campaign, people, WEDNESDAY, 0, Keeping(), None)
    assert [run.state for run in campaign.region.runs.all()] == ["queued", "cancelled"]
    delete_campaign(campaign)
    assert not campaign.region.runs.active().exists()
