"""What the pages of regions and fault types share: a change of terms holds from a date."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from dispatch import display
from dispatch.admin.base import RegionalAdmin
from dispatch.models import FaultType, Region
from dispatch.models.fields import validate_year
from dispatch.money.calendar import DAY
from dispatch.money.changes import save_terms

DATING = ("terms_from", "earlier_terms")


class TermsForm(forms.ModelForm):  # type: ignore[type-arg]
    terms_from = forms.DateField(
        label=_("Changes hold from"),
        required=False,
        validators=[validate_year],
        widget=forms.DateInput({"type": "date"}),
        help_text=_(
            "If empty, a term that is entered for the first time has always held, and a change holds from today."
        ),
    )


class TermsAdmin(RegionalAdmin):
    readonly_fields = ("earlier_terms",)

    def save_model(self, request: HttpRequest, obj: Region | FaultType, form: Any, change: bool) -> None:
        save_terms(obj, form.cleaned_data["terms_from"])

    @admin.display(description=_("Earlier terms"))
    def earlier_terms(self, owner: Region | FaultType) -> str:
        if not owner.pk:
            return "–"
        own = owner.earlier_values.filter(camera=None, **({"fault_type": None} if isinstance(owner, Region) else {}))
        rows = (
            (each.label, "–" if each.value is None else display.precise(each.value), _("until"), display.day(last))
            for each in own
            for last in [each.region.date_at(each.until) - DAY]
        )
        return format_html_join("", "{}: {}, {} {}<br>", rows) or "–"
