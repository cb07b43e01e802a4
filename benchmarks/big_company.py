"""An invented company of 5,000 cameras, brought in through the importers."""

import random
import time
from copy import copy
from datetime import time as clock
from datetime import timedelta
from typing import Any
from uuid import uuid4

from django.utils import timezone

from dispatch.exchange.importers import import_file
from dispatch.models import Plan, Region, TrafficWeight
from dispatch.operations.demo import morning_zone
from dispatch.operations.schedule import price_past_days
from dispatch.planning.rules import Rule, plan_by_rule
from dispatch.planning.versions import store_plan
from dispatch.work.faults import report_fault

CAMERAS, PAST_FAULTS = 5000, 100_000
TYPES = ("No communication", "Power supply", "Dirty lens", "Flash failure", "Loop sensor")
draw = random.Random(1)


def new_region(slug: str, **fields: Any) -> Region:
    calendar = {"time_zone": morning_zone(timezone.now()), "working_days": "1234567", "planning_time": clock(23)}
    return Region.objects.create(
        name=slug, slug=slug, currency="BRL", invented=True, fee_per_lane_month=3000, **calendar, **fields
    )


def add_cameras(region: Region, count: int) -> float:
    return _timed_import(region, "cameras", *cameras(count))


def add_past_faults(region: Region, count: int) -> float:
    return _timed_import(region, "faults", *past_faults(count))


def cameras(count: int) -> tuple[str, list[str]]:
    """A header and rows, like the next."""
    rows = [f"K{number},Street {number},{_position()},{draw.randrange(2000, 90_000)}" for number in range(count)]
    return "code,name,latitude,longitude,daily_traffic", rows


def add_traffic(region: Region) -> None:
    """Each camera gets hours of its own, as counted traffic gives it."""
    TrafficWeight.objects.bulk_create(
        TrafficWeight(camera_id=camera, hour=hour, vehicles=round((daily or 0) / 24 * draw.uniform(0.2, 1.8)))
        for camera, daily in region.cameras.values_list("pk", "daily_traffic")
        for hour in range(24)
    )


def break_cameras(region: Region, count: int) -> None:
    working = region.cameras.exclude(pk__in=region.faults.open().values("camera")).values_list("pk", flat=True)
    for camera in region.cameras.filter(pk__in=draw.sample(list(working), count)):
        report_fault(camera, draw.choice(TYPES))


def past_faults(count: int) -> tuple[str, list[str]]:
    rows, now = [], timezone.now()
    for _ in range(count):
        reported = now - timedelta(days=2 + 730 * draw.random())
        finished = reported + timedelta(hours=30 * draw.random())
        rows.append(f"K{draw.randrange(CAMERAS)},{draw.choice(TYPES)},{reported},{finished},{draw.randint(5, 45)}")
    return "camera,type,reported_at,finished_at,actual_minutes", rows


def set_day(region: Region, faults: int, technicians: int) -> None:
    """Adds open faults and technicians, up to these numbers."""
    earlier = timezone.now() - timedelta(hours=5)
    broken = [f"K{n},{draw.choice(TYPES)},{earlier}" for n in range(region.faults.open().count(), faults)]
    _timed_import(region, "faults", "camera,type,reported_at", broken)
    vans = [f"Van {n:03},{_position()},08:00,17:00,60" for n in range(region.technicians.count(), technicians)]
    _timed_import(region, "technicians", "name,latitude,longitude,shift_start,shift_end,break_minutes", vans)


def add_past_days(region: Region, days: int) -> None:
    """Each gets a copy of today's problem, with an optimized plan and a manual one, as the scheduler would leave it."""
    today = region.plans.filter(source=Plan.Source.OPTIMIZED).latest("pk")
    habit = plan_by_rule(today.snapshot, Rule.NEAREST)
    for back in range(1, days + 1):
        snapshot = copy(today.snapshot)
        snapshot.pk, snapshot.date, snapshot._state.adding = uuid4(), today.date - timedelta(back), True
        store_plan(snapshot, today.orders, Plan.Source.OPTIMIZED, Plan.Why.MORNING, published_at=timezone.now())
        store_plan(snapshot, habit, Plan.Source.MANUAL, Plan.Why.COMPARISON, compared=True)
        price_past_days(region)


def _position() -> str:
    return f"{draw.uniform(-23.7, -23.4):.6f},{draw.uniform(-46.8, -46.4):.6f}"


def _timed_import(region: Region, kind: str, header: str, rows: list[str]) -> float:
    began = time.perf_counter()
    report = import_file(region, kind, "\n".join([header, *rows]).encode())
    if not report.imported:
        raise RuntimeError(report.reasons)
    return time.perf_counter() - began
