"""What looking ahead gains, what planned work costs in time, and how far advice on shifts can be believed."""

import random
import time
from argparse import ArgumentParser
from collections.abc import Callable
from datetime import time as clock
from datetime import timedelta
from statistics import mean, median
from typing import Any
from unittest.mock import patch

import optimizer
from benchmarks import scratch

SKILLS = ("network", "optics", "electrical")
REPAIRS = {"Reset": (15, ""), "Modem": (25, "network"), "Lens": (45, "optics"), "Power": (90, "electrical")}


def main() -> None:
    parts: dict[str, Callable[[int], None]] = {"week": week, "tasks": tasks, "shifts": shifts}
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    scratch.set_up()
    optimizer.warm_up()
    parts[options.part](options.seeds)


def week(seeds: int) -> None:
    print("| Faults | Vans | Loses less by | Range |\n|--:|--:|--:|--:|")
    for faults, vans in ((50, 2), (100, 4), (200, 8)):
        gains = [1 - _worked(faults, vans, seed, True) / _worked(faults, vans, seed, False) for seed in range(seeds)]
        print(f"| {faults} | {vans} | {mean(gains):.1%} | {min(gains):.1%} to {max(gains):.1%} |", flush=True)


def _worked(faults: int, vans: int, seed: int, looks_ahead: bool) -> float:
    """Each morning's plan is carried out to the minute, until the backlog is gone."""
    import time_machine

    from dispatch.insight.reports import PeriodReport
    from dispatch.models import Fault, Stop
    from dispatch.money.calendar import DAY, Calendar

    region = _company(f"w{faults}-{seed}-{looks_ahead:d}", faults, vans, draw := random.Random(seed))
    calendar, first = Calendar(region), region.today()
    specialist, away = region.technicians.first(), first + draw.randrange(1, 4) * DAY
    specialist.absences.create(first_day=away, last_day=away)
    types = list(region.fault_types.all())
    for camera in region.cameras.all():
        reported = calendar.at(first) - timedelta(hours=48 * draw.random())
        Fault.objects.create(camera=camera, type=draw.choice(types), reported_at=reported)
    day = first
    with patch("dispatch.planning.lookahead.MOST_JOBS", faults * looks_ahead):
        while region.faults.open().exists():
            with time_machine.travel(calendar.at(day, clock(6))):
                stops = Stop.objects.filter(route__plan=_planned(region, day))
            for stop in stops.filter(minutes_left=0):
                Fault.objects.filter(pk__in=stop.faults).update(finished_at=stop.finish, outcome=Fault.Outcome.FIXED)
            day += DAY
    with time_machine.travel(calendar.at(day)):
        return PeriodReport(region, first, day).money_lost


def tasks(seeds: int) -> None:
    from benchmarks import big_company as company
    from dispatch.models import Routine
    from dispatch.work.routines import save_routine

    company.add_cameras(region := company.new_region("big"), company.CAMERAS)
    region.prove_up_to, today = 0, region.today()
    region.save()
    save_routine(routine := Routine(region=region, name="Inspection", first_due=today + timedelta(45)))
    done = ((camera, today - timedelta(company.draw.randrange(1, 91))) for camera in region.cameras.all())
    past = [(camera, day - timedelta(90 * back)) for camera, day in done for back in range(4)]
    model = routine.completions.model
    model.objects.bulk_create(model(routine=routine, camera=camera, date=day, due=day) for camera, day in past)
    print("| Faults | Vans | Without | With | Tasks planned |\n|--:|--:|--:|--:|--:|")
    for faults, vans in ((20, 5), (100, 20)):
        company.set_day(region, faults, vans)
        seconds: dict[bool, list[float]] = {False: [], True: []}
        for is_active in [False, True] * seeds:
            Routine.objects.update(active=is_active)
            began, plan = time.perf_counter(), _planned(region, today)
            seconds[is_active].append(time.perf_counter() - began)
        times = " | ".join(f"{median(each):.2f} s" for each in seconds.values())
        print(f"| {faults} | {vans} | {times} | {plan.task_count} |", flush=True)


def shifts(seeds: int) -> None:
    from dispatch.insight.shifts import advise, apply_roster
    from dispatch.insight.simulation import simulate
    from dispatch.models import Region, Run
    from dispatch.operations.demo import seed

    seed()
    companies = {Region.objects.get(): None, _company("ten", 600, 10, random.Random(1), "12345"): 30}
    print("| Company | Took | Starts | Its own gain | In the full simulation |\n|---|--:|---|--:|--:|")
    for region, rate in companies.items():
        began, found = time.perf_counter(), advise(region, rate=rate, weekend=True, one_more=True)
        took, best = time.perf_counter() - began, found["rosters"][1]

        def losses(region: Region = region, rate: int | None = rate) -> list[float]:
            return [simulate(region, 20, 100 + each, rate)["policies"]["optimized"] for each in range(seeds)]

        with patch("dispatch.insight.simulation.POLICIES", ["optimized"]):
            before = losses()
            apply_roster(Run(region=region, kind=Run.Kind.SHIFTS, findings=found), 1, region.today() + timedelta(1))
            gains = [1 - after / earlier for after, earlier in zip(losses(), before, strict=True)]
        starts = " ".join(sorted(shift["start"] for shift in best["shifts"]))
        own, full = f"{best['share']:.1%} ± {best['spread']:.1%}", f"{min(gains):.1%} to {max(gains):.1%}"
        print(f"| {region} | {took:.0f} s | {starts} | {own} | {mean(gains):.1%}, {full} |", flush=True)


def _company(slug: str, cameras: int, vans: int, draw: random.Random, days: str = "1234567") -> Any:
    """Six districts in a region of some 50 km. Its first van has every skill, and each other about half of them."""
    from dispatch.models import Region

    terms = {"repair_deadline_hours": 72, "late_penalty_per_hour": 60, "prove_up_to": 0}
    region = Region.objects.create(name=slug, slug=slug, invented=True, working_days=days, **terms)
    skills = {name: region.skills.create(name=name) for name in SKILLS}
    for name, (minutes, skill) in REPAIRS.items():
        kind = region.fault_types.create(name=name, repair_minutes=minutes)
        if skill:
            kind.skills.create(skill=skills[skill])
    districts = [(draw.gauss(-23, 0.1), draw.gauss(-46, 0.1)) for _ in range(6)]
    for number in range(cameras):
        latitude, longitude = (draw.gauss(each, 0.025) for each in draw.choice(districts))
        traffic = 15_000 * draw.lognormvariate(0, 0.7)
        region.cameras.create(code=f"K{number}", latitude=latitude, longitude=longitude, daily_traffic=traffic)
    for number in range(vans):
        van = region.technicians.create(name=f"Van {number}", latitude=-23, longitude=-46, break_minutes=60)
        for held in (each for each in skills.values() if not number or draw.random() < 0.5):
            van.skills.create(skill=held)
    return region


def _planned(region: Any, day: Any) -> Any:
    from dispatch.models import Run
    from dispatch.operations.runner import execute
    from dispatch.planning.runs import request_run

    execute((run := request_run(region, day, Run.Kind.OPTIMIZE, options={"inline": True})).pk)
    return Run.objects.get(pk=run.pk).plan


if __name__ == "__main__":
    main()
