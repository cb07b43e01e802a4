"""What a phone sends. The answer has a `state` if it was taken, and an `error` for its user if not."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import resolve
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from dispatch.access import REPAIR, may_work_as, regions_for
from dispatch.errors import Refused
from dispatch.models import PackedPlan, Region, RoadTap, Stop, Tap, Technician
from dispatch.web.guard import Request, View, page
from dispatch.work.photos import picture_of
from dispatch.work.presses import press_of, road_press_of
from dispatch.work.road import record_road_tap
from dispatch.work.strays import set_aside
from dispatch.work.taps import record_tap


def _as_its_maker(view: View) -> View:
    """A page can outlast its login. Its taps then wait for their own user, and do not go out as the next one's."""

    @wraps(view)
    def checked(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if request.headers.get("X-Made-By", str(request.user.pk)) != str(request.user.pk):
            return _refusal(_("Someone else is logged in on this phone."), 401)
        return view(request, **arguments)

    return checked


@_as_its_maker
@page(REPAIR, "POST")
def tap(request: Request, pk: int) -> JsonResponse:
    if (stop := _stop(request.region, pk)) is None:
        return _refusal(_("The stop that it was made for no longer exists."), 404)

    def record() -> str:
        press, file = press_of(request.POST), request.FILES.get("photo")
        return record_tap(stop, press, request.user, picture_of(file) if file else None).state

    return _answer(request, stop.route.technician, Tap, record)


@_as_its_maker
@page(REPAIR, "POST")
def road_tap(request: Request, pk: int) -> JsonResponse:
    technician = get_object_or_404(request.region.technicians, pk=pk)

    def record() -> str:
        return record_road_tap(technician, road_press_of(request.POST), request.user).kind

    return _answer(request, technician, RoadTap, record)


@_as_its_maker
@require_POST
def hand_in(request: HttpRequest) -> JsonResponse:
    """A tap that was refused at `url`. Any role will do, since a change of role is one reason for that."""
    try:
        address = resolve(request.POST.get("url", ""))
    except Http404:
        return _refusal(_("This tap has no address."), 400)
    if (region := regions_for(request.user).filter(slug=address.kwargs.get("region")).first()) is None:
        return _refusal(_("Your login no longer belongs to this region."), 400)
    target: Stop | Technician | None = None
    if address.url_name == "tap":
        target = _stop(region, address.kwargs["pk"])
    elif address.url_name == "road-tap":
        target = region.technicians.filter(pk=address.kwargs["pk"]).first()
    try:
        set_aside(region, target, request.POST.dict(), request.FILES.get("photo"), request.user)
    except Refused as refusal:
        return _refusal(str(refusal), 400)
    return JsonResponse({"state": "set_aside"})


def _stop(region: Region, pk: int) -> Stop | None:
    PackedPlan.unpack_stop(pk)
    stops = Stop.objects.filter(route__plan__region=region, pk=pk)
    return stops.select_related("route__plan__region", "route__technician").first()


def _answer(
    request: Request, technician: Technician, model: type[Tap | RoadTap], record: Callable[[], str]
) -> JsonResponse:
    if not (may_work_as(request.user, request.role, technician.user_id) or _came_before(request, model)):
        return _refusal(_("It is for the route of %s, which this login no longer has.") % technician.name, 403)
    try:
        return JsonResponse({"state": record()})
    except Refused as refusal:
        return _refusal(str(refusal), 400)


def _came_before(request: Request, model: type[Tap | RoadTap]) -> bool:
    """It was taken while the route was still this login's, and only the answer was lost."""
    try:
        return model.objects.filter(key=request.POST.get("key", ""), user=request.user).exists()
    except ValidationError:
        return False


def _refusal(message: str, status: int) -> JsonResponse:
    return JsonResponse({"error": message}, status=status)
