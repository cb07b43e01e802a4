"""For monitoring systems. They need no login, and tell nothing but yes or no."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from dispatch.operations import health


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    return _verdict({"database": health.database_answers()})


@login_not_required
@never_cache
@require_safe
def status(request: HttpRequest) -> JsonResponse:
    return _verdict(health.status())


def _verdict(checks: dict[str, bool]) -> JsonResponse:
    healthy = all(checks.values())
    return JsonResponse({"ok": healthy, **checks}, status=200 if healthy else 503)
