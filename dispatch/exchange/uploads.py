"""The steps of an upload: keep the file, preview it, confirm it. The slow ones run in the worker."""

from dataclasses import asdict
from functools import partial
from typing import Any

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from dispatch.access import DISPATCH
from dispatch.errors import Conflict, Refused
from dispatch.exchange.cells.words import printable
from dispatch.exchange.importers import IMPORTERS, until_it_holds
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.options import Options
from dispatch.exchange.report import Report
from dispatch.exchange.sheets import check_size
from dispatch.models import Region, Role, Run, Upload
from dispatch.planning.planner import Monitor, Store
from dispatch.planning.runs import cancel, request_run

OF_ONE_FILE = {
    "skip_bad": False,
    "encoding": "",
    "sheet": "",
    "meanings": {},
    "days": None,
}  # choices that are not carried over


def kinds_for(role: Role | None) -> list[Upload.Kind]:
    """What this role may import, and undo."""
    return list(Upload.Kind) if role == Role.ADMINISTRATOR else [Upload.Kind.FAULTS] if role in DISPATCH else []


@transaction.atomic
def receive(region: Region, kind: str, name: str, content: bytes, user: Any) -> Upload:
    check_size(len(content))
    upload = Upload.objects.create(region=region, user=user, kind=kind, name=printable(name, 255), content=content)
    _request(upload, user)
    return upload


@transaction.atomic
def revise(upload: Upload, options: Options, user: Any, confirmed: bool) -> None:
    """Previews with new choices, or imports with them."""
    upload.region.lock()
    earlier = Upload.objects.filter(pk=upload.pk, confirmed=True).values_list("options", flat=True).first()
    if confirmed and earlier == asdict(options) and upload.runs.active().exists():
        return  # a second press, which must not lose it its place
    for run in upload.runs.active():
        cancel(run)
    if not Upload.objects.filter(pk=upload.pk, imported_at=None).update(options=asdict(options), confirmed=confirmed):
        raise Conflict(_("This file has been imported already."))
    _request(upload, user)


def process_upload(run: Run, monitor: Monitor) -> Store:
    """Unlike other runs it stores an import by itself, to hold the region's lock for as short a time as can be."""
    assert run.upload is not None
    upload, confirmed, content = run.upload, run.upload.confirmed, bytes(run.upload.content)
    importer: Importer[Any] | None = None

    def attempt() -> Report:
        nonlocal importer
        importer = _open(upload, content)
        importer.read(monitor.report)
        return importer.commit(upload, run.requester, partial(_check_wanted, run)) if confirmed else importer.preview()

    if upload.imported_at:  # by a worker that died before it could say so
        return lambda: None
    with translation.override(run.options["language"]):
        try:
            if (report := until_it_holds(upload.region, attempt)).imported:
                return lambda: None
            upload.report = report.to_keep()
        except Refused as refusal:
            upload.report = {"refused": str(refusal), "mapping": importer.report.mapping if importer else {}}
    upload.confirmed = False
    return partial(upload.save, update_fields=("headers", "sample", "options", "report", "confirmed"))


def _check_wanted(run: Run) -> None:
    if not Run.objects.select_for_update().filter(pk=run.pk, state=Run.State.RUNNING, attempts=run.attempts):
        raise Conflict(_("Cancelled"))


def _open(upload: Upload, content: bytes) -> Importer[Any]:
    """A new upload takes the choices of the last import that had the same headers."""

    def opened(options: dict[str, Any]) -> Importer[Any]:
        return IMPORTERS[upload.kind](upload.region, content, Options(**options))

    importer = opened(upload.options)
    upload.headers = importer.table.headers
    upload.sample = [[printable(cell, 40) for cell in column.sample[:1]] for column in importer.table.columns]
    earlier = upload.region.uploads.filter(kind=upload.kind, imported_at__isnull=False, undone_at=None)
    choices = earlier.filter(headers=upload.headers).exclude(options__mapping={}).values_list("options", flat=True)
    if not upload.options and (remembered := choices.first()):
        upload.options = remembered | OF_ONE_FILE
        if upload.kind == Upload.Kind.CAMERAS and "days" not in remembered:  # release 1.0.0 knew nothing of these
            upload.options["mapping"] = {"daily_fines": [], "lanes": []} | remembered["mapping"]
        importer = opened(upload.options)
        importer.report.note(_("The choices are those of your last import with these columns."))
    return importer


def _request(upload: Upload, user: Any) -> None:
    options = {"language": translation.get_language()}
    request_run(upload.region, upload.region.today(), Run.Kind.IMPORT, user, upload=upload, options=options)
