"""The one place where pages restrict access, and turn refusals into messages."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from dispatch.access import role_in
from dispatch.errors import Refused
from dispatch.models import Region, Role

View = Callable[..., HttpResponseBase]


class Request(HttpRequest):
    """What a view under `page` is given."""

    user: User
    region: Region
    role: Role


def page(roles: Collection[Role], *methods: str) -> Callable[[View], View]:
    """Lets these roles in, in the region's time zone. To anyone outside the region, it does not exist."""

    def decorate(view: View) -> View:
        @wraps(view)
        @require_http_methods(list(methods or ("GET", "HEAD")))
        def guarded(request: Request, region: str, **arguments: Any) -> HttpResponseBase:
            found = get_object_or_404(Region, slug=region)
            if (role := role_in(request.user, found)) is None:
                raise Http404
            request.region, request.role = found, role
            if role not in roles:
                raise PermissionDenied
            timezone.activate(found.zone)
            return view(request, **arguments)

        return guarded

    return decorate


@contextmanager
def explaining(request: HttpRequest) -> Iterator[None]:
    """A refusal ends the block, and becomes a message on the next page."""
    try:
        yield
    except Refused as refusal:
        messages.error(request, str(refusal))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))


def back(request: Request, otherwise: str) -> HttpResponse:
    """To the page of the region that a form names as `next`, or else to the view of this name."""
    wanted, home = request.POST.get("next", ""), reverse("region", args=(request.region.slug,))
    is_ours = wanted.startswith(home) and wanted.isprintable()
    return HttpResponseRedirect(wanted if is_ours else reverse(otherwise, args=(request.region.slug,)))
