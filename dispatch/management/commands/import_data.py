import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.db import transaction

from dispatch.errors import Refused
from dispatch.exchange.importers import IMPORTERS
from dispatch.exchange.options import Options
from dispatch.exchange.report import Report
from dispatch.exchange.sheets import check_size
from dispatch.management import base
from dispatch.models import Region

CHOICES = ("skip_bad", "encoding", "sheet", "date_order", "axis_order", "epsg", "merge_lanes", "within")


class Command(base.Command):
    help = "Imports a CSV, XLSX, XLS, ODS, GeoJSON or KML file: all of its rows, or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=[str(kind) for kind in IMPORTERS])
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--map", action="append", default=[], metavar="FIELD=COLUMN",
            help="which column holds a field; repeat it as needed. FIELD= leaves the field out",
        )  # fmt: skip
        parser.add_argument("--skip-bad", action="store_true", help="import the good rows even if some are bad")
        parser.add_argument("--dry-run", action="store_true", help="report what would happen, and store nothing")
        parser.add_argument("--encoding", default="", help="such as cp1252, if the guess is wrong")
        parser.add_argument("--sheet", default="", help="the worksheet to read")
        parser.add_argument("--date-order", default="", choices=("dmy", "mdy"), help="how to read 01/02/2026")
        parser.add_argument("--axis-order", default="", choices=("lat-lon", "lon-lat"), help="of a pair in one column")
        parser.add_argument("--epsg", type=int, metavar="CODE", help="the system of projected coordinates")
        parser.add_argument(
            "--merge-lanes", type=float, nargs="?", const=0.0, metavar="METRES",
            help="make one camera of rows at the same point, or within this distance",
        )  # fmt: skip
        parser.add_argument(
            "--within", type=float, default=Options.within, metavar="METRES",
            help="how near a fault's position must be to a camera (default: %(default)s)",
        )  # fmt: skip
        base.add_region(parser)
        base.add_json(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if Region.objects.exists():
            report = self._import(options)
        else:
            with transaction.atomic():  # the first region is kept only with its first import
                report = self._import(options)
                transaction.set_rollback(not report.imported)
        summary = report.to_dict()
        self.stdout.write(json.dumps(summary) if options["json"] else _described(summary))
        if report.reasons and not options["skip_bad"]:
            row, reason = min(report.reasons.items())
            raise CommandError(
                f"Nothing was imported: {len(report.reasons)} of {summary['rows']} rows are bad, "
                f"first row {row} ({reason}). Mend them, or add --skip-bad."
            )

    def _import(self, options: dict[str, Any]) -> Report:
        check_size(options["file"].stat().st_size)
        choices = Options(_mapping(options["map"]), **{name: options[name] for name in CHOICES})
        importer = IMPORTERS[options["kind"]](
            base.chosen_region(options["region"]), options["file"].read_bytes(), choices
        )
        importer.read()
        return importer.preview() if options["dry_run"] else importer.commit()


def _mapping(pairs: list[str]) -> dict[str, list[str]]:
    mapping: dict[str, list[str]] = {}
    for pair in pairs:
        field, equals, column = pair.partition("=")
        if not equals:
            raise Refused(f"--map takes FIELD=COLUMN, not {pair!r}.")
        mapping.setdefault(field.strip(), []).extend(filter(None, [column.strip()]))
    return mapping


def _described(summary: dict[str, Any]) -> str:
    counts = (
        f"{summary['rows']} rows: {summary['created']} created, {summary['updated']} updated "
        f"({summary['unchanged']} of them unchanged), {summary['merged']} merged, {len(summary['rejected'])} rejected."
    )
    lines = [
        "Columns: " + ", ".join(f"{field}={'+'.join(columns)}" for field, columns in summary["mapping"].items()),
        *summary["notes"],
        *(f"Row {warning['row']}: {warning['message']}" for warning in summary["warnings"]),
        *(f"Row {bad['row']} is rejected: {bad['reason']}" for bad in summary["rejected"]),
        counts if summary["imported"] else f"Not stored. It would be {counts}",
    ]
    return "\n".join(lines)
