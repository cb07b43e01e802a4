"""Logging in, and a user's own language and API tokens."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST
from django.views.i18n import set_language

from dispatch.models import ApiToken, Preference
from dispatch.work.accounts import revoke, tokens_of


class LoginView(auth.LoginView):
    template_name = "account/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(has_users=User.objects.exists(), **kwargs)


class TokenForm(forms.ModelForm[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ("name", "alarms_only")


@never_cache
@require_http_methods(["GET", "POST"])
def account(request: HttpRequest) -> HttpResponse:
    form, secret = TokenForm(request.POST or None, label_suffix=""), None
    if form.is_valid():
        secret, form = ApiToken.issue(request.user, **form.cleaned_data), TokenForm(label_suffix="")
    context = {"form": form, "secret": secret, "tokens": tokens_of(request.user), "sends_mail": settings.SENDS_MAIL}
    return render(request, "account/account.html", context)


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    if not revoke(tokens_of(request.user).filter(pk=pk)):
        raise Http404
    return redirect("account")


@login_not_required
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    language = request.POST.get("language")
    if request.user.is_authenticated and language in dict(settings.LANGUAGES):
        Preference.objects.update_or_create(user=request.user, defaults={"language": language})
    return set_language(request)
