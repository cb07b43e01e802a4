"""Plays working days under several dispatch policies, on the same faults and the same repair times."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from django.utils.translation import gettext_noop

from dispatch.errors import Refused
from dispatch.insight.forecast import forecast
from dispatch.insight.simulation.arrivals import Arrival, Arrivals
from dispatch.insight.simulation.day import POLICIES, WAITING, Record, SimulatedDay
from dispatch.insight.simulation.world import World
from dispatch.models import Region, Run
from dispatch.money.calendar import DAY
from dispatch.money.downtime import Downtime
from dispatch.money.lost import lost
from dispatch.money.outages import Outages
from dispatch.money.ticks import ticks
from dispatch.planning.planner import Monitor, Store
from dispatch.planning.pricing import by_name
from optimizer.evaluate import CrewCosts

MOST_DAYS, MOST_RATE = 250, 2000


def simulate(
    region: Region,
    days: int,
    seed: int,
    rate: float | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> dict[str, Any]:
    """`rate` is faults a day; without it they are replayed from history, if there is enough."""
    world = World(region)
    dates = _working_days(world, days)
    begin = world.calendar.at(dates[0])
    end = max(world.calendar.shift(person, dates[-1]).end for person in world.roster.technicians)
    source = Arrivals(world, rate)
    arrivals = source.draw(begin, end, np.random.default_rng(seed % 2**64))
    expected = forecast(world)
    records = {policy: Record() for policy in POLICIES if expected or policy != WAITING}
    for number, day in enumerate(dates):
        for policy, record in records.items():
            SimulatedDay(world, day, policy, arrivals, record, expected, seed).play()
            if on_progress:
                on_progress(number / len(dates))
    fixed = {policy: record.finished for policy, record in records.items()}
    paid = {policy: CrewCosts.total(record.crew_costs) for policy, record in records.items()}
    losses = {policy: _loss(world, arrivals, finished, begin, end) for policy, finished in fixed.items()}
    return {
        "policies": {policy: round(loss + sum(paid[policy]), 2) for policy, loss in losses.items()},
        "crew_costs": {policy: by_name(costs) for policy, costs in paid.items()},  # which are part of those figures
        "rush_hours_assumed": world.congestion_assumed,
        "repaired": {policy: len(finished) for policy, finished in fixed.items()},
        "simulated": True,
        "days": days,
        "seed": seed,
        "faults": len(arrivals),
        "rate": source.rate,  # None if replayed
        "currency": region.currency,
    }


def run_simulation(run: Run, monitor: Monitor) -> Store:
    run.findings = simulate(run.region, **run.options, on_progress=reporter(monitor))
    return lambda: None


def reporter(monitor: Monitor) -> Callable[[float], None]:
    """It also ends the work, once that has been cancelled."""

    def report(fraction: float) -> None:
        monitor.report(fraction)
        if monitor.cancelled():
            raise Refused(gettext_noop("Cancelled"))

    return report


def _working_days(world: World, count: int) -> list[date]:
    """From next Monday, so that a run is the same all week."""
    today = world.region.today()
    dates = [today + DAY * (6 - today.weekday())]
    while len(dates) <= count:
        dates.append(world.calendar.next_working_day(dates[-1]))
    return dates[1:]


def _loss(world: World, arrivals: list[Arrival], finished: dict[int, Any], begin: Any, end: Any) -> float:
    """All that the cameras lose in the period, nights and weekends included."""
    faults = [arrival.fault for arrival in arrivals]
    outages = replace(Outages.of(world.contract, faults), finished=ticks(finished.get(fault.pk) for fault in faults))
    cameras = sorted({fault.camera for fault in faults}, key=lambda camera: camera.pk)
    down, late = lost(Downtime(world.contract, cameras, outages, [begin, end]), world.losses)
    return float(down.sum() + late.sum())
