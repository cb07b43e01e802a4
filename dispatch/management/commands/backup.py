from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from dispatch.management import base
from dispatch.operations.backup import backup


class Command(base.Command):
    help = "Writes all data to one file, and checks it. The application may keep running."
    needs_tables = False  # the moment before an upgrade's migration is when a backup matters most

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        backup(options["file"])
        self.stdout.write(f"Wrote {options['file']}.")
