"""The page that advises on shifts, and applying a roster."""

from datetime import date, time
from typing import Any

from babel.dates import get_day_names
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch import display
from dispatch.access import ADMINISTER, VIEW
from dispatch.errors import cleaned
from dispatch.insight.shifts import BEST, EARLIEST, LATEST, WEEKEND, apply_roster, hours_in
from dispatch.insight.shifts.wording import days_of, title_of
from dispatch.models import Region, Run
from dispatch.money.calendar import DAY
from dispatch.planning.runs import request_plan
from dispatch.web.foresight import SimulationForm
from dispatch.web.guard import Request, explaining, page
from dispatch.web.setup.fields import clock_input
from dispatch.work.next_roster import DAY_MINUTES, Hours, drop_next_roster, in_force, is_for, minutes_of


class AdviceForm(SimulationForm):
    days = None  # type: ignore[assignment]
    earliest = forms.TimeField(label=gettext_lazy("No shift starts before"), initial=EARLIEST, widget=clock_input())
    latest = forms.TimeField(
        label=gettext_lazy("No shift ends after"),
        initial=LATEST,
        widget=clock_input(),
        help_text=gettext_lazy("If it is not after the other, on the next day."),
    )
    fixed = forms.TypedMultipleChoiceField(
        label=gettext_lazy("Keep the hours of"), coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )
    weekend = forms.BooleanField(label=gettext_lazy("Also try working days in the weekend"), required=False)
    one_more = forms.BooleanField(label=gettext_lazy("Also try one more van"), required=False)

    def __init__(self, region: Region, data: Any, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial, label_suffix="")
        fixed: Any = self.fields["fixed"]
        fixed.choices = list(region.technicians.filter(active=True, call_out_cost=0).values_list("pk", "name"))

    @property
    def options(self) -> dict[str, Any]:
        return self.cleaned_data | {name: f"{self.cleaned_data[name]:%H:%M}" for name in ("earliest", "latest")}


class ApplyForm(forms.Form):
    run = forms.IntegerField(min_value=1, max_value=2**62)
    roster = forms.IntegerField()
    since = forms.DateField(label=gettext_lazy("From"))


@page(VIEW, "GET", "HEAD", "POST")
def shifts(request: Request) -> HttpResponse:
    region, today = request.region, request.region.today()
    runs = region.runs.filter(kind=Run.Kind.SHIFTS)
    run, done = runs.first(), runs.filter(state=Run.State.DONE).first()
    form = AdviceForm(region, request.POST or None, run.options if run else {})
    if form.is_valid():
        request_plan(region, today, Run.Kind.SHIFTS, request.user, form.options)
        return redirect(request.path)
    context = {"form": form, "run": run, "monday": today + (7 - today.weekday()) * DAY, "coming": _coming(region)}
    return render(request, "ahead/shifts.html", context | (_shown(done) if done else {}))


@page(ADMINISTER, "POST")
def apply(request: Request) -> HttpResponse:
    with explaining(request):
        if "drop" in request.POST:
            drop_next_roster(request.region)
            messages.success(request, _("The hours stay as they are."))
        else:
            given = cleaned(ApplyForm(request.POST))
            apply_roster(get_object_or_404(request.region.runs, pk=given["run"]), given["roster"], given["since"])
            messages.success(request, _("The roster holds from %s.") % display.day(given["since"], "full"))
    return redirect("shifts", request.region.slug)


def _coming(region: Region) -> dict[str, Any] | None:
    if not region.next_roster:
        return None
    then = region.as_on(since := date.fromisoformat(region.next_roster["since"]))
    people = [person.as_on(since, region) for person in region.technicians.filter(active=True)]
    rows = [(person, days_of(Hours.of(person, then).days)) for person in people]
    return {"since": since, "planning_time": then.planning_time, "people": rows}


def _shown(run: Run) -> dict[str, Any]:
    region, found = run.region, run.findings or {}
    as_now, *others = found["rosters"]
    present = in_force(region)
    rosters = [
        each
        | {"title": title_of(each), "number": number, "is_in_force": hours_in(each) == present}
        | {"lines": list(map(_line, each["shifts"], [*as_now["shifts"], None]))}
        for number, each in enumerate(found["rosters"])
    ]
    best = next((each for each in others if each["kind"] == BEST), None)
    most = max(max(day) for each in (as_now, best or as_now) for day in each["by_hour"]) or 1
    return {
        "found": found,
        "advice": run,
        "is_outdated": not is_for(present, hours_in(as_now)),
        "rosters": [*rosters[1:], rosters[0]],
        "heat": [(title_of(each), _heat(each["by_hour"], most)) for each in (as_now, best) if each],
        "hours": range(24),
        "is_worth_it": any(each["share"] > each["spread"] for each in others),
        "weekend_gains_nothing": run.options.get("weekend") and all(each["kind"] != WEEKEND for each in others),
        "replans": region.autopilot,
    }


def _line(shift: dict[str, Any], before: dict[str, Any] | None) -> dict[str, Any]:
    start, end = (minutes_of(time.fromisoformat(shift[name])) / DAY_MINUTES for name in ("start", "end"))
    spans = [(start, end)] if start < end else [(start, 1), (0, end)]
    bars = [f"left:{begin:.1%};width:{until - begin:.1%}" for begin, until in spans]
    return shift | {"bars": bars, "day_names": days_of(shift["days"]), "is_moved": shift != before}


def _heat(by_hour: list[list[float]], most: float) -> list[tuple[str, float, list[tuple[float, str]]]]:
    names = get_day_names("abbreviated", locale=display.locale())
    return [
        (names[day], sum(hours), [(amount, f"{amount / most:.0%}") for amount in hours])
        for day, hours in enumerate(by_hour)
    ]
