"""One camera's page: the sum behind its loss, its faults, and its excused downtime."""

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch.access import DISPATCH, VIEW
from dispatch.errors import cleaned
from dispatch.insight.figure import Column, Figure
from dispatch.models import DayKind, Excuse
from dispatch.money.calendar import MINUTE, Exposure
from dispatch.money.duties import open_tasks
from dispatch.money.excuses import save_excuse, withdraw_excuse
from dispatch.money.loss import Loss
from dispatch.money.volumes import WEEK
from dispatch.planning.facts import Facts
from dispatch.planning.situation import window
from dispatch.web.ahead.tasks import rows_of
from dispatch.web.ahead.verifications import CertificateForm
from dispatch.web.figures import shown
from dispatch.web.guard import Request, explaining, page
from dispatch.widgets import earlier_label
from dispatch.work.verification import awaiting

LISTED = 20


class ExcuseForm(forms.Form):
    reason = forms.CharField(label=gettext_lazy("Reason"), max_length=200)
    begins_at = forms.DateTimeField(label=gettext_lazy("From"))
    ends_at = forms.DateTimeField(label=gettext_lazy("Until"), required=False)
    everywhere = forms.BooleanField(required=False)


@page(VIEW)
def camera(request: Request, pk: int) -> HttpResponse:
    """The sum is for the hours that today's plan would cover."""
    region, facts = request.region, Facts(request.region)
    found, today = get_object_or_404(region.cameras, pk=pk), region.today()
    (loss,), span = facts.losses.of([found], today), window(facts, today)
    minutes = (span.end - span.origin) / MINUTE
    shares = Exposure(facts.calendar, span.origin, span.end).between(0, minutes)[0] / minutes
    terms, fines, fines_a_day = facts.contract.on(today), float(loss.fines @ shares), float(loss.fines @ WEEK)
    faults = list(found.faults.select_related("type", "camera")[:LISTED])
    context = {
        "camera": found,
        "loss": loss,
        "span": span,
        "terms": terms,
        "assumed": region.assumed_terms,
        "vehicles": float(loss.vehicles @ shares),
        "vehicles_a_day": float(loss.vehicles @ WEEK),
        "region_rate": facts.losses.volumes.fines_per_vehicle,
        "fines": fines,
        "fines_a_day": fines_a_day,
        "hours_share": fines / fines_a_day if fines_a_day else None,
        "takings": fines * terms.fine_value * terms.company_share,
        "month_hours": _month_hours(facts),
        "let_off": loss.excused * (loss.fee_per_hour + terms.penalty_per_hour),
        "per_hour": 60 * float(loss.per_minute @ shares),
        "profile": shown(_profile(loss), region.currency),
        "faults": faults,
        "excuses": region.excuses.filter(Q(camera=found) | Q(camera=None))[:LISTED],
        "earlier": [earlier_label(each) for each in found.earlier_values.all()[:LISTED]],
        "tasks": rows_of(region, open_tasks(region, [found.pk])),
        "certificates": found.certificates.select_related("user")[:LISTED],
        "awaits": awaiting(region).filter(camera=found).exists(),
        "has_lapsed": found.verified_until and found.verified_until < today,
        "certificate_form": CertificateForm.usual(today),
        "latest": faults[0] if faults else None,
    }
    return render(request, "lists/camera.html", context)


@page(DISPATCH, "POST")
def excuse(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(request.region.cameras, pk=pk)
    with explaining(request):
        given = cleaned(ExcuseForm(request.POST))
        save_excuse(Excuse(region=request.region, camera=None if given.pop("everywhere") else found, **given))
        messages.success(request, _("The downtime is excused."))
    return redirect("camera", request.region.slug, pk)


@page(DISPATCH, "POST")
def change_excuse(request: Request, pk: int) -> HttpResponse:
    """Ends it now, or withdraws it."""
    found = get_object_or_404(request.region.excuses, pk=pk)
    with explaining(request):
        if request.POST.get("action") == "withdraw":
            withdraw_excuse(found)
        else:
            found.ends_at = found.ends_at or timezone.now()
            save_excuse(found)
        messages.success(request, _("Changed: %s.") % found)
    back = request.POST.get("camera", "")
    return (
        redirect("camera", request.region.slug, back[:9])
        if back.isdecimal()
        else redirect("cameras", request.region.slug)
    )


def _month_hours(facts: Facts) -> float:
    begin, end = facts.calendar.month(facts.region.today())
    return (end - begin) / MINUTE / 60


def _profile(loss: Loss) -> Figure:
    hourly = (60 * loss.per_minute).reshape(len(DayKind), 24).T.tolist()
    columns = [Column(_("Hour")), *(Column(str(label), "money", True) for label in DayKind.labels)]
    rows = [[f"{hour:02}:00", *row] for hour, row in enumerate(hourly)]
    return Figure("", _("Loss per hour through the day"), columns, rows, "line")
