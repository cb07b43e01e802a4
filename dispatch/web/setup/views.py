from copy import copy

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from dispatch.access import ADMINISTER, REPAIR, role_in
from dispatch.models import Region, Technician
from dispatch.money.changes import earlier_values
from dispatch.operations.setup import progress
from dispatch.web.guard import Request, explaining, page
from dispatch.web.setup.logins import LoginForm, MemberForm
from dispatch.web.setup.pin import pin_map
from dispatch.web.setup.region import TermsForm
from dispatch.web.setup.technician import TechnicianForm
from dispatch.widgets import earlier_label
from dispatch.work.accounts import removed_from


@never_cache
@sensitive_post_parameters("password")
@page(ADMINISTER, "GET", "HEAD", "POST")
def team(request: Request) -> HttpResponse:
    region = request.region
    form = MemberForm(region, request.POST or None)
    if form.is_valid():
        with explaining(request):
            form.save()
            _announce_login(request, form.cleaned_data["username"])
            return redirect("team", region.slug)
    technicians = region.technicians.filter(active=True).select_related("user")
    others = region.memberships.filter(user__is_active=True).exclude(user__technicians__in=technicians)
    members = others.select_related("user").order_by("user__username")
    context = {
        "form": form,
        "technicians": technicians,
        "members": members,
        "removed": removed_from(region),
        "belonging": set(region.memberships.values_list("user", flat=True)),
        "shut_out": [each for each in technicians if each.user and role_in(each.user, region) not in REPAIR],
    }
    return render(request, "setup/team.html", context)


@never_cache
@sensitive_post_parameters("password")
@page(ADMINISTER, "GET", "HEAD", "POST")
def technician(request: Request, pk: int | None = None) -> HttpResponse:
    region, data = request.region, request.POST or None
    stored = Technician(region=region) if pk is None else get_object_or_404(region.technicians, pk=pk)
    form = TechnicianForm(copy(stored), data)
    login_form = LoginForm(data, empty_permitted=True, use_required_attribute=False)
    if form.is_valid() and login_form.is_valid():
        with explaining(request):
            form.enrol(login := login_form.login)
            messages.success(request, _("%s has been saved.") % form.instance.name)
            if login:
                _announce_login(request, login.username)
            return redirect(_page_after(request, is_new=pk is None), region.slug)
    context = {"form": form, "login_form": login_form, "technician": stored}
    return render(request, "setup/technician.html", context | pin_map(stored))


@page(ADMINISTER, "GET", "HEAD", "POST")
def terms(request: Request) -> HttpResponse:
    region = request.region
    form = TermsForm(request.POST or None, copy(region))
    if form.is_valid():
        saved = form.save()
        messages.success(request, _("The contract's terms have been saved."))
        return redirect("terms" if saved.assumed_terms or "terms_from" in form.fields else "checklist", region.slug)
    assumed = [Region._meta.get_field(name).verbose_name for name in region.assumed_terms]  # type: ignore[union-attr]
    earlier = [earlier_label(each) for each in earlier_values(region)]
    return render(request, "setup/terms.html", {"form": form, "assumed": assumed, "earlier": earlier})


def _page_after(request: Request, is_new: bool) -> str:
    if "another" in request.POST:
        return "add-technician"
    return "checklist" if is_new and not progress(request.region).plan else "team"


def _announce_login(request: Request, username: str) -> None:
    where = {"name": username, "address": request.build_absolute_uri(reverse("login"))}
    messages.success(request, _("%(name)s can now log in at %(address)s") % where)
