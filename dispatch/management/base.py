"""What the commands share."""

import json
import sys
from argparse import ArgumentParser
from typing import Any

import tzlocal
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from dispatch.database import is_busy, is_damaged
from dispatch.errors import Refused
from dispatch.insight.simulation import MOST_RATE
from dispatch.models import Region


class Command(BaseCommand):
    """Turns a refusal, or a file that cannot be opened, into a one-line error and exit code 1."""

    requires_system_checks: Any = ()
    needs_tables = True

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.needs_tables and _unmigrated():
                raise Refused("The database is not up to date. Run `speedcam migrate` first.")
            return super().execute(*args, **options)
        except (Refused, OSError, DatabaseError) as error:
            if not (complaint := _complaint(error)):
                raise
            if options.get("json"):
                print(json.dumps({"error": complaint}), file=options.get("stdout") or sys.stdout)
            raise CommandError(complaint) from error


def add_region(parser: ArgumentParser) -> None:
    parser.add_argument("--region", metavar="NAME", help="a region's short name; needed only when there are several")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def add_chance(parser: ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="default: %(default)s")
    parser.add_argument("--rate", type=float, metavar="N", help="faults a day, drawn at random in place of history")


def check_rate(rate: float | None) -> None:
    if not 0 <= (rate or 0) <= MOST_RATE:
        raise Refused(f"--rate must be from 0 to {MOST_RATE}.")


def source_of_faults(rate: float | None) -> str:
    return "replayed from history" if rate is None else f"drawn at {rate:g} a day"


def check_seconds(options: dict[str, Any], *names: str) -> None:
    for name in names:
        if options[name] is not None and not 0 < options[name] < float("inf"):
            raise Refused(f"--{name.replace('_', '-')} must be more than 0.")


def add_address(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")


def chosen_region(name: str | None) -> Region:
    """An empty installation gets its first region here, in this machine's time zone."""
    regions = list(Region.objects.all())
    if not regions and not name:
        zone = tzlocal.get_localzone_name() or "UTC"
        return Region.objects.get_or_create(slug="main", defaults={"name": "Main", "time_zone": zone})[0]
    matching = [region for region in regions if name in (None, region.slug, region.name)]
    if len(matching) != 1:
        known = ", ".join(region.slug for region in regions) or "none yet"
        raise Refused(
            f"{f'There is no region {name!r}' if name else 'Choose a region with --region'}. Regions: {known}."
        )
    return matching[0]


def _complaint(error: Exception) -> str:
    """Nothing, if the fault is the application's own."""
    if not isinstance(error, DatabaseError):
        return str(error)
    if is_damaged(error):
        return f"The database is damaged ({error}). `speedcam restore FILE` replaces it with a backup."
    return f"The database is busy or cannot be reached: {error}" if is_busy(error) else ""


def _unmigrated() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))
