from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone, translation

from dispatch.models import Preference


def personalise(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """A user's chosen language goes before their browser's. Views then set the time zone of their region."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.user.is_authenticated and (chosen := Preference.objects.filter(user=request.user).first()):
            translation.activate(chosen.language)
        with timezone.override(None):  # threads are reused, and must not keep the last request's zone
            response = get_response(request)
        if request.user.is_authenticated:
            response.headers.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware
