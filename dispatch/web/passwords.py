"""Changing a password, and getting a new one by a link: from the mail, or from an administrator."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms as auth_forms
from django.contrib.auth import views as auth
from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from dispatch.work.accounts import change_own_password, tokens_of

BETWEEN_MAILS = 300  # seconds, so that a stranger cannot flood someone's inbox


class _Links(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        """Or an administrator's link would give them whatever powers the login has been granted since."""
        powers = list(user.memberships.order_by("region").values_list("region", "role")), user.is_superuser
        return f"{super()._make_hash_value(user, timestamp)}{powers}{user.is_active}"


LINKS = _Links()


class ChangeForm(auth_forms.PasswordChangeForm):
    revoking = forms.BooleanField(label=_("Also revoke my API tokens"), required=False)

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(user, *args, **kwargs)
        if not tokens_of(user).exists():
            del self.fields["revoking"]

    def save(self, commit: bool = True) -> Any:
        change_own_password(self.user, self.cleaned_data["new_password1"], self.cleaned_data.get("revoking", False))
        return self.user


class ChangeView(auth.PasswordChangeView):
    template_name, form_class, success_url = "account/password.html", ChangeForm, reverse_lazy("account")


class AskingForm(auth_forms.PasswordResetForm):
    def get_users(self, email: str) -> Any:
        return [user for user in super().get_users(email) if cache.add(f"reset-{user.pk}", True, BETWEEN_MAILS)]


class AskingView(auth.PasswordResetView):
    template_name, form_class, success_url = "account/forgot.html", AskingForm, reverse_lazy("login")
    subject_template_name, email_template_name = "account/reset_subject.txt", "account/reset_mail.txt"
    token_generator = LINKS

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(sends_mail=settings.SENDS_MAIL, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        """Whether the address is known, it does not say."""
        if not settings.SENDS_MAIL:
            return self.form_invalid(form)
        self.extra_email_context = {"site": _site(self.request)}
        messages.success(self.request, _("If a login has that address, a link is on its way. It works for a day."))
        return super().form_valid(form)


class ResetView(auth.PasswordResetConfirmView):
    template_name, success_url = "account/reset.html", reverse_lazy("login")
    token_generator = LINKS

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, _("The password has been set. Log in as %s.") % form.user.get_username())
        return super().form_valid(form)


class AddressForm(forms.Form):
    email = forms.EmailField(label=_("Email address"), required=False, max_length=254)
    password = forms.CharField(label=_("Your password"), strip=False, widget=forms.PasswordInput)


@sensitive_post_parameters("password")
@require_http_methods(["GET", "POST"])
def change_address(request: Any) -> HttpResponse:
    """It takes the password, since the address can get a new one."""
    form = AddressForm(request.POST or None, initial={"email": request.user.email}, label_suffix="")
    if form.is_valid():
        if request.user.check_password(form.cleaned_data["password"]):
            request.user.email = form.cleaned_data["email"]
            request.user.save(update_fields=["email"])
            return redirect("account")
        form.add_error("password", _("That is not your password."))
    return render(request, "account/address.html", {"form": form})


def reset_link(request: HttpRequest, user: User) -> str:
    """It works once, for a day, and only until they next log in or their roles change."""
    secrets = urlsafe_base64_encode(str(user.pk).encode()), LINKS.make_token(user)
    return _site(request) + reverse("reset-password", args=secrets)


def _site(request: HttpRequest) -> str:
    return str(settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/"))
