"""The technician's page, and what it reads."""

from datetime import date
from typing import Any
from uuid import UUID
from zlib import crc32

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import etag

from dispatch.access import BELONG, REPAIR, may_work_as
from dispatch.campaigns.standing import outing_of
from dispatch.insight.forecast import forecast
from dispatch.models import Camera, HoldReason, Plan, RoadTap, Tap, Technician
from dispatch.models.visit import MINUTES_LEFT, standing
from dispatch.money.calendar import DAY
from dispatch.planning.facts import Facts
from dispatch.planning.review import Review
from dispatch.web.guard import Request, page
from dispatch.web.phone import install
from dispatch.web.phone.cards import keyed, live_cards
from dispatch.web.phone.news import news_of
from dispatch.work.activity import OVERTIME
from dispatch.work.news import unseen
from dispatch.work.photos import MOST_PHOTOS, SIDE, photos_for
from dispatch.work.progress import Progress, published
from dispatch.work.visits import standing_taps

KINDS = dict([*Tap.Kind.choices, *RoadTap.Kind.choices])
FRAME = ("release", "technician", "next_day", "fault_types")


@page(REPAIR)
def route(request: Request, pk: int | None = None) -> HttpResponse:
    """A technician's own route. A dispatcher may open anyone's, to record what they hear by radio."""
    technicians, facts = request.region.technicians, Facts(request.region)
    technician = get_object_or_404(technicians, pk=pk) if pk else technicians.filter(user=request.user).first()
    if technician is None:
        return render(request, "phone/unlinked.html", {"kinds": KINDS})
    if not may_work_as(request.user, request.role, technician.user_id):
        raise PermissionDenied
    day, is_own = _working_date(facts, technician), technician.user_id == request.user.pk
    # Read before the plan, so that the page never vouches for a change that it does not show.
    changes = list(unseen(request.region, day).filter(technician=technician)) if is_own else []
    plan = published(request.region, day)
    review = Review(facts, day, plan and plan.recall_snapshot())
    context = {
        "technician": technician,
        "is_own": is_own,
        "day": day,
        "plan": plan,
        "cards": live_cards(review, technician.pk),
        "route": plan and plan.routes.filter(technician=technician).first(),
        "waiting_place": plan and _waiting_place(facts, plan, review.progress, technician),
        "is_off": technician.pk not in facts.roster.workdays(day),
        "campaign": (campaign := facts.roster.booked(day).get(technician.pk)),
        "outing": campaign and outing_of(campaign, technician, day),
        "scripts": install.scripts(),
        "release": install.release(),
    }
    context |= (
        _road(review, technician) | _choices(facts, day) | news_of(changes, review.progress.get(technician.pk, ()))
    )
    # A refresh replaces only the route. If what is around it has changed, the page loads again.
    context["frame"] = crc32(repr([context[name] for name in FRAME]).encode())
    return render(request, "phone/route.html", context)


def _register_stamp(request: Request) -> str:
    return str(Camera.history.filter(region=request.region).order_by("-pk").values_list("pk", flat=True).first())


@page(REPAIR)
@gzip_page
@etag(_register_stamp)
def cameras(request: Request) -> JsonResponse:
    """All that are in service, so that a fault can be reported with no signal."""
    rows = request.region.cameras.filter(active=True).values_list("code", "name", "latitude", "longitude")
    return JsonResponse({"cameras": list(rows)})


@page(BELONG)
@cache_control(private=True, max_age=12 * 3600)  # so that the day's thumbnails still show with no signal
def photo(request: Request, key: UUID) -> HttpResponse:
    photos = photos_for(request.user).filter(tap__visit__region=request.region)
    size = "thumbnail" if "small" in request.GET else "image"
    found = get_object_or_404(photos.only(size), tap__key=key)
    return HttpResponse(bytes(getattr(found, size)), content_type="image/jpeg")


def _working_date(facts: Facts, technician: Technician) -> date:
    """Last night's route stays on the phone for the hours of overtime."""
    today, now = facts.region.today(), timezone.now()
    still_out = now < min(
        facts.roster.shift(technician, today - DAY).end + OVERTIME, facts.roster.shift(technician, today).start
    )
    return today - DAY if still_out and published(facts.region, today - DAY) else today


def _road(review: Review, technician: Technician) -> dict[str, Any]:
    """The day's taps between stops. With those at stops, the latest says whether a break is on."""
    taps = technician.road_taps.filter(at__gte=review.facts.calendar.at(review.day))
    on_road = standing(taps.select_related("fault__camera", "fault__type"))
    at_stops = [tap for visit in review.activity.by_technician[technician.pk] for tap in standing_taps(visit)]
    every: list[Tap | RoadTap] = [*on_road, *at_stops]
    return {"road_taps": on_road, "all_taps": keyed(sorted(every, key=lambda tap: tap.at))}


def _choices(facts: Facts, day: date) -> dict[str, Any]:
    """Of the dialogs."""
    return {
        "kinds": KINDS,
        "reasons": Tap.Reason.choices,
        "hold_reasons": " ".join(HoldReason.values),
        "next_day": facts.calendar.next_working_day(day),
        "fault_types": list(facts.region.fault_types.reportable().values_list("name", flat=True)),
        "limits": {"photos": MOST_PHOTOS, "side": SIDE, "minutes": MINUTES_LEFT.most},
    }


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
