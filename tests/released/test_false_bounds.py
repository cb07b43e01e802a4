"""The upgrade clears the bounds that release 1.0.0 had wrong, and no others."""

from importlib import import_module

import pytest
from django.apps import apps

from tests import make

migration = import_module("dispatch.migrations.0002_clear_false_bounds")


def queue_of(count):
    """What 1.0.0 took for a bound: one van, and like cameras at one place, of which each takes 100 minutes."""
    return 100 * count * (count + 1) / 2


@pytest.mark.parametrize(
    ("cameras", "stored", "kept"),
    [
        pytest.param(60, queue_of(60), False, id="the queue's own"),
        pytest.param(60, 86_000, False, id="a plan's cost, which the queue passed"),
        pytest.param(60, 60 * 100, True, id="each job alone"),
        pytest.param(20, queue_of(20) + 500, True, id="above the queue, so from branch and price"),
        pytest.param(4, queue_of(4), True, id="a queue that ends before deferring pays"),
    ],
)
def test_only_a_bound_that_rests_on_the_queue_is_cleared(region, cameras, stored, kept):
    make.technician(region)
    for number in range(cameras):
        make.broken(region, f"C{number}", repair_minutes=100)
    make.as_first_released(make.draft(region, {}).snapshot)
    region.snapshots.update(lower_bound=stored)
    migration.clear_false_bounds(apps, None)
    assert region.snapshots.get().lower_bound == (stored if kept else None)
