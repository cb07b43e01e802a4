"""A tap as it arrives from a phone, and the checking of its fields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext_lazy as _

from dispatch.errors import cleaned
from dispatch.models import RoadTap, Tap
from dispatch.models.fields import validate_year
from dispatch.models.routine import LONGEST_ITEM, MOST_ITEMS
from dispatch.models.visit import MINUTES_LEFT


@dataclass(frozen=True)
class Press:
    key: UUID
    kind: str
    at: datetime | None = None
    reason: str = ""
    hold_until: date | None = None
    note: str = ""
    undoes: UUID | None = None  # for an undo; the stop's latest tap if it is left out
    guessed: bool = False
    parts: str = ""
    minutes_left: float | None = None
    failed_items: Sequence[str] = ()  # of a task's checklist


@dataclass(frozen=True)
class RoadPress:
    key: UUID
    kind: str
    at: datetime | None = None
    undoes: UUID | None = None
    camera: str = ""  # for a report: its code, and the name of a known type
    type: str = ""
    note: str = ""


class _Form(forms.Form):
    key = forms.UUIDField()
    at = forms.DateTimeField(required=False)
    note = forms.CharField(label=_("Note"), max_length=500, required=False)
    undoes = forms.UUIDField(required=False)


class _TapForm(_Form):
    kind = forms.ChoiceField(choices=Tap.Kind.choices)
    reason = forms.ChoiceField(label=_("Reason"), choices=Tap.Reason.choices, required=False)
    hold_until = forms.DateField(label=_("On hold until"), required=False, validators=[validate_year])
    parts = forms.CharField(label=_("Parts used"), max_length=500, required=False)
    minutes_left = forms.FloatField(label=_("Minutes of work left"), required=False, validators=MINUTES_LEFT.validators)
    failed_items = forms.CharField(required=False)

    def clean_failed_items(self) -> list[str]:
        """A line each."""
        items = [text for line in self.cleaned_data["failed_items"].split("\n") if (text := line.strip())]
        if len(items) > MOST_ITEMS or any(len(text) > LONGEST_ITEM for text in items):
            raise forms.ValidationError(_("This is not from a checklist."))
        return items


class _RoadTapForm(_Form):
    kind = forms.ChoiceField(choices=RoadTap.Kind.choices)
    camera = forms.CharField(label=_("Camera"), max_length=100, required=False)
    type = forms.CharField(label=_("Type"), max_length=100, required=False)


def press_of(fields: Mapping[str, Any]) -> Press:
    return Press(**cleaned(_TapForm(fields)))


def road_press_of(fields: Mapping[str, Any]) -> RoadPress:
    return RoadPress(**cleaned(_RoadTapForm(fields)))
