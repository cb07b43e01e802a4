from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from dispatch.errors import Refused
from dispatch.exchange import exports, tables
from dispatch.management import base
from dispatch.models import Plan, Region
from dispatch.planning.situation import current_day


class Command(base.Command):
    help = "Writes cameras, faults or plans as CSV or XLSX, or a day's routes as GeoJSON or GPX."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=(*exports.TABLES, "routes"))
        parser.add_argument("--output", "-o", type=Path, metavar="FILE", help="default: standard output")
        parser.add_argument(
            "--format", choices=exports.MEDIA_TYPES, help="default: the output's ending, else csv or geojson"
        )
        parser.add_argument("--date", type=date.fromisoformat, metavar="YYYY-MM-DD", help="of the plan or the routes")
        base.add_region(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        kind, output, region = options["kind"], options["output"], base.chosen_region(options["region"])
        formats = exports.ROUTE_FORMATS if kind == "routes" else tuple(tables.MEDIA_TYPES)
        file_format = options["format"] or (output and output.suffix[1:].lower()) or formats[0]
        if file_format not in formats:
            raise Refused(f"{kind} can be written as {' or '.join(formats)}, not {file_format}.")
        if file_format == "xlsx" and not output:
            raise Refused("A workbook needs a file. Give --output.")
        if kind == "routes" or (kind == "plans" and options["date"]):
            content = exports.plan_file(_plan(region, options["date"] or current_day(region)), file_format)
        else:
            content = tables.write(exports.TABLES[kind](region), file_format)
        if output:
            output.write_bytes(content)
        else:
            self.stdout.write(content.decode("utf-8-sig"), ending="")


def _plan(region: Region, day: date) -> Plan:
    for plan in exports.final_plans(region, date=day):
        return plan
    raise Refused(f"There is no plan for {day}. Make one with plan_day.")
