"""What a dispatcher does on the board. Each action answers with a redirect to the board as it then stands."""

from datetime import date
from uuid import uuid4

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.access import ADMINISTER, DISPATCH
from dispatch.errors import cleaned
from dispatch.links import board_url, plan_url
from dispatch.models import Camera, Plan, Run, Stop, Tap
from dispatch.money.calendar import Calendar
from dispatch.planning import versions
from dispatch.planning.manual import start_manual
from dispatch.planning.proposal import unseen
from dispatch.planning.rules import Rule
from dispatch.planning.runs import request_plan, request_proof
from dispatch.travel import forget_region, rush_hours
from dispatch.travel.forgetting import FORGOTTEN
from dispatch.web import forms
from dispatch.web.guard import Request, explaining, page
from dispatch.work import faults
from dispatch.work.completions import put_off
from dispatch.work.doubts import confirm
from dispatch.work.presses import Press
from dispatch.work.progress import published
from dispatch.work.taps import record_tap
from dispatch.work.technicians import set_day_off, set_hours


@page(DISPATCH, "POST")
def optimize(request: Request, day: date) -> HttpResponse:
    with explaining(request):
        options = {
            name: value for name, value in cleaned(forms.OptimizeForm(request.POST)).items() if value not in (None, "")
        }
        run = request_plan(request.region, day, options.pop("kind", Run.Kind.OPTIMIZE), request.user, options)
        return _back(request, day, run=run.pk)
    return _back(request, day)


@page(DISPATCH, "POST")
def begin_manual(request: Request, day: date) -> HttpResponse:
    with explaining(request):
        choice = cleaned(forms.ManualForm(request.POST))
        copy = (
            get_object_or_404(request.region.plans, date=day, version=choice["version"])
            if choice["start"] == "copy"
            else None
        )
        rule = choice["start"] if choice["start"] in Rule.values else ""
        return redirect(plan_url(start_manual(request.region, day, request.user, rule=rule, copy=copy)))
    return _back(request, day)


@page(DISPATCH, "POST")
def day_off(request: Request, day: date, pk: int) -> HttpResponse:
    set_day_off(get_object_or_404(request.region.technicians, pk=pk), day, off=request.POST.get("off") == "1")
    return _back(request, day)


@page(DISPATCH, "POST")
def change_hours(request: Request, day: date, pk: int) -> HttpResponse:
    technician = get_object_or_404(request.region.technicians, pk=pk)
    with explaining(request):
        set_hours(technician, day, **({} if "usual" in request.POST else cleaned(forms.HoursForm(request.POST))))
    return _back(request, day)


@page(DISPATCH, "POST")
def report_fault(request: Request, day: date) -> HttpResponse:
    with explaining(request), transaction.atomic():
        request.region.lock()
        details = cleaned(forms.ReportForm(request.region, request.POST))
        camera, kind, again = details.pop("camera"), details.pop("type"), details.pop("again")
        if not again and (doubt := _doubt_about(camera, kind)):
            messages.error(request, doubt, extra_tags="repeat")
        else:
            messages.success(request, _("Reported: %s.") % faults.report_fault(camera, kind, **details)[0])
    return _back(request, day)


@page(DISPATCH, "POST")
def change_fault(request: Request, day: date, pk: int) -> HttpResponse:
    """One change at a time, for programs written against release 1.0.0. The board uses the fault's panel."""
    fault = get_object_or_404(request.region.faults, pk=pk)
    with explaining(request):
        change = cleaned(forms.FaultForm(request.region, request.POST))
        match change["action"]:
            case "pin":
                chosen = change["technician"] and get_object_or_404(request.region.technicians, pk=change["technician"])
                faults.pin_fault(fault, chosen)
            case "priority":
                faults.amend_fault(fault, priority=change["priority"])
            case "lanes":
                faults.amend_fault(fault, lanes_down=change["lanes_down"])
            case "hold":
                faults.hold_fault(fault, change["hold_until"], change["hold_reason"])
            case "release":
                faults.hold_fault(fault, None)
            case outcome:
                faults.close_fault(fault, outcome)
        messages.success(request, _("Changed: %s.") % fault)
    return _back(request, day)


@page(DISPATCH, "POST")
def correct_visit(request: Request, day: date, pk: int) -> HttpResponse:
    """Takes a tap back, or says how a visit ended that no tap closed."""
    visit = get_object_or_404(request.region.visits, pk=pk)
    with explaining(request):
        given = cleaned(forms.VisitForm(request.POST))
        if given["action"] == Tap.Kind.UNDO:
            record_tap(visit.stop, Press(uuid4(), Tap.Kind.UNDO, undoes=given["undoes"]), request.user)
        else:
            confirm(visit, given["action"] == Tap.Kind.FIXED, request.user)
        messages.success(request, _("Changed: %s.") % visit)
    return _back(request, day)


@page(DISPATCH, "POST")
def put_off_stop(request: Request, day: date, pk: int) -> HttpResponse:
    """A task, until the next working day. A drive to it is called off."""
    stop = get_object_or_404(Stop.objects.exclude(routine=None), pk=pk, route__plan__region=request.region)
    assert stop.routine is not None
    with explaining(request):
        until = Calendar(request.region).next_working_day(max(day, request.region.today()))
        put_off(stop.routine, stop.camera, until, request.user)
        messages.success(
            request, _("%(task)s is put off until %(day)s.") % {"task": stop.job, "day": display.day(until)}
        )
    return _back(request, day)


@page(DISPATCH, "POST")
def publish(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(request.region.plans, pk=pk)
    with explaining(request):
        given, current = cleaned(forms.PublishForm(request.POST)), published(plan.region, plan.date)
        # The page refreshes by itself, so its naming the published version does not mean that anyone has looked.
        if not given.pop("overriding") and current and unseen(plan, current) is not None:
            given["replacing"] = None
        versions.publish(plan, user=request.user, **given)
        messages.success(request, _("Published. Technicians now see version %s.") % plan.version)
        return redirect(board_url(plan.region, plan.date))
    return redirect(plan_url(plan))


@page(DISPATCH, "POST")
def submit_manual(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(request.region.plans, pk=pk)
    with explaining(request):
        versions.submit_manual(plan, **cleaned(forms.RevisionForm(request.POST)))
        optimized = request.region.plans.filter(date=plan.date, source=Plan.Source.OPTIMIZED)
        if plan.snapshot.jobs and not optimized.exclude(cost=0).exists():  # there is nothing to compare it with yet
            run = request_plan(request.region, plan.date, Run.Kind.OPTIMIZE, request.user)
            return redirect(board_url(request.region, plan.date, v=plan.version, run=run.pk))
        return redirect("compare", request.region.slug, plan.date)
    return redirect(plan_url(plan))


@page(DISPATCH, "POST")
def prove(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(request.region.plans, pk=pk)
    with explaining(request):
        request_proof(plan, request.user, cleaned(forms.OptimizeForm(request.POST))["proof_seconds"])
    return redirect(plan_url(plan))


@page(ADMINISTER, "POST")
def assume_rush_hours(request: Request, day: date) -> HttpResponse:
    if request.POST.get("assume") == "false":
        rush_hours.withdraw(request.region)
        messages.success(request, _("Rush hours are no longer assumed. Plans that are already made keep their times."))
    else:
        rush_hours.assume(request.region)
        messages.success(request, _("New plans assume typical rush hours. The factors are on the region's admin page."))
    return _back(request, day)


@page(ADMINISTER, "POST")
def forget_travel(request: Request, day: date) -> HttpResponse:
    forget_region(request.region)
    messages.success(request, FORGOTTEN)
    return _back(request, day)


def _doubt_about(camera: Camera, kind: str) -> str:
    """Why a report may be a slip."""
    if same := camera.faults.open().filter(type__name=kind).last():
        names = {"fault": same, "time": display.moment(same.reported_at)}
        return _("%(fault)s is open already, since %(time)s.") % names
    known = list(camera.region.fault_types.reportable().values_list("name", flat=True))
    return "" if kind in known else forms.misspelt(kind, known)


def _back(request: Request, day: date, **query: object) -> HttpResponse:
    """To the version that the user was looking at. From the published one, they go on seeing whichever that is."""
    current, version = published(request.region, day), request.POST.get("v")
    is_current = current is not None and version == str(current.version)
    return redirect(board_url(request.region, day, v=None if is_current else version, **query))
