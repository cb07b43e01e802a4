"""Looking back: the reports page and its downloads."""

from datetime import date

from django import forms
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from dispatch.access import VIEW
from dispatch.insight.reports import PeriodReport
from dispatch.insight.savings import savings
from dispatch.insight.technicians import by_technician
from dispatch.money.calendar import DAY
from dispatch.web.downloads import table_download
from dispatch.web.figures import as_table, shown
from dispatch.web.guard import Request, page

USUAL_DAYS = 28
EARLIEST, LATEST = date(2000, 1, 1), date(2099, 12, 31)


class PeriodForm(forms.Form):
    first = forms.DateField(label=_("From"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    last = forms.DateField(label=_("Until"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))

    def clean(self) -> None:
        if not self.errors and not EARLIEST <= self.cleaned_data["first"] <= self.cleaned_data["last"] <= LATEST:
            raise ValidationError(_("Choose days in this century, with the earlier one first."))


@page(VIEW)
def reports(request: Request) -> HttpResponse:
    form = _period(request)
    if not form.is_valid():
        return render(request, "insight/reports.html", {"form": form})
    report, saved = PeriodReport(request.region, **form.cleaned_data), savings(request.region, **form.cleaned_data)
    context = {
        "form": form,
        "report": report,
        "savings": saved,
        "share_of_all": saved.saved / report.money_lost if report.money_lost else None,
        "days": shown(saved.figure, request.region.currency),
        "figures": [shown(figure, request.region.currency) for figure in report.figures()],
    }
    return render(request, "insight/reports.html", context)


@page(VIEW)
def technicians(request: Request) -> HttpResponse:
    form = _period(request)
    figure = form.is_valid() and shown(by_technician(request.region, **form.cleaned_data), request.region.currency)
    return render(request, "insight/technicians.html", {"form": form, "shown": figure})


@page(VIEW)
def download(request: Request, name: str, file_format: str) -> HttpResponse:
    form, region = _period(request), request.region
    if not form.is_valid():
        raise Http404
    if name == "days":
        figures = [savings(region, **form.cleaned_data).figure]
    elif name == "technicians":
        figures = [by_technician(region, **form.cleaned_data)]
    else:
        figures = PeriodReport(region, **form.cleaned_data).figures()
    for figure in figures:
        if figure.name == name:
            return table_download(as_table(figure, region), name, file_format)
    raise Http404


def _period(request: Request) -> PeriodForm:
    today = request.region.today()
    usual = {"first": str(today - (USUAL_DAYS - 1) * DAY), "last": str(today)}
    return PeriodForm({name: request.GET.get(name, default) for name, default in usual.items()}, label_suffix="")
