import json
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.db import transaction

from dispatch.errors import Refused
from dispatch.exchange.importers import IMPORTERS, import_file
from dispatch.exchange.options import DAYS, Options
from dispatch.exchange.report import Report
from dispatch.exchange.sheets import check_size
from dispatch.management import base
from dispatch.models import Region

CHOICES = ("skip_bad", "encoding", "sheet", "date_order", "axis_order", "epsg", "merge_lanes", "within", "days")
LISTED = 5  # rows that a folded line names


class Command(base.Command):
    help = "Imports a spreadsheet, or a CSV, JSON, KML or zipped file: all of its rows, or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=[str(kind) for kind in IMPORTERS])
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--map", action="append", default=[], metavar="FIELD=COLUMN",
            help="which column holds a field; repeat it as needed. FIELD= leaves the field out",
        )  # fmt: skip
        parser.add_argument(
            "--means", action="append", default=[], metavar="VALUE=MEANING",
            help="what a status or a priority in the file means, such as 'Stage 3=open'. It is remembered",
        )  # fmt: skip
        parser.add_argument("--days", type=_days, metavar="N", help="the file's counts are totals over this many days")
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
        self.stdout.write(json.dumps(summary) if options["json"] else "\n".join(_described(report)))
        if report.reasons and not options["skip_bad"]:
            row, reason = min(report.reasons.items())
            raise CommandError(
                f"Nothing was imported: {len(report.reasons)} of {summary['rows']} rows are bad, "
                f"first row {row} ({reason}). Mend them, or add --skip-bad."
            )

    def _import(self, options: dict[str, Any]) -> Report:
        check_size(options["file"].stat().st_size)
        choices = Options(
            _mapping(options["map"]), meanings=_meanings(options["means"]), **{name: options[name] for name in CHOICES}
        )
        region, file = base.chosen_region(options["region"]), options["file"]
        return import_file(
            region, options["kind"], file.read_bytes(), choices, name=file.name, dry_run=options["dry_run"]
        )


def _mapping(pairs: list[str]) -> dict[str, list[str]]:
    mapping: dict[str, list[str]] = {}
    for pair in pairs:
        field, equals, column = pair.partition("=")
        if not equals:
            raise Refused(f"--map takes FIELD=COLUMN, not {pair!r}.")
        mapping.setdefault(field.strip(), []).extend(filter(None, [column.strip()]))
    return mapping


def _meanings(pairs: list[str]) -> dict[str, list[str]]:
    meanings: dict[str, list[str]] = {}
    for pair in pairs:
        value, equals, meaning = pair.rpartition("=")
        if not equals:
            raise Refused(f"--means takes VALUE=MEANING, not {pair!r}.")
        meanings.setdefault(meaning.strip().lower(), []).append(value.strip())
    return meanings


def _days(text: str) -> float:
    if not DAYS.least <= (days := float(text)) <= DAYS.most:
        raise ArgumentTypeError(f"give from {DAYS.least} to {DAYS.most} days")
    return days


def _described(report: Report) -> Iterator[str]:
    summary = report.to_dict()
    yield "Columns: " + ", ".join(f"{field}={'+'.join(columns[:30])}" for field, columns in report.mapping.items())
    if report.ignored:
        yield "Ignored: " + ", ".join(report.ignored)
    for column, values in groupby(sorted(report.values, key=attrgetter("column")), attrgetter("column")):
        yield f"{column}: " + ", ".join(f"{each.value}={each.meaning or '?'} ({each.rows})" for each in values)
    yield from report.notes
    yield from _table(report.first_rows)
    yield "; ".join(f"{label}: {value}" for label, value in report.checks) + "."
    yield from (f"Check this: {caution}" for caution in report.cautions)
    yield from (f"Row {group[0][0]}: {_folded(group)}" for group in report.folded_warnings())
    yield from (f"Row {group[0][0]} is rejected: {_folded(group)}" for group in report.folded_reasons())
    if report.totals.get("has_lanes"):
        yield "To merge the lanes, add --merge-lanes."
    if any(value.meaning is None for value in report.values):
        yield "To say what a value means, add --means VALUE=MEANING."
    counts = (
        f"{summary['rows']} rows: {summary['created']} created, {summary['updated']} updated "
        f"({summary['unchanged']} of them unchanged), {summary['merged']} merged, {len(summary['rejected'])} rejected."
    )
    yield counts if report.imported else f"Not stored. It would be {counts}"


def _table(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _folded(group: list[tuple[int, str]]) -> str:
    (_row, message), *others = group
    rows = ", ".join(str(row) for row, _message in others[:LISTED]) + (", ..." if len(others) > LISTED else "")
    return f"{message} ({len(group)} rows like this; also {rows})" if others else message
