import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from dispatch.errors import Refused
from dispatch.management import base
from dispatch.operations.backup import put_aside, replace_with, staged


class Command(base.Command):
    help = "Replaces all data with a backup's. What was there is first saved in the data folder."
    needs_tables = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--noinput", "--no-input", "--yes", action="store_true", help="do not ask first")

    def handle(self, *args: Any, **options: Any) -> None:
        with staged(options["file"]) as ready:
            if not options["noinput"] and not (sys.stdin.isatty() and input("Replace all data? Type yes: ") == "yes"):
                raise Refused("Nothing was restored. Answer yes, or add --noinput.")
            if aside := put_aside():
                self.stdout.write(aside)
            replace_with(ready)
        self.stdout.write(f"Restored {options['file']}.")
