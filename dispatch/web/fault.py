"""One fault's panel. It is a page of its own, which the board and the lists show beside themselves."""

from copy import copy
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.views.decorators.vary import vary_on_headers

from dispatch.access import DISPATCH, VIEW
from dispatch.errors import Refused
from dispatch.models import Fault, RoadTap
from dispatch.planning import wording
from dispatch.planning.facts import Facts
from dispatch.planning.situation import window
from dispatch.web.board.backlog import backlog
from dispatch.web.board.focus import number_in
from dispatch.web.guard import Request, explaining, page
from dispatch.web.history import written
from dispatch.widgets import lanes_choices, lanes_label
from dispatch.work import faults
from dispatch.work.records import records_for
from dispatch.work.remaining import begun_repairs

MOST_OTHERS = 10


class Lines(forms.CharField):
    """Text that is the same however its line breaks are written, since browsers rewrite them."""

    def to_python(self, value: Any) -> str:
        return "\n".join((super().to_python(value) or "").splitlines())

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self.to_python(initial) != self.to_python(data)


class FaultForm(forms.ModelForm[Fault]):
    """Each field carries the value that its user saw, so only what they changed is saved over a colleague's."""

    class Meta:
        model = Fault
        fields = (
            "type", "priority", "pinned_to", "lanes_down", "repair_minutes", "deadline", "hold_until", "hold_reason",
            "description",
        )  # fmt: skip
        field_classes = {"description": Lines}  # noqa: RUF012

    def __init__(self, fault: Fault, data: Any = None) -> None:
        super().__init__(data, instance=copy(fault), label_suffix="", auto_id="fault-%s")  # validating changes it
        self.region, fields = fault.region, self.fields
        people = self.region.technicians.filter(Q(active=True) | Q(pk=fault.pinned_to_id))
        fields["type"] = forms.ModelChoiceField(self.region.fault_types.reportable(), empty_label=None, label=_("Type"))
        fields["pinned_to"] = forms.ModelChoiceField(
            people, empty_label=_("Nobody"), required=False, label=_("Pinned to")
        )
        lanes = dict(lanes_choices()) | ({fault.lanes_down: lanes_label(fault.lanes_down)} if fault.lanes_down else {})
        fields["lanes_down"].widget = forms.Select(choices=[("", _("As its type does")), *lanes.items()])
        fields["lanes_down"].label, fields["repair_minutes"].label = _("What it stops"), _("Repair minutes")
        fields["hold_reason"].label = _("Reason")
        fields["repair_minutes"].widget.attrs["placeholder"] = _("As usual")
        fields["deadline"].widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
        fields["hold_until"].widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
        fields["description"].widget.attrs["rows"] = 2
        if fault.deadline:
            self.initial["deadline"] = fault.deadline.replace(second=0, microsecond=0)
        for field in fields.values():
            field.show_hidden_initial, field.help_text = True, ""

    @property
    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data}

    def clean(self) -> None:
        until = self.cleaned_data.get("hold_until")
        is_set = "hold_until" in self.changed_data and until
        lacks_a_day = "hold_reason" in self.changed_data and self.cleaned_data.get("hold_reason") and not until
        if lacks_a_day or (is_set and is_set <= self.region.today()):
            self.add_error("hold_until", _("Choose a day after today."))
        for name in self.changed_data:
            self._check_nobody_came_first(name)

    def _check_nobody_came_first(self, name: str) -> None:
        """The form that comes back has seen their value, so a second Save overrules it."""
        field, seen = self[name], self[name].html_initial_name
        if all(field.field.has_changed(field.initial, self.data.get(key)) for key in (seen, name)):
            theirs = Truncator(written(Fault._meta.get_field(name), getattr(self.instance, name))).chars(200)
            self.add_error(name, _("Someone else has just changed this to “%s”. Save again to replace that.") % theirs)
            self.data = {**dict(self.data.items()), seen: field.field.prepare_value(field.initial)}


@page(VIEW, "GET", "HEAD", "POST")
@vary_on_headers("X-Panel")
def fault(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(request.region.faults.select_related("camera", "type", "pinned_to"), pk=pk)
    is_saving = request.POST.get("action") == "save"
    form = FaultForm(shown, request.POST if is_saving else None)
    if request.method == "POST":
        if request.role not in DISPATCH:
            raise PermissionDenied
        if not is_saving or form.is_valid():
            with explaining(request):
                messages.success(request, _carry_out(request, shown, form))
            return redirect("fault", request.region.slug, pk)
    template = "faults/panel.html" if "X-Panel" in request.headers else "faults/page.html"
    return render(request, template, {"fault": shown, "form": form} | _details(shown))


def _carry_out(request: Request, fault: Fault, form: FaultForm) -> str:
    match action := request.POST.get("action", ""):
        case "save":
            return (
                _("Changed: %s.") % faults.revise_fault(fault, **form.changes)
                if form.changes
                else _("Nothing was changed.")
            )
        case "reopen":
            return _("Reopened: %s.") % faults.reopen_fault(fault)
        case "undo":
            return _("Undone: %s.") % faults.undo_change(fault, number_in(request.POST, "entry") or 0)
        case Fault.Outcome.FIXED | Fault.Outcome.RECOVERED | Fault.Outcome.CANCELLED:
            return _("Closed: %s.") % faults.close_fault(fault, action)
    raise Refused(_("Nothing was changed."))


def _details(fault: Fault) -> dict[str, Any]:
    facts, today = Facts(fault.region), fault.region.today()
    losing = backlog(facts, today, window(facts, today), [fault])
    entry, replaced = faults.undoable(fault)
    due, minutes = losing.effects.due(fault), facts.estimates.minutes(fault)
    begun = None if fault.finished_at else begun_repairs(faults.same_repair(fault)).get(fault.repair)
    return {
        "entry": losing.entries[0],
        "has_fines": facts.losses.has_fines,
        "skills": wording.skills(facts.roster.skills_needed[fault.type_id]),
        "minutes": minutes,
        "due": due,
        "is_late": due and due < (fault.finished_at or timezone.now()),
        "others": fault.camera.faults.open().exclude(pk=fault.pk).select_related("type")[:MOST_OTHERS],
        "records": records_for(fault),
        "left": begun and begun.left_of(minutes),
        "sighting": RoadTap.objects.filter(fault=fault).select_related("technician").first(),
        "undo": entry,
        "restored": [_restored(name, value) for name, value in replaced.items() if name != "finished_at" or value],
    }


def _restored(name: str, value: Any) -> tuple[str, str]:
    field: Any = Fault._meta.get_field(name)
    return field.verbose_name, _("Still open") if name == "outcome" and not value else written(field, value)
