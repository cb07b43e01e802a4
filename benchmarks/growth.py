"""Works some days of 200 open faults and 30 published replans, and works out from them what a year would take."""

from argparse import ArgumentParser
from datetime import date, datetime, time, timedelta
from typing import Any
from uuid import uuid4

import time_machine

from benchmarks import scratch

FAULTS, TECHNICIANS, REPLANS, YEAR = 200, 20, 30, 365
SHIFT_START, BETWEEN_REPLANS = time(8), timedelta(minutes=16)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--database-url", default="", help="an empty database to use in place of SQLite")
    parser.add_argument("--days", type=int, default=4, help="default: %(default)s")
    options = parser.parse_args()
    scratch.set_up(options.database_url)
    from django.conf import settings

    from benchmarks import big_company as company
    from dispatch.operations.pruning import prune
    from dispatch.travel import rush_hours

    region = company.new_region("big", autopilot=True, prove_up_to=0, fine_value=130)  # so that hours differ
    company.add_cameras(region, company.CAMERAS)
    company.add_traffic(region)
    company.set_day(region, faults=0, technicians=TECHNICIANS)
    rush_hours.assume(region)
    with time_machine.travel(datetime.now(region.zone)) as clock:

        def work_and_wait(days: int) -> tuple[int, int]:
            """Gives the size before and after they are thinned out."""
            first = region.today() + timedelta(1)
            for number in range(days):
                _work(region, first + timedelta(number), clock)
            worked = _bytes()
            clock.shift(timedelta(settings.KEEP_DAYS + 2))
            prune()
            return worked, _bytes()

        before = work_and_wait(1)[1]  # which breaks the first 200 cameras, and begins each table
        fresh, thinned = ((size - before) / options.days for size in work_and_wait(options.days))
    repairs = region.faults.exclude(finished_at=None).count() / (options.days + 1)
    versions = region.plans.count() / (options.days + 1)
    print(f"A day has {versions:.0f} versions and {repairs:.0f} repairs, and takes {fresh / 1e6:.2f} MB.")
    print(f"After {settings.KEEP_DAYS} days it takes {thinned / 1e6:.2f} MB.")
    print(f"{YEAR} such days: {(settings.KEEP_DAYS * fresh + (YEAR - settings.KEEP_DAYS) * thinned) / 1e6:.0f} MB.")


def _work(region: Any, day: date, clock: time_machine.Traveller) -> None:
    """Technicians tap as planned, and a new fault takes the place of each one that they fix."""
    from benchmarks.big_company import break_cameras
    from dispatch.operations.runner import execute
    from dispatch.planning.runs import request_run

    start = datetime.combine(day, SHIFT_START, region.zone)
    for number in range(REPLANS + 1):
        clock.move_to(now := start + number * BETWEEN_REPLANS)
        _tap_until(region, day, now)
        break_cameras(region, max(FAULTS - region.faults.open().count(), 1))
        clock.shift(timedelta(seconds=10))  # or the autopilot would wait for more
        how: dict[str, Any] = {"kind": "autopilot"} if number else {"kind": "optimize", "scheduled": True}
        execute(request_run(region, day, options={"inline": True, "time_limit": 0.5}, **how).pk)
    clock.move_to(now := start + timedelta(hours=10))
    _tap_until(region, day, now)


def _tap_until(region: Any, day: date, now: datetime) -> None:
    from dispatch.models import Stop
    from dispatch.work.presses import Press
    from dispatch.work.taps import record_tap

    visits = region.visits.filter(date=day)
    begun = visits.filter(finished_at=None, called_off_at=None, left_at=None).values("stop")
    planned = Stop.objects.filter(route__plan__date=day, route__plan__state="published")
    for stop in (planned | Stop.objects.filter(pk__in=begun)).filter(departure__lte=now).order_by("departure"):
        tapped = set(visits.filter(stop=stop).values_list("taps__kind", flat=True))
        for kind, at in {"on_way": stop.departure, "started": stop.start, "fixed": stop.finish}.items():
            if at <= now and kind not in tapped:
                record_tap(stop, Press(uuid4(), kind, at), None)


def _bytes() -> int:
    """Without free space, which later rows would fill."""
    from django.db import connection

    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM")
            cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        else:
            cursor.execute("VACUUM FULL")
            cursor.execute("SELECT pg_database_size(current_database())")
        return int(cursor.fetchone()[0])


if __name__ == "__main__":
    main()
