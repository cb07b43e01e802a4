"""Rosters in the reader's language."""

from typing import Any

from babel.dates import get_day_names
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dispatch import display
from dispatch.insight.shifts import BEST, FEWER, NOW, ONE_MORE, OTHER, WEEKEND


def title_of(roster: dict[str, Any]) -> str:
    moved = roster["moved"]
    titles: dict[str, str] = {
        NOW: _("Without a change"),
        BEST: _("The best found"),
        FEWER: ngettext("Moving only %s technician", "Moving only %s technicians", moved) % moved,
        OTHER: _("Another good one"),
        WEEKEND: _("With other working days"),
        ONE_MORE: _("With one more van"),
    }
    return titles[roster["kind"]]


def days_of(days: str) -> str:
    """A stretch of three or more by its ends, though it run through Sunday."""
    names = get_day_names("abbreviated", locale=display.locale())
    for first in range(7):
        stretch = ("1234567" * 2)[first : first + len(days)]
        if len(days) > 2 and set(stretch) == set(days):
            return f"{names[int(stretch[0]) - 1]}–{names[int(stretch[-1]) - 1]}"
    return ", ".join(names[int(day) - 1] for day in days) or "–"
