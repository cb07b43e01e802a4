"""Form inputs that the pages and the admin share."""

from datetime import time
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from babel import Locale
from babel.dates import get_day_names
from django import forms
from django.template.defaultfilters import yesno
from django.utils.text import capfirst
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from dispatch import display
from dispatch.models import EarlierValue
from dispatch.models.fields import ALL_LANES, validate_year


class LazySelect(forms.Select):
    """Its choices are worked out when it is shown, in the reader's language."""

    def __init__(self, choices: Any) -> None:
        super().__init__()
        self.choices = choices


class WeekdayBoxes(forms.CheckboxSelectMultiple):
    """Ticks for a field that stores days as digits, Monday being 1."""

    def __init__(self) -> None:
        super().__init__(attrs={"class": "weekdays"})
        self.choices = _weekdays  # type: ignore[assignment]

    def format_value(self, value: Any) -> Any:
        return list(value or "")

    def value_from_datadict(self, data: Any, files: Any, name: str) -> str:
        return "".join(super().value_from_datadict(data, files, name) or ())


@cache
def _time_zones() -> list[tuple[str, str]]:
    return [(name, name.replace("_", " ")) for name in sorted(available_timezones())]


def _countries() -> list[tuple[str, str]]:
    import holidays

    names = Locale.parse(display.locale()).territories
    known = (code for code in holidays.list_supported_countries(include_aliases=False) if code in names)
    return [("", "–"), *sorted(((code, names[code]) for code in known), key=lambda choice: choice[1])]


def _weekdays() -> list[tuple[str, str]]:
    return [
        (str(number + 1), name)
        for number, name in sorted(get_day_names("abbreviated", locale=display.locale()).items())
    ]


REGION_WIDGETS: dict[str, Any] = {
    "time_zone": LazySelect(_time_zones),
    "country": LazySelect(_countries),
    "working_days": WeekdayBoxes(),
    "extra_days": WeekdayBoxes(),
}


def lanes_label(lanes: int) -> str:
    """Of the lanes that a fault stops."""
    if lanes in (0, ALL_LANES):
        return gettext("The whole camera") if lanes else gettext("No lane")
    return ngettext("%s lane", "%s lanes", lanes) % lanes


def lanes_choices() -> list[tuple[int, str]]:
    return [(lanes, lanes_label(lanes)) for lanes in (ALL_LANES, *range(1, 13), 0)]


def earlier_label(earlier: EarlierValue) -> str:
    is_gap = earlier.camera_id and not earlier.value
    what = gettext("Out of service") if is_gap else f"{capfirst(earlier.label)}: {_term(earlier.term)}"
    until = display.moment(earlier.until, earlier.region.zone)
    return gettext("%(what)s, until %(time)s") % {"what": what, "time": until}


def terms_from_field() -> forms.DateField:
    return forms.DateField(
        label=_("Changes hold from"),
        required=False,
        validators=[validate_year],
        widget=forms.DateInput({"type": "date"}),
        help_text=_("If empty, today. A term's first value has always held, unless a month was closed without it."),
    )


def _term(value: Any) -> str:
    match value:
        case bool():
            return str(yesno(value))
        case float() | int():
            return display.precise(value)
        case time():
            return f"{value:%H:%M}"
    return ", ".join(name for day, name in _weekdays() if day in (value or "")) or "–"
