"""The import page's steps: keep the file, preview it, confirm it. The slow ones run in the worker."""

from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch.errors import Conflict, Refused
from dispatch.exchange.importers import IMPORTERS
from dispatch.exchange.importers.base import Importer
from dispatch.exchange.options import Options
from dispatch.exchange.report import Report
from dispatch.models import Region, Run, Upload
from dispatch.planning.planner import Monitor, Store
from dispatch.planning.runs import cancel, request_run

MOST_LISTED = 1000  # rejected rows and warnings kept for the page
MOST_POINTS = 10_000


@transaction.atomic
def receive(region: Region, kind: str, name: str, content: bytes, user: Any) -> Upload:
    upload = Upload.objects.create(region=region, user=user, kind=kind, name=name[:255], content=content)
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
            report = None if upload.confirmed else _summary(importer.preview())
        except Refused as refusal:
            report = {"refused": str(refusal), "mapping": importer.report.mapping if importer else {}}

    def store() -> None:
        upload.report = report
        if importer and report is None:
            with translation.override(language):
                upload.report = _summary(importer.commit(run.requester))
            if importer.report.imported:
                upload.imported_at, upload.content = timezone.now(), b""
        upload.confirmed = False
        upload.save()

    return store


def _open(upload: Upload) -> Importer[Any]:
    """A new upload takes the choices of the last import that had the same headers."""

    def opened(options: dict[str, Any]) -> Importer[Any]:
        return IMPORTERS[upload.kind](upload.region, bytes(upload.content), Options(**options))

    importer = opened(upload.options)
    upload.headers = importer.table.headers
    upload.sample = [[str(cell)[:40] for cell in importer.table.sample(at)[:1]] for at in range(len(upload.headers))]
    earlier = upload.region.uploads.filter(kind=upload.kind, imported_at__isnull=False, headers=upload.headers)
    if not upload.options and (remembered := earlier.values_list("options", flat=True).first()):
        upload.options = remembered | {"skip_bad": False, "encoding": "", "sheet": ""}
        importer = opened(upload.options)
        importer.report.note(_("The choices are those of your last import with these columns."))
    return importer


def _request(upload: Upload, user: Any) -> None:
    options = {"language": translation.get_language()}
    request_run(upload.region, upload.region.today(), Run.Kind.IMPORT, user, upload=upload, options=options)


def _summary(report: Report) -> dict[str, Any]:
    summary = report.to_dict()
    # Rejected and changed points come first, as those are the ones to look at.
    order = {"rejected": 0, "changed": 1, "created": 2}
    rows = sorted(
        (row for row in report.points if report.outcomes[row] != "merged"),
        key=lambda r: order.get(report.outcomes[r], 3),
    )
    return summary | {
        "changed": summary["updated"] - summary["unchanged"],
        "rejected_count": len(summary["rejected"]),
        "warning_count": len(summary["warnings"]),
        "rejected": summary["rejected"][:MOST_LISTED],
        "warnings": summary["warnings"][:MOST_LISTED],
        "points": [
            [*report.points[row][0], report.outcomes[row], row, report.points[row][1]] for row in rows[:MOST_POINTS]
        ],
    }
