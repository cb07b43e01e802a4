"""The cameras that need a verification, and entering their certificates."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch import display
from dispatch.access import DISPATCH, VIEW
from dispatch.errors import cleaned
from dispatch.models import Camera, Certificate
from dispatch.models.fields import validate_year
from dispatch.web.guard import Request, back, explaining, page
from dispatch.web.lists import paged, search_text
from dispatch.work.certificates import enter_certificate, withdraw_certificate
from dispatch.work.verification import a_year_from, awaiting, lapsing


class CertificateForm(forms.Form):
    valid_until = forms.DateField(
        label=gettext_lazy("Verified until"), validators=[validate_year],
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )  # fmt: skip
    verified_at = forms.DateTimeField(
        label=gettext_lazy("Verified at"), required=False, validators=[validate_year],
        widget=forms.DateTimeInput({"type": "datetime-local"}),
        help_text=gettext_lazy("From then on it no longer counts as down. If this is empty, now."),
    )  # fmt: skip
    number = forms.CharField(label=gettext_lazy("Certificate number"), max_length=100, required=False)

    @classmethod
    def usual(cls, today: date) -> "CertificateForm":
        return cls(initial={"valid_until": a_year_from(today)}, auto_id="certificate-%s")


@page(VIEW)
def verifications(request: Request) -> HttpResponse:
    """A search finds any camera. Without one, it lists those that need looking at."""
    region, today = request.region, request.region.today()
    repaired = {fault.camera: fault.reported_at for fault in awaiting(region).order_by("reported_at").reverse()}
    if words := search_text(request):
        cameras: Any = region.cameras.filter(active=True).search(words)
    else:
        cameras = list(dict.fromkeys([*reversed(repaired), *lapsing(region)]))
    listed = paged(request, cameras)
    in_service = region.cameras.filter(active=True)
    context = {
        "page": listed,
        "rows": [(each, repaired.get(each), _days_left(each, today)) for each in listed],
        "undated": in_service.filter(verified_until=None).count(),
        "dated": in_service.exclude(verified_until=None).count(),
        "types": region.fault_types.filter(needs_verification=True),
        "certificate_form": CertificateForm.usual(today),
    }
    return render(request, "ahead/verifications.html", context)


@page(DISPATCH, "POST")
def enter(request: Request, pk: int) -> HttpResponse:
    camera = get_object_or_404(request.region.cameras, pk=pk)
    with explaining(request):
        entered = enter_certificate(camera, **cleaned(CertificateForm(request.POST)), user=request.user)
        names = {"code": camera.code, "day": display.day(entered.valid_until)}
        messages.success(request, _("%(code)s is verified until %(day)s.") % names)
        if awaiting(request.region).filter(camera=camera).exists():
            messages.warning(request, _("It was repaired after that verification, so it still awaits a new one."))
    return back(request, "verifications")


@page(DISPATCH, "POST")
def withdraw(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk, camera__region=request.region)
    with explaining(request):
        withdraw_certificate(certificate)
        messages.success(request, _("The certificate of %s is withdrawn.") % certificate.camera.code)
    return back(request, "verifications")


def _days_left(camera: Camera, today: date) -> int | None:
    return (camera.verified_until - today).days if camera.verified_until else None
