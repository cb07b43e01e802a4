"""One login, as its region's administrator sees it."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from dispatch.access import ADMINISTER
from dispatch.web.board.focus import number_in
from dispatch.web.guard import Request, explaining, page
from dispatch.web.passwords import reset_link
from dispatch.work import accounts


@never_cache
@page(ADMINISTER, "GET", "HEAD", "POST")
def member(request: Request, pk: int) -> HttpResponse:
    membership = get_object_or_404(request.region.memberships, user=pk)
    user, action = membership.user, request.POST.get("action")
    is_managed, tokens = accounts.managed_by(request.user).filter(pk=pk).exists(), accounts.tokens_of(user)
    if (action in ("link", "revoke") and not is_managed) or (action == "link" and not user.is_active):
        raise PermissionDenied
    if action == "remove":
        with explaining(request):
            accounts.remove_member(membership, request.user)
            messages.success(request, _("%s no longer belongs to this region.") % user.get_username())
        return redirect("team", request.region.slug)
    if action == "revoke":
        revoked = accounts.revoke(tokens.filter(pk=number_in(request.POST, "token") or 0))
        messages.success(request, _("Revoked: %s.") % revoked)
    elif action == "unlock":
        accounts.unlock(user)
        messages.success(request, _("%s can try to log in again.") % user.get_username())
    context = {
        "membership": membership,
        "is_managed": is_managed,
        "is_locked": accounts.is_locked(user),
        "tokens": tokens,
        "link": reset_link(request, user) if action == "link" else "",
    }
    return render(request, "setup/member.html", context)


@page(ADMINISTER, "POST")
def readmit(request: Request) -> HttpResponse:
    with explaining(request):
        membership = accounts.readmit(request.region, request.POST.get("user", "").replace("\0", ""))
        messages.success(request, _("%s belongs to this region again.") % membership.user.get_username())
    return redirect("team", request.region.slug)
