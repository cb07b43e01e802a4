"""The import page: upload, check the guessed columns and the preview, confirm."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch.access import ADMINISTER
from dispatch.exchange import uploads
from dispatch.exchange.importers import IMPORTERS
from dispatch.exchange.options import Options
from dispatch.exchange.routes import feature
from dispatch.exchange.sheets import check_size
from dispatch.models import Upload
from dispatch.web import maps
from dispatch.web.guard import Request, cleaned, explaining, page

OUTCOME_COLOURS = {"created": 2, "changed": 0, "unchanged": 9, "rejected": 6}


class UploadForm(forms.Form):
    kind = forms.ChoiceField(
        label=gettext_lazy("What is in the file"), choices=Upload.Kind.choices, widget=forms.RadioSelect
    )
    file = forms.FileField(label=gettext_lazy("File"))


class ChoicesForm(forms.Form):
    """A field for each thing that can be imported, and the choices that apply to this kind of file."""

    def __init__(self, upload: Upload, data: Any = None) -> None:
        mapping = (upload.report or {}).get("mapping", {})
        super().__init__(
            data,
            initial=upload.options | {f"map_{name}": columns for name, columns in mapping.items()},
            label_suffix="",
        )
        self.importable = IMPORTERS[upload.kind].fields if upload.headers else ()
        columns = [
            (name, f"{name} ({sample[0]})" if sample else name)
            for name, sample in zip(upload.headers, upload.sample, strict=True)
        ]
        for field in self.importable:
            widget = forms.SelectMultiple(attrs={"size": 6}) if field.many else forms.Select()
            kind: Any = forms.MultipleChoiceField if field.many else forms.ChoiceField
            choices = columns if field.many else [("", "–"), *columns]
            self.fields[f"map_{field.name}"] = kind(label=field.label, choices=choices, widget=widget, required=False)
        for name, field_of_form in _other_choices(upload.kind).items():
            field_of_form.required = False
            self.fields[name] = field_of_form

    def columns(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("map_")]

    def others(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith("map_")]

    def options(self, skip_bad: bool) -> Options:
        values = cleaned(self)
        chosen = {field.name: values.pop(f"map_{field.name}") for field in self.importable}
        mapping = {
            name: columns if isinstance(columns, list) else [columns] * bool(columns)
            for name, columns in chosen.items()
        }
        return Options(mapping, skip_bad, **{name: value for name, value in values.items() if value not in (None, "")})


@page(ADMINISTER, "GET", "POST")
def choose_file(request: Request) -> HttpResponse:
    form = UploadForm(
        request.POST or None, request.FILES or None, initial={"kind": request.GET.get("kind", Upload.Kind.CAMERAS)}
    )
    if form.is_valid():
        file = form.cleaned_data["file"]
        with explaining(request):
            check_size(file.size)
            upload = uploads.receive(request.region, form.cleaned_data["kind"], file.name, file.read(), request.user)
            return redirect("upload", request.region.slug, upload.pk)
    recent = request.region.uploads.defer("content", "report").select_related("user")[:10]
    return render(request, "imports/choose.html", {"form": form, "recent": recent})


@page(ADMINISTER, "GET", "POST")
def review(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(request.region.uploads.defer("content"), pk=pk)
    if request.method == "POST":
        with explaining(request):
            action = request.POST.get("action", "")
            options = ChoicesForm(upload, request.POST).options(skip_bad=action == "import-good")
            uploads.revise(upload, options, request.user, confirmed=action.startswith("import"))
        return redirect("upload", request.region.slug, pk)
    run = upload.runs.first()
    upload.refresh_from_db(
        fields=("report", "headers", "sample", "options", "imported_at")
    )  # the run may just have ended
    points = (upload.report or {}).get("points", [])
    context = {
        "upload": upload,
        "run": run,
        "report": upload.report,
        "form": ChoicesForm(upload),
        "features": {"features": [_dot(*point) for point in points]},
        "map": maps.draw("features", [(point[0], point[1]) for point in points]) if points else None,
    }
    return render(request, "imports/review.html", context)


def _dot(latitude: float, longitude: float, outcome: str, row: int, label: str) -> dict[str, Any]:
    outcomes = {"created": _("New"), "changed": _("Changed"), "unchanged": _("Unchanged"), "rejected": _("Rejected")}
    lines = [label, f"{_('Row')} {row}: {outcomes[outcome]}"]
    return feature("Point", [longitude, latitude], kind="dot", colour=OUTCOME_COLOURS[outcome], lines=lines)


def _other_choices(kind: str) -> dict[str, forms.Field]:
    detect = ("", _("Work it out"))
    placed = (Upload.Kind.CAMERAS, Upload.Kind.TECHNICIANS, Upload.Kind.FAULTS)
    lanes = _("Metres; 0 merges rows at the very same point. Leave empty to merge only rows that share a code.")
    axes = [detect, ("lat-lon", _("Latitude first")), ("lon-lat", _("Longitude first"))]
    orders = [detect, ("dmy", _("Day first")), ("mdy", _("Month first"))]
    choices: dict[str, tuple[Any, forms.Field]] = {
        "merge_lanes": (
            [Upload.Kind.CAMERAS],
            forms.FloatField(label=_("Merge lanes within"), min_value=0, max_value=1000, help_text=lanes),
        ),
        "within": (
            [Upload.Kind.FAULTS],
            forms.FloatField(
                label=_("Match cameras within"), min_value=0, initial=Options.within, help_text=_("Metres.")
            ),
        ),
        "date_order": (
            [Upload.Kind.FAULTS, Upload.Kind.TRAFFIC],
            forms.ChoiceField(label=_("Dates such as 01/02"), choices=orders),
        ),
        "axis_order": (placed, forms.ChoiceField(label=_("Two coordinates in one column"), choices=axes)),
        "epsg": (
            placed,
            forms.IntegerField(
                label=_("EPSG code"),
                min_value=1,
                max_value=999_999,
                help_text=_("Only for projected coordinates, such as UTM."),
            ),
        ),
        "encoding": (
            Upload.Kind,
            forms.CharField(
                label=_("Encoding"), max_length=30, help_text=_("Only if letters look wrong. For example cp1252.")
            ),
        ),
        "sheet": (
            Upload.Kind,
            forms.CharField(label=_("Worksheet"), max_length=100, help_text=_("Only if the wrong one was read.")),
        ),
    }
    return {name: field for name, (kinds, field) in choices.items() if kind in kinds}
