from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from dispatch.campaigns.compose import Keeping
from dispatch.exchange.sheets import check_size
from dispatch.models import Campaign, Technician
from dispatch.models.fields import MONEY, validate_year
from dispatch.money.calendar import Calendar
from dispatch.planning import wording
from dispatch.work.roster import Roster


class FileForm(forms.Form):
    file = forms.FileField(label=_("Sheet of tasks"))

    def content(self) -> bytes:
        check_size((file := self.cleaned_data["file"]).size)
        return bytes(file.read())


class SheetForm(FileForm):
    may_remove = forms.BooleanField(label=_("Remove the tasks that it lacks, unless they are done"), required=False)


class NewForm(FileForm):
    name = forms.CharField(label=_("Name"), max_length=100)


class PlanForm(forms.Form):
    technicians = forms.ModelMultipleChoiceField(
        Technician.objects.none(), label=_("Technicians"), widget=forms.CheckboxSelectMultiple
    )
    first_day = forms.DateField(
        label=_("First day"), validators=[validate_year], widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
    budget = forms.FloatField(
        label=_("Budget for outsourcing"), min_value=MONEY.least, max_value=MONEY.most, required=False,
        help_text=_("For the whole campaign. It is spent wherever that ends the work sooner."),
    )  # fmt: skip
    redo_today = forms.BooleanField(label=_("Today's teams will not finish what is not ticked off"), required=False)
    redo_outsourced = forms.BooleanField(label=_("Choose afresh what to outsource"), required=False)

    def __init__(self, campaign: Campaign, data: Any) -> None:
        region = campaign.region
        people, held = region.technicians.filter(active=True), Roster(Calendar(region)).skills_held
        initial = {
            "technicians": list(campaign.technicians.all()) or list(people.filter(call_out_cost=0)),
            "first_day": max(campaign.first_day, region.today()),
            "budget": int(campaign.budget) if campaign.budget.is_integer() else campaign.budget,
        }
        super().__init__(data, initial=initial)
        field: Any = self.fields["technicians"]
        field.queryset = people
        field.label_from_instance = lambda each: " · ".join(filter(None, (each.name, wording.skills(held[each.pk]))))

    @property
    def choices(self) -> tuple[Any, Any, float, Keeping]:
        given = self.cleaned_data
        keeping = Keeping(today=not given["redo_today"], outsourced=not given["redo_outsourced"])
        return given["technicians"], given["first_day"], given["budget"] or 0, keeping


class AcceptForm(forms.Form):
    plan = forms.IntegerField(min_value=1, max_value=2**62)


class TickForm(forms.Form):
    code = forms.CharField(max_length=100)
    done = forms.BooleanField(required=False)
