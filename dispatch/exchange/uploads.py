"""The steps of an upload: keep the file, preview it, confirm it. The slow ones run in the worker."""

from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from dispatch.access import DISPATCH
from dispatch.errors import Conflict, Refused
from dispatch.exchange.cells.words import printable
from dispatch.exchange.importers import IMPORTERS
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.options import Options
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
    for run in upload.runs.active():
        cancel(run)
    if not Upload.objects.filter(pk=upload.pk, imported_at=None).update(options=asdict(options), confirmed=confirmed):
        raise Conflict(_("This file has been imported already."))
    _request(upload, user)


def process_upload(run: Run, monitor: Monitor) -> Store:
    upload, language = run.upload, run.options["language"]
    assert upload is not None
    importer, report = None, None
    with translation.override(language):
        try:
            importer = _open(upload)
            importer.read(monitor.report)
            report = None if upload.confirmed else importer.preview().to_keep()
        except Refused as refusal:
            report = {"refused": str(refusal), "mapping": importer.report.mapping if importer else {}}

    def store() -> None:
        with translation.override(language):
            if importer and report is None and importer.commit(run.requester, upload).imported:
                return
        upload.report, upload.confirmed = report or (importer and importer.report.to_keep()), False
        upload.save()

    return store


def _open(upload: Upload) -> Importer[Any]:
    """A new upload takes the choices of the last import that had the same headers."""

    def opened(options: dict[str, Any]) -> Importer[Any]:
        return IMPORTERS[upload.kind](upload.region, bytes(upload.content), Options(**options))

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
