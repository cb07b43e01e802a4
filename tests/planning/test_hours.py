"""Losses and roads that change by the hour."""

from datetime import time

import pytest
from pytest import approx  # noqa: PT013

from dispatch.insight.simulation import simulate
from dispatch.models import Priority
from dispatch.planning.compare import accumulated_loss
from dispatch.planning.pricing import price
from dispatch.travel import rush_hours
from tests import make
from tests.make import TUESDAY


def busy_until_nine(region, code, steps, **fault):
    """It loses 10 a minute from 08:00 to 09:00, and 1 in all other hours."""
    vars(region).update(fines_per_vehicle=0.01, fine_value=100, company_share=1)
    region.save()
    camera = make.camera(region, code, steps, daily_traffic=1)
    for hour in range(24):
        camera.traffic.create(hour=hour, vehicles=600 if hour == 8 else 60)
    return make.fault(camera, **fault)


@pytest.mark.parametrize("priority", [Priority.NORMAL, Priority.URGENT])
def test_a_camera_loses_at_each_hours_own_rate_and_its_weight_stays_the_mean(region, priority):
    make.technician(region)
    busy_until_nine(region, "A", 5, priority=priority)
    plan = make.planned(region, prove=True)
    (job,), times = plan.snapshot.jobs, plan.snapshot.job_info["A"].multiplier
    assert (job["weight"], job["weights"]) == (approx(2 * times), [[0, approx(10 * times)], [60, approx(times)]])
    assert (plan.cost, plan.objective, plan.gap) == (approx(610), approx(610 * times), 0)
    assert accumulated_loss(plan.snapshot, price(plan.snapshot, plan.orders), [30, 65, 99]) == approx([300, 605, 610])


def test_the_camera_in_its_rush_hour_goes_before_one_that_loses_more_on_average(region):
    make.technician(region)
    busy_until_nine(region, "Rush", 1)
    make.fault(make.camera(region, "Even", -1, loss_per_hour=180))
    assert make.planned(region).orders == {"Van 1": ["Rush", "Even"]}


def test_an_even_day_has_no_steps(day):
    problem = make.snapshot(day).problem.to_dict()
    assert "congestion" not in problem
    assert not any("weights" in job for job in problem["jobs"])


def test_a_replan_in_the_rush_hour_drives_each_leg_at_the_pace_of_its_time(region, clock):
    make.technician(region)
    make.broken(region, "A", 3)
    make.broken(region, "B", 6)
    region.congestion.create(hour=8, factor=2)
    clock("08:20")
    plan = make.planned(region)
    assert plan.snapshot.congestion == [[0, 2], [40, 1]]
    assert make.finishes(plan) == {"A": "09:30", "B": "10:20"}


def test_an_afternoon_replan_brings_nobody_home_late_through_the_evening_rush(region, clock):
    make.technician(region)
    make.broken(region, "A", 4, repair_minutes=80)
    region.congestion.create(hour=16, factor=2)
    clock("14:00")
    assert make.planned(region).orders == {"Van 1": []}
    clock("13:30")
    assert make.local(make.planned(region).routes.get().ends_at) == "16:20"


def test_a_part_of_a_long_repair_fits_although_lunch_moves_the_drive_into_the_rush_hour(region):
    lunch = {"break_minutes": 60, "break_earliest": time(8), "break_latest": time(8, 30)}
    make.technician(region, returns=False, **lunch)
    make.broken(region, "A", 4, repair_minutes=600)
    region.congestion.create(hour=9, factor=3)
    assert make.finishes(make.planned(region)) == {"A": "17:00"}


def test_a_plan_keeps_its_times_when_rush_hours_are_assumed_and_is_then_out_of_date(plan):
    rush_hours.assume(plan.region)
    assert price(plan.snapshot, plan.orders).cost == approx(plan.cost)
    assert make.changes(plan) == ["Travel times have changed"]


def test_one_click_assumes_rush_hours_beside_the_regions_own_and_another_takes_them_back(day, client, login):
    day.congestion.create(hour=8, factor=3)
    login("administrator")
    board = f"/r/rio/day/{TUESDAY}/"
    for _ in range(2):
        page = client.post(f"{board}rush-hours", {"assume": "true"}, follow=True)
    assert "Rush hours are assumed" in page.text
    plan = make.planned(day)
    assert plan.snapshot.congestion[:2] == [[0, 3], [60, 1.4]]
    assert client.delete("/api/v1/regions/rio/assumed-rush-hours/").status_code == 204
    assert list(day.congestion.values_list("hour", "factor")) == [(8, 3)]
    assert "Rush hours are assumed" in client.get(board).text  # of the plan on show
    assert client.get(f"/api/v1/plans/{plan.pk}/").json()["rush_hours_assumed"]


def test_the_simulation_drives_at_the_pace_of_each_hour(day):
    free = simulate(day, 3, 1, rate=6)
    rush_hours.assume(day)
    slow = simulate(day, 3, 1, rate=6)
    assert all(slow["policies"][name] > loss for name, loss in free["policies"].items())
    assert (free["rush_hours_assumed"], slow["rush_hours_assumed"]) == (False, True)
