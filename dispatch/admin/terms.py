"""What the pages of regions, fault types and cameras share: a change of terms holds from a date."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.admin.base import RegionalAdmin
from dispatch.models import EarlierValue, FaultType, Region
from dispatch.money.changes import earlier_values, save_terms
from dispatch.widgets import earlier_label, terms_from_field
from dispatch.work.verification import prepare_types

DATING = ("terms_from", "withdrawn")


class TermsForm(forms.ModelForm):  # type: ignore[type-arg]
    terms_from = terms_from_field()
    withdrawn = forms.ModelMultipleChoiceField(
        EarlierValue.objects.none(),
        label=_("Earlier terms"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Tick one that was a mistake. The value that followed it then holds in its place."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["withdrawn"]
        if self.instance.pk and (earlier := earlier_values(self.instance)):
            field.queryset, field.label_from_instance = earlier, earlier_label
        else:
            field.widget = forms.MultipleHiddenInput()

    def withdraw(self) -> date | None:
        """Deletes what was ticked, and gives the day from which changes hold."""
        self.cleaned_data["withdrawn"].delete()
        return self.cleaned_data.get("terms_from")


class TermsAdmin(RegionalAdmin):
    def save_model(self, request: HttpRequest, obj: Region | FaultType, form: Any, change: bool) -> None:
        since = form.withdraw()
        # A date alone is for the latest change, which was saved without it.
        is_date_alone = change and form.changed_data == ["terms_from"]
        save_terms(obj, since, _last_changed(obj) if is_date_alone else ())
        prepare_types(obj if isinstance(obj, Region) else obj.region)
        for each in earlier_values(obj).filter(until__gt=timezone.now()):
            messages.info(request, _("A change is still to come. %s.") % earlier_label(each))


def _last_changed(owner: Region | FaultType) -> list[str]:
    earlier = earlier_values(owner)
    latest = max((each.until for each in earlier), default=None)
    return [each.name for each in earlier if each.until == latest]
