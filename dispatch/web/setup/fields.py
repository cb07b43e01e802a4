"""Inputs that take a value as people write it."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from dispatch.models.fields import Position

NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
PAIR = re.compile(rf"({NUMBER})(?:\s*[,;]\s*|\s+)({NUMBER})")  # as in static/js/setup-pin.js


class PositionField(forms.Field):
    """Latitude and longitude in one box, as maps copy them."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(f"{Decimal(str(each)):f}" for each in value) if isinstance(value, tuple) else value

    def to_python(self, value: Any) -> Position | None:
        if not (text := (value or "").replace("\N{MINUS SIGN}", "-").strip("() \t")):
            return None
        if re.fullmatch(NUMBER, text) or not (pair := PAIR.fullmatch(text)):  # -22,9 is one number
            raise ValidationError(_("Click the map, or give a latitude and a longitude, such as -22.9068, -43.1729."))
        latitude, longitude = (float(each.replace(",", ".")) for each in pair.groups())
        if abs(latitude) > 90 or abs(longitude) > 180 or latitude == longitude == 0:
            raise ValidationError(_("No base can be there. Give the latitude first, and then the longitude."))
        return latitude, longitude


class PercentField(forms.FloatField):
    """A share, typed as a percentage. Decimal arithmetic keeps an untouched one from looking changed."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=0, max_value=100, **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return f"{Decimal(str(value)).scaleb(2):f}" if isinstance(value, float) else value

    def clean(self, value: Any) -> float | None:
        return None if super().clean(value) is None else float(Decimal(value).scaleb(-2))


def clock_input() -> forms.TimeInput:
    return forms.TimeInput({"type": "time"}, format="%H:%M")
