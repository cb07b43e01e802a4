"""Answers for requests that cannot be served, which are no fault of the application's."""

import sys
import time
from collections.abc import Callable
from contextlib import nullcontext
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults

from dispatch.database import is_busy, waiting_at_most

RETRY_AFTER, BRIEFLY = 5, 0.2  # seconds


class Failures:
    """Once a request has waited in vain, the next wait only briefly, or their queue would hold every thread."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        self.wary_until = 0.0

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):  # PostgreSQL cannot look for it
            return _answer(request, HTTPStatus.BAD_REQUEST, _("The address has a NUL character."))
        is_wary = request.method not in ("GET", "HEAD") and time.monotonic() < self.wary_until
        with waiting_at_most(BRIEFLY) if is_wary else nullcontext():
            response = self.get_response(request)
        is_a_page = response.status_code in (400, 404) and "html" in response["Content-Type"]
        if is_a_page and request.path.startswith("/api/v1/"):  # Django turned it away before the API saw it
            status = HTTPStatus(response.status_code)
            return _answer(request, status, status.phrase)
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not is_busy(error):
            return None
        self.wary_until = time.monotonic() + RETRY_AFTER
        return _busy(request)


def server_error(request: HttpRequest) -> HttpResponse:
    """For what middleware raises, as when a login cannot be looked up."""
    return _busy(request) if is_busy(sys.exception()) else defaults.server_error(request)


def _busy(request: HttpRequest) -> HttpResponse:
    response = _answer(request, HTTPStatus.SERVICE_UNAVAILABLE, _("The database is busy. Try again in a moment."))
    response["Retry-After"] = RETRY_AFTER
    return response


def _answer(request: HttpRequest, status: HTTPStatus, message: str) -> HttpResponse:
    """It reads nothing from the database."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": message}, status=status)
    return HttpResponse(render_to_string("failure.html", {"status": status.value, "message": message}), status=status)
