"""The week's findings in the reader's language."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from dispatch import display
from dispatch.planning.wording import REASONS
from optimizer.reasons import Cause


def trend(found: dict[str, Any]) -> str:
    days = found["days"]
    last_waiting = max((index for index, day in enumerate(days) if day["waiting"]), default=-1)
    cleared = date.fromisoformat(days[min(last_waiting + 1, len(days) - 1)]["date"])
    sentences = {
        "none": _("There is no backlog: each day's repairs fit into it."),
        "clears": _("The backlog is cleared on %(day)s."),
        "unknown": _("%(last)s of the repairs known now still wait at the end of the week."),
        "grows": _("The backlog grows, from %(first)s after the first day to %(last)s after the last."),
        "shrinks": _("The backlog shrinks, from %(first)s after the first day to %(last)s after the last."),
        "steady": _("The backlog stays at about %(last)s."),
    }
    figures = {"first": display.number(days[0]["waiting"]), "last": display.number(days[-1]["waiting"])}
    return sentences[found["trend"]] % (figures | {"day": display.day(cleared, "full")})


def cause(row: dict[str, Any]) -> str:
    """Why a repair has no date."""
    until = row["hold_until"] and display.day(date.fromisoformat(row["hold_until"]))
    sentences = {
        "under_way": _("Under way"),
        "begun": _("Begun this week, but not finished."),
        "unverified": _("Awaiting verification"),
        "on_hold": f"{_('On hold until')} {until}",
        Cause.NO_ROOM: _("Not this week: other repairs save more."),
        Cause.PIN: _("Pinned to someone who is off all week, or lacks the skill."),
        Cause.SKILL: _("Nobody who works this week has the skill."),
    }
    return sentences.get(row["cause"]) or _(REASONS[row["cause"]])
