from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from dispatch.access import ADMINISTER, regions_for


class RegionalAdminSite(admin.AdminSite):
    site_header = site_title = "speedcam-dispatch"
    index_title = _("Data and settings")

    def has_permission(self, request: HttpRequest) -> bool:
        if region := regions_for(request.user, ADMINISTER).first():
            timezone.activate(region.zone)  # a page about one object then switches to that object's region
        return bool(region) or (request.user.is_active and request.user.is_superuser)

    def password_change(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        """There is one page for that too."""
        return redirect("change-password", preserve_request=True)

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """There is one login page."""
        if request.user.is_authenticated and not self.has_permission(request):
            raise PermissionDenied
        return redirect_to_login(request.GET.get("next", "/admin/"))
