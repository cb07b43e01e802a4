"""The form of a routine, with its checklist."""

import re
from copy import copy
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from dispatch import display
from dispatch.access import ADMINISTER
from dispatch.exchange.directory import Directory
from dispatch.models import Camera, CheckItem, FaultType, Region, Routine, Skill
from dispatch.models.routine import LONGEST_ITEM, MOST_ITEMS
from dispatch.money.calendar import DAY
from dispatch.web.guard import Request, explaining, page
from dispatch.work.routines import remove_routine, save_routine


class RoutineForm(forms.ModelForm[Routine]):
    codes = forms.CharField(
        label=_("Only at these cameras"), required=False, widget=forms.Textarea({"rows": 3}),
        help_text=_("Codes, a line each or with commas between them. Leave it empty for all cameras, new ones too."),
    )  # fmt: skip
    needs = forms.ModelMultipleChoiceField(
        Skill.objects.none(), label=_("Skills"), required=False, widget=forms.CheckboxSelectMultiple
    )

    class Meta:
        model = Routine
        fields = ("name", "every_days", "minutes", "first_due", "active")
        widgets = {"first_due": forms.DateInput({"type": "date"}, "%Y-%m-%d")}  # noqa: RUF012

    def __init__(self, routine: Routine, data: Any) -> None:
        super().__init__(data, instance=routine)
        needs: Any = self.fields["needs"]
        needs.queryset = routine.region.skills.all()
        self.levels = {each.skill: each.level for each in routine.skills.all()} if routine.pk else {}
        self.initial["needs"] = list(self.levels)
        if routine.pk and not routine.everywhere:
            self.initial["codes"] = "\n".join(routine.cameras.values_list("code", flat=True))

    def clean_codes(self) -> list[Camera]:
        """A code may have a comma of its own, so a whole line is tried first."""
        directory, lines = Directory(self.instance.region), self.cleaned_data["codes"].splitlines()
        parts = (part for line in lines for part in ([line] if directory.by_code(line) else re.split("[,;\t]", line)))
        found = {code: directory.by_code(code) for part in parts if (code := part.strip())}
        if unknown := [code for code, camera in found.items() if camera is None]:
            raise ValidationError(_("There is no camera %s.") % display.some(unknown))
        return list(filter(None, found.values()))

    def store(self, checklist: list[CheckItem]) -> None:
        """A skill that it keeps keeps its level."""
        cameras, needs = self.cleaned_data["codes"], self.cleaned_data["needs"]
        self.instance.everywhere = not cameras
        save_routine(self.instance, cameras, {skill: self.levels.get(skill, 1) for skill in needs}, checklist)


class ItemForm(forms.Form):
    text = forms.CharField(label=_("To check"), max_length=LONGEST_ITEM, required=False)
    fault_type = forms.ModelChoiceField(
        FaultType.objects.none(), label=_("If it fails"), required=False, empty_label=_("A fault that stops no lane")
    )

    def __init__(self, *args: Any, region: Region, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["fault_type"]
        field.queryset = region.fault_types.reportable()


Checklist = forms.formset_factory(ItemForm, extra=4, max_num=MOST_ITEMS, absolute_max=2 * MOST_ITEMS)


@page(ADMINISTER, "GET", "HEAD", "POST")
def routine(request: Request, pk: int | None = None) -> HttpResponse:
    region, data = request.region, request.POST or None
    new = Routine(region=region, first_due=region.today() + Routine().every_days * DAY)
    stored = new if pk is None else get_object_or_404(region.routines, pk=pk)
    if pk and "remove" in request.POST:
        remove_routine(stored)
        messages.success(request, _("%s is no longer planned.") % stored.name)
        return redirect("planned-work", region.slug)
    items: list[Any] = list(stored.checklist.values("text", "fault_type")) if pk else []
    form, checklist = RoutineForm(copy(stored), data), Checklist(data, initial=items, form_kwargs={"region": region})
    if form.is_valid() and checklist.is_valid():
        with explaining(request):
            form.store([CheckItem(**each) for each in checklist.cleaned_data if each.get("text")])
            messages.success(request, _("%s has been saved. The next plan takes it in.") % form.instance.name)
            return redirect("planned-work", region.slug)
    return render(request, "ahead/routine.html", {"form": form, "checklist": checklist, "routine": stored})
