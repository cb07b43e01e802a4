import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import timezone

from dispatch.errors import Refused
from dispatch.management import base
from dispatch.operations.backup import backup, check_backup, restore


class Command(base.Command):
    help = "Replaces all data with a backup's. What was there is first saved in the data folder."
    needs_tables = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--noinput", "--no-input", "--yes", action="store_true", help="do not ask first")

    def handle(self, *args: Any, **options: Any) -> None:
        check_backup(options["file"])
        if not options["noinput"] and not (sys.stdin.isatty() and input("Replace all data? Type yes: ") == "yes"):
            raise Refused("Nothing was restored. Answer yes, or add --noinput.")
        before = settings.DATA_DIR / f"before-restore-{timezone.now():%Y%m%d-%H%M%S-%f}.backup"
        backup(before)
        restore(options["file"])
        self.stdout.write(f"Restored {options['file']}. The data that it replaced is in {before}.")
