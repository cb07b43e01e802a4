"""The forms that make a login."""

from typing import Any

from django import forms
from django.contrib.auth.forms import UsernameField
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from dispatch.errors import Refused
from dispatch.models import Region, Role
from dispatch.work.staff import Login, add_login, check_free, give_login

OFFICE = (Role.DISPATCHER, Role.VIEWER, Role.ADMINISTRATOR)


class LoginForm(forms.Form):
    username = UsernameField(
        label=_("Username"),
        max_length=150,
        validators=[User.username_validator],
        help_text=_("Letters, digits and @ . + - _ with no spaces."),
    )
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text=_("At least 8 characters, and not a common one. They can change it later."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].widget.attrs["autocomplete"] = "off"  # or the browser offers the administrator's own

    def clean_username(self) -> str:
        username: str = self.cleaned_data["username"]
        try:
            check_free(username)
        except Refused as refusal:
            raise ValidationError(str(refusal)) from None
        return username

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        validate_password(password, User(username=self.cleaned_data.get("username", "")))
        return password

    @property
    def login(self) -> Login | None:
        return Login(self.cleaned_data["username"], self.cleaned_data["password"]) if self.cleaned_data else None


class MemberForm(LoginForm):
    """For a technician who has none, or for someone in the office."""

    whose = forms.ChoiceField(
        label=_("Who it is for"),
        help_text=_("Administrators enter data, dispatchers plan, technicians see their own route, viewers only read."),
    )

    def __init__(self, region: Region, data: Any) -> None:
        super().__init__(data)
        self.region = region
        self.waiting = {str(each.pk): each for each in region.technicians.filter(active=True, user=None)}
        groups = [
            (_("Technicians"), [(pk, each.name) for pk, each in self.waiting.items()]),
            (_("In the office"), [(role.value, role.label) for role in OFFICE]),
        ]
        whose: Any = self.fields["whose"]
        whose.choices = [(title, choices) for title, choices in groups if choices]

    def save(self) -> None:
        whose, login = self.cleaned_data["whose"], Login(self.cleaned_data["username"], self.cleaned_data["password"])
        if whose in self.waiting:
            give_login(self.waiting[whose], login)
        else:
            add_login(self.region, login, Role(whose))
