"""The technician's page, and the printed route sheet."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from django.contrib.staticfiles import finders
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from dispatch.access import BELONG, REPAIR, VIEW, may_work_as
from dispatch.errors import Refused
from dispatch.insight.forecast import forecast
from dispatch.models import Camera, Fault, HoldReason, Plan, Stop, Tap, Technician
from dispatch.money.calendar import DAY
from dispatch.planning.facts import Facts
from dispatch.planning.review import Review
from dispatch.web.forms import TapForm
from dispatch.web.guard import Request, cleaned, page
from dispatch.work.activity import OVERTIME
from dispatch.work.progress import Progress, StopProgress, published, with_cameras
from dispatch.work.taps import Press, record_tap


@dataclass(frozen=True)
class Card:
    entry: StopProgress
    faults: list[Fault]

    @property
    def taps(self) -> str:
        return " ".join(f"{tap.key.hex}:{tap.kind}" for tap in self.entry.taps)

    @property
    def navigation(self) -> str:
        latitude, longitude = self.entry.stop.camera.position  # where it is now, should it have been moved
        return f"https://www.google.com/maps/dir/?api=1&destination={latitude:.6f},{longitude:.6f}"


@page(REPAIR)
def route(request: Request, pk: int | None = None) -> HttpResponse:
    """A technician's own route. A dispatcher may open anyone's, to record what they hear by radio."""
    technicians, facts = request.region.technicians, Facts(request.region)
    technician = get_object_or_404(technicians, pk=pk) if pk else technicians.filter(user=request.user).first()
    if technician is None:
        return render(request, "phone/unlinked.html")
    if not may_work_as(request.user, request.role, technician.user_id):
        raise PermissionDenied
    day = _working_date(facts, technician)
    plan = published(request.region, day)
    progress = Review(facts, day, plan).progress
    cards = _cards({technician.pk: progress.get(technician.pk, [])})[technician.pk]
    context = {
        "technician": technician,
        "day": day,
        "plan": plan,
        "cards": cards,
        "route": plan and plan.routes.filter(technician=technician).first(),
        "reasons": Tap.Reason.choices,
        "hold_reasons": " ".join(HoldReason.values),
        "next_day": facts.calendar.next_working_day(day),
        "waiting_place": plan and _waiting_place(facts, plan, progress, technician),
        "is_off": technician.pk not in facts.roster.workdays(day),
    }
    return render(request, "phone/route.html", context)


@page(REPAIR, "POST")
def tap(request: Request, pk: int) -> JsonResponse:
    stops = Stop.objects.filter(route__plan__region=request.region).select_related(
        "route__plan__region", "route__technician"
    )
    stop = get_object_or_404(stops, pk=pk)
    if not may_work_as(request.user, request.role, stop.route.technician.user_id):
        raise PermissionDenied
    try:
        visit = record_tap(stop, Press(**cleaned(TapForm(request.POST))), request.user)
    except Refused as refusal:
        return JsonResponse({"error": str(refusal)}, status=400)
    return JsonResponse({"state": visit.state})


@page(REPAIR)
def offline_worker(request: Request) -> FileResponse:
    """A service worker may only control pages at or below its own address, so it is served from here."""
    return FileResponse(Path(str(finders.find("js/offline.js"))).open("rb"), content_type="text/javascript")


@page(BELONG)
def sheet(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(request.region.plans, pk=pk)
    routes = plan.routes.all()
    if request.role not in VIEW:
        if plan.state != Plan.State.PUBLISHED:
            raise PermissionDenied
        routes = routes.filter(technician__user=request.user)
    cards = _cards(Review.of(plan).progress)
    return render(
        request,
        "phone/sheet.html",
        {"plan": plan, "routes": [(each, cards.get(each.technician_id)) for each in routes]},
    )


def _working_date(facts: Facts, technician: Technician) -> date:
    """Last night's route stays on the phone for the hours of overtime."""
    today, now = facts.region.today(), timezone.now()
    still_out = now < min(
        facts.roster.shift(technician, today - DAY).end + OVERTIME, facts.roster.shift(technician, today).start
    )
    return today - DAY if still_out and published(facts.region, today - DAY) else today


def _cards(progress: Progress) -> dict[int, list[Card]]:
    wanted = [fault for own in progress.values() for entry in own for fault in entry.stop.faults]
    faults = Fault.objects.select_related("type").in_bulk(wanted)

    def card(entry: StopProgress) -> Card:
        planned = [faults[pk] for pk in entry.stop.faults if pk in faults]
        to_do = [fault for fault in planned if fault.repair in entry.needed and not fault.finished_at]
        shown = planned if entry.over or not to_do else to_do
        # An alarm that came eighteen times is read once.
        return Card(
            entry, list({(fault.type_id, fault.description): fault for fault in reversed(shown)}.values())[::-1]
        )

    return {owner: list(map(card, own)) for owner, own in with_cameras(progress).items()}


def _waiting_place(facts: Facts, plan: Plan, progress: Progress, technician: Technician) -> Camera | None:
    """For someone with no work left. Those who are idle are placed in turn, so that they spread out."""
    if not facts.region.suggest_waiting or timezone.now() >= facts.roster.shift(technician, plan.date).end:
        return None
    idle = [
        person for person in facts.roster.on_duty(plan.date) if all(entry.over for entry in progress.get(person.pk, ()))
    ]
    if technician not in idle or not (expected := forecast(facts)):
        return None
    places: list[Camera] = []
    for _ in idle[: idle.index(technician) + 1]:
        places.append(expected.waiting_place(plan.date, [place.position for place in places]))
    return places[-1]
