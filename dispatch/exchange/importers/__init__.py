"""The one code path behind the import page and `import_data`."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.db import transaction

from dispatch.exchange.cells.words import printable
from dispatch.exchange.importers.base import Importer, Outdated
from dispatch.exchange.importers.cameras import CameraImporter
from dispatch.exchange.importers.faults import FaultImporter
from dispatch.exchange.importers.fines import FinesImporter
from dispatch.exchange.importers.technicians import TechnicianImporter
from dispatch.exchange.importers.traffic import TrafficImporter
from dispatch.exchange.importers.travel import TravelImporter
from dispatch.exchange.options import Options
from dispatch.exchange.report import Report
from dispatch.exchange.tables import Rows
from dispatch.models import Region, Upload

HOPEFUL_TRIES = 3
IMPORTERS: dict[str, type[Importer[Any]]] = {
    importer.kind: importer
    for importer in (CameraImporter, TechnicianImporter, FaultImporter, TrafficImporter, FinesImporter, TravelImporter)
}


def template(region: Region, kind: str) -> Rows:
    """Headers alone, since a row of examples would sooner or later be imported."""
    return Rows(region, [field.name for field in IMPORTERS[kind].fields if field.in_template], [], is_data=False)


def import_file(
    region: Region,
    kind: str,
    content: bytes,
    options: Options | None = None,
    *,
    name: str = "",
    dry_run: bool = False,
    on_progress: Callable[[float], None] | None = None,
) -> Report:
    """Raises `Refused` if the file as a whole cannot be read. Bad rows are in the report."""

    def attempt() -> Report:
        importer = IMPORTERS[kind](region, content, options or Options())
        importer.read(on_progress)
        record = Upload(region=region, name=printable(name, 255))
        return importer.preview() if dry_run else importer.commit(record, None)

    return until_it_holds(region, attempt)


def until_it_holds(region: Region, attempt: Callable[[], Report]) -> Report:
    """An import that keeps being overtaken at last makes the others wait."""
    for _ in range(HOPEFUL_TRIES):
        with suppress(Outdated):
            return attempt()
    with transaction.atomic():
        region.lock()
        return attempt()
