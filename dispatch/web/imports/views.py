from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from dispatch.access import DISPATCH
from dispatch.exchange import uploads
from dispatch.exchange.importers import IMPORTERS, template
from dispatch.exchange.routes import feature
from dispatch.exchange.sheets import check_size
from dispatch.exchange.undo import undo_import
from dispatch.models import Upload
from dispatch.web import maps
from dispatch.web.downloads import table_download
from dispatch.web.guard import Request, explaining, page
from dispatch.web.imports.forms import ChoicesForm, UploadForm

OUTCOME_COLOURS = {"created": 2, "changed": 0, "unchanged": 9, "rejected": 6}
# What each button adds to the choices.
ACTIONS: dict[str, dict[str, Any]] = {"import-good": {"skip_bad": True}, "merge-lanes": {"merge_lanes": 0.0}}


@page(DISPATCH, "GET", "POST")
def choose_file(request: Request) -> HttpResponse:
    kinds = uploads.kinds_for(request.role)
    kind = request.GET["kind"] if request.GET.get("kind") in kinds else kinds[0]
    form = UploadForm(kinds, request.POST or None, request.FILES or None, initial={"kind": kind})
    if form.is_valid():
        file = form.cleaned_data["file"]
        with explaining(request):
            check_size(file.size)
            upload = uploads.receive(request.region, form.cleaned_data["kind"], file.name, file.read(), request.user)
            return redirect("upload", request.region.slug, upload.pk)
    recent = request.region.uploads.light().filter(kind__in=kinds).defer("report").select_related("user")[:10]
    context = {"form": form, "recent": recent, "kinds": [(kind, IMPORTERS[kind].fields) for kind in kinds]}
    return render(request, "imports/choose.html", context)


@page(DISPATCH)
def download_template(request: Request, kind: str, file_format: str) -> HttpResponse:
    if kind not in IMPORTERS:
        raise Http404
    return table_download(template(request.region, kind), f"{kind}-template", file_format)


@page(DISPATCH, "GET", "POST")
def review(request: Request, pk: int) -> HttpResponse:
    upload = _upload(request, pk)
    if request.method == "POST":
        with explaining(request):
            action = request.POST.get("action", "")
            options = ChoicesForm(upload, request.POST).options(**ACTIONS.get(action, {}))
            uploads.revise(upload, options, request.user, confirmed=action.startswith("import"))
        return redirect("upload", request.region.slug, pk)
    run = upload.runs.first()
    upload = _upload(request, pk)  # the run may just have ended
    report = upload.report or {}
    points = report.get("points", [])
    context = {
        "upload": upload,
        "run": run,
        "report": report,
        "guesses": [note for note in report.get("notes", ()) if note not in report.get("cautions", ())],
        "undoable": upload == request.region.uploads.undoable().filter(kind=upload.kind).first(),
        "form": ChoicesForm(upload),
        "features": {"features": [_dot(*point) for point in points]},
        "map": maps.draw("features", [(point[0], point[1]) for point in points]) if points else None,
    }
    return render(request, "imports/review.html", context)


@page(DISPATCH, "POST")
def undo(request: Request, pk: int) -> HttpResponse:
    upload = _upload(request, pk)
    with explaining(request):
        undo_import(upload, request.user)
        messages.success(request, _("The import has been undone."))
    return redirect("upload", request.region.slug, pk)


def _upload(request: Request, pk: int) -> Upload:
    upload = get_object_or_404(request.region.uploads.light(), pk=pk)
    if upload.kind not in uploads.kinds_for(request.role):
        raise PermissionDenied
    return upload


def _dot(latitude: float, longitude: float, outcome: str, row: int, label: str) -> dict[str, Any]:
    outcomes = {"created": _("New"), "changed": _("Changed"), "unchanged": _("Unchanged"), "rejected": _("Rejected")}
    lines = [label, f"{_('Row')} {row}: {outcomes[outcome]}"]
    return feature("Point", [longitude, latitude], kind="dot", colour=OUTCOME_COLOURS[outcome], lines=lines)
