from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from dispatch.exchange import tables
from dispatch.exchange.importers import IMPORTERS, template
from dispatch.management import base
from dispatch.models import Region, Upload


class Command(base.Command):
    help = "Lists the fields of a kind of import, or writes an empty CSV or XLSX file with their headers."
    needs_tables = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=Upload.Kind.values)
        parser.add_argument("--output", "-o", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        if output := options["output"]:
            output.write_bytes(tables.write(template(Region(), options["kind"]), output.suffix[1:].lower()))
            return
        for field in IMPORTERS[options["kind"]].fields:
            self.stdout.write(f"{field.name:16}{field.label!s:34}{field.example}")
