"""The review's two policies, on days that can be worked out by hand."""

import numpy as np

from dispatch.insight.simulation import santiago
from dispatch.insight.simulation.intervals import Intervals
from tests import make


def test_a_fault_starts_at_the_level_of_its_loss_and_rises_every_half_hour():
    losses = np.array([5.0, 4, 3, 2, 1])
    assert santiago.priorities(losses, np.zeros(5)).tolist() == [10, 5, 3, 3, 1]
    assert santiago.priorities(losses, np.array([500, 29, 30, 60, 120])).tolist() == [10, 5, 5, 5, 10]


def test_santiago_gives_each_van_a_zone(day):
    assert sorted(santiago.plan(make.snapshot(day), 0).values()) == [["A", "B", "C"], ["D", "E"]]


def test_santiago_evens_out_a_crowded_zone(region):
    for name in make.ORDERS:
        make.technician(region, name)
    for number in range(6):
        make.broken(region, f"N{number}", 1 + number / 100)
    make.broken(region, "Far", -1)
    assert sorted(map(len, santiago.plan(make.snapshot(region), 0).values())) == [3, 4]


def test_intervals_double_and_each_takes_the_round_trip_that_repairs_most(region, clock):
    make.technician(region)
    make.broken(region, "Near")
    make.fault(make.camera(region, "Dear", -3, loss_per_hour=600))
    intervals, found = Intervals(now := make.at("08:00"), 0), []
    for _ in range(4):
        clock(make.local(now))
        snapshot = make.snapshot(region)
        found.append((intervals.plan(snapshot, now, iterations=50)["Van 1"], make.local(now := intervals.next_at)))
    # The trips take 40 and 80 minutes, and the first interval is as long as the quickest repair.
    assert found == [([], "08:30"), ([], "09:00"), (["Near"], "10:00"), (["Dear", "Near"], "12:00")]
