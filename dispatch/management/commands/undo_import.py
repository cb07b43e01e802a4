import json
from argparse import ArgumentParser
from typing import Any

from dispatch.errors import Refused
from dispatch.exchange.undo import undo_import
from dispatch.management import base
from dispatch.models import Upload


class Command(base.Command):
    help = "Takes back the latest import that changed anything, unless something has been built on it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", nargs="?", choices=Upload.Kind.values, help="default: the latest of any kind")
        base.add_region(parser)
        base.add_json(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        uploads = base.chosen_region(options["region"]).uploads.undoable()
        if (upload := (uploads.filter(kind=options["kind"]) if options["kind"] else uploads).first()) is None:
            raise Refused("There is no import to undo.")
        undo_import(upload, None)
        undone = {"undone": upload.pk, "kind": upload.kind, "name": upload.name}
        self.stdout.write(
            json.dumps(undone) if options["json"] else f"Undid the import of {upload.kind} from {upload}."
        )
