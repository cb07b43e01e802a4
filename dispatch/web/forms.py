"""The forms of the board's dialogs."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from dispatch.exchange.cells.words import plain
from dispatch.exchange.directory import Directory
from dispatch.models import Camera, Fault, HoldReason, Priority, Region, Run, Tap
from dispatch.models.fields import LANES_DOWN, REPAIR_MINUTES
from dispatch.models.region import PROOF_SECONDS
from dispatch.models.technician import OVERTIME_MINUTES
from dispatch.planning.rules import Rule
from dispatch.planning.runs import PLANNING


class RegionForm(forms.Form):
    def __init__(self, region: Region, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.region = region


class OptimizeForm(forms.Form):
    kind = forms.ChoiceField(choices=[(kind, kind) for kind in PLANNING], required=False, initial=Run.Kind.OPTIMIZE)
    prove = forms.NullBooleanField(required=False)
    proof_seconds = forms.FloatField(
        label=_("Time limit of the proof"), required=False, validators=PROOF_SECONDS.validators
    )


class RevisionForm(forms.Form):
    revision = forms.IntegerField()


class PublishForm(RevisionForm):
    replacing = forms.IntegerField(required=False)
    overriding = forms.BooleanField(required=False)
    note = forms.CharField(label=_("Note"), max_length=200, required=False)


class _JSONField(forms.JSONField):
    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except RecursionError:
            raise ValidationError(self.error_messages["invalid"]) from None


class EditForm(RevisionForm):
    orders = _JSONField(required=False)

    def clean_orders(self) -> dict[str, list[str]]:
        orders = self.cleaned_data["orders"] or {}
        lists = isinstance(orders, dict) and all(isinstance(jobs, list) for jobs in orders.values())
        if not lists or not all(isinstance(job, str) for jobs in orders.values() for job in jobs):
            raise ValidationError(_("Give each technician a list of camera codes."))
        return dict(orders)


class GiveForm(RevisionForm):
    fault = forms.IntegerField(min_value=1, max_value=2**62)
    crew = forms.CharField(required=False, strip=False)


class HoursForm(forms.Form):
    start = forms.TimeField(label=_("Starts at"), required=False)
    end = forms.TimeField(label=_("Leaves at"), required=False)
    overtime_minutes = forms.IntegerField(
        label=_("Overtime allowed, in minutes"), required=False, validators=OVERTIME_MINUTES.validators
    )


class ManualForm(forms.Form):
    start = forms.ChoiceField(label=_("Start from"), choices=[("empty", ""), ("copy", ""), *Rule.choices])
    version = forms.IntegerField(required=False, min_value=1, max_value=10**6)


class ReportForm(RegionForm):
    camera = forms.CharField(label=_("Camera"), max_length=400)
    type = forms.CharField(label=_("Type"), max_length=100, required=False)
    new_type = forms.CharField(label=_("Name of the new type"), max_length=100, required=False)
    again = forms.BooleanField(required=False)
    priority = forms.TypedChoiceField(label=_("Priority"), choices=Priority.choices, coerce=int)
    repair_minutes = forms.FloatField(label=_("Repair minutes"), required=False, validators=REPAIR_MINUTES.validators)
    lanes_down = forms.IntegerField(label=_("What it stops"), required=False, validators=LANES_DOWN.validators)
    description = forms.CharField(label=_("Description"), max_length=2000, required=False)

    def clean_camera(self) -> Camera:
        """A code, or a few letters that only one camera has."""
        typed, cameras = self.cleaned_data["camera"], self.region.cameras.filter(active=True)
        found = list(cameras.filter(code=typed)) or list(cameras.search(typed)[:2])
        if len(found) != 1 and (camera := Directory(self.region).by_code(typed)) and camera.active:
            return camera
        if len(found) != 1:
            problem = (
                _("Several cameras match “%s”. Pick one from the list.")
                if found
                else _("No camera in service matches “%s”.")
            )
            raise ValidationError(problem % typed)
        return found[0]

    def clean(self) -> None:
        """A slip of the finger must not make a type, which would need no skill."""
        if "type" not in self.cleaned_data or "new_type" not in self.cleaned_data:
            return
        known = {plain(name): name for name in self.region.fault_types.reportable().values_list("name", flat=True)}
        chosen, new = self.cleaned_data["type"], self.cleaned_data.pop("new_type")
        if name := (chosen if chosen in known.values() else known.get(plain(chosen or new))):
            self.cleaned_data["type"] = name
        elif (new and not chosen) or (chosen and not known):
            self.cleaned_data["type"] = chosen or new
        else:
            self.add_error("type", misspelt(chosen, known.values()) or _("Pick one from the list."))


def misspelt(typed: str, types: Iterable[str]) -> str:
    """Asks whether a type of fault was meant, if there is one like it."""
    known = {plain(name): name for name in types}
    like = [known[name] for name in get_close_matches(plain(typed), known, 1, cutoff=0.8)]
    return _("There is no type “%(typed)s”. Is it “%(like)s”?") % {"typed": typed, "like": like[0]} if like else ""


class FaultForm(RegionForm):
    action = forms.ChoiceField(
        choices=[(name, name) for name in ("pin", "priority", "lanes", "hold", "release", *Fault.Outcome.values)]
    )
    technician = forms.IntegerField(required=False, min_value=1, max_value=2**31)
    priority = forms.TypedChoiceField(choices=Priority.choices, coerce=int, required=False)
    lanes_down = forms.IntegerField(label=_("What it stops"), required=False, validators=LANES_DOWN.validators)
    hold_until = forms.DateField(label=_("On hold until"), required=False)
    hold_reason = forms.ChoiceField(label=_("Reason"), choices=HoldReason.choices, required=False)

    def clean(self) -> None:
        until = self.cleaned_data.get("hold_until")
        if self.cleaned_data.get("action") == "hold" and not (until and until > self.region.today()):
            self.add_error("hold_until", _("Choose a day after today."))


class VisitForm(forms.Form):
    action = forms.ChoiceField(choices=[(kind, kind) for kind in (Tap.Kind.FIXED, Tap.Kind.FAILED, Tap.Kind.UNDO)])
    undoes = forms.UUIDField(required=False)
