"""Following and cancelling long work."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import JsonResponse
from django.shortcuts import get_object_or_404

from dispatch import display
from dispatch.access import DISPATCH, VIEW
from dispatch.models import Run
from dispatch.planning import runs
from dispatch.web.guard import Request, page


@page(VIEW)
def status(request: Request, pk: int) -> JsonResponse:
    return JsonResponse(described(get_object_or_404(request.region.runs, pk=pk)))


@page(VIEW, "POST")
def cancel(request: Request, pk: int) -> JsonResponse:
    run = get_object_or_404(request.region.runs, pk=pk)
    if request.role not in DISPATCH and run.requester_id != request.user.pk:  # a viewer's own what-if
        raise PermissionDenied
    runs.cancel(run)
    return JsonResponse(described(run))


def described(run: Run) -> dict[str, Any]:
    best = "" if run.best_cost is None else display.money(run.best_cost, run.region.currency)
    return {"active": run.is_active, "kind": run.kind, "progress": run.progress, "best": best}
