"""The form of a technician. What it does not show stays as it is."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from dispatch import display
from dispatch.exchange.directory import Directory
from dispatch.models import Technician
from dispatch.models.fields import Position
from dispatch.web.setup.fields import PositionField, clock_input
from dispatch.widgets import WeekdayBoxes
from dispatch.work.staff import Login, enrol

CLOCKS = ("shift_start", "shift_end", "break_earliest", "break_latest")
LONGEST_SKILL = 50
FARTHEST = 500_000  # metres from any camera, beyond which no shift could reach one


class TechnicianForm(forms.ModelForm[Technician]):
    position = PositionField(
        label=_("Position"),
        widget=forms.TextInput({"autocomplete": "off"}),
        help_text=_("The pin fills this in. You can also paste a latitude and a longitude."),
        error_messages={"required": _("Click the map where their day starts.")},
    )
    held = forms.MultipleChoiceField(label=_("Skills"), required=False, widget=forms.CheckboxSelectMultiple)
    new_skills = forms.CharField(
        label=_("New skills"),
        required=False,
        max_length=500,
        help_text=_("Optional, with commas between them. A skill matters only to fault types that require it."),
    )

    class Meta:
        model = Technician
        fields = ("name", "returns", "working_days", "break_minutes", *CLOCKS)
        widgets = {"working_days": WeekdayBoxes()} | {name: clock_input() for name in CLOCKS}

    def __init__(self, technician: Technician, data: Any) -> None:
        super().__init__(data, instance=technician)
        held: Any = self.fields["held"]
        held.choices = [(skill.name, skill.name) for skill in technician.region.skills.all()]
        if technician.pk:
            self.initial["position"] = technician.position
            self.initial["held"] = list(technician.skills.values_list("skill__name", flat=True))

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        others = self.instance.region.technicians.exclude(pk=self.instance.pk).values_list("name", flat=True)
        if "name" in self.changed_data and name.casefold() in map(str.casefold, others):
            raise ValidationError(_("This region already has a technician of this name."))
        return name

    def clean_position(self) -> Position:
        position: Position = self.cleaned_data["position"]
        nearest = Directory(self.instance.region).nearest(position)
        if nearest and nearest[1] > FARTHEST and position != self.initial.get("position"):
            complaint = _("This is %s km from the nearest camera. Are the latitude and the longitude swapped?")
            raise ValidationError(complaint % display.number(nearest[1] / 1000))
        return position

    def clean_new_skills(self) -> list[str]:
        names = [name for part in re.split("[,;]", self.cleaned_data["new_skills"]) if (name := part.strip())]
        if any(len(name) > LONGEST_SKILL for name in names):
            raise ValidationError(_("A skill's name can have up to %s characters.") % LONGEST_SKILL)
        return names

    def enrol(self, login: Login | None) -> None:
        self.instance.latitude, self.instance.longitude = self.cleaned_data["position"]
        enrol(self.instance, [*self.cleaned_data["held"], *self.cleaned_data["new_skills"]], login)
