"""Why a campaign cannot be planned, in the user's language."""

from django.utils.translation import gettext as _

from optimizer.campaign import Cycle, Impossible


def cycle(found: Cycle) -> str:
    return _("these tasks wait for each other: %s") % " → ".join(map(str, found.tasks[::-1]))


def impossible(error: Impossible, shortest: str, day_minutes: int) -> str:
    """`shortest` is the technician whose shift is the campaign's day."""
    task, need = error.task, error.need
    facts = {"task": task.id, "minutes": task.minutes, "day": day_minutes, "name": shortest, "later": error.kept}
    if need is None:
        why = _("%(task)s takes %(minutes)s minutes, and a day has %(day)s, as in the shift of %(name)s. Split it.")
    elif need.skill:
        facts |= {"count": need.people, "skill": need.skill, "level": int(need.level)}
        why = _("%(task)s needs %(count)s with %(skill)s at level %(level)s, and the chosen technicians have fewer.")
    else:
        facts["count"] = need.people
        why = _("%(task)s needs %(count)s people, and fewer were chosen.")
    if error.kept is None:
        outside = _("Outsourcing it, with all that follows it, would pass the budget.")
    elif error.kept == task.id:
        outside = _("It has no price for outsourcing.")
    else:
        outside = _("It cannot be outsourced, since %(later)s follows it and has no price.")
    return f"{why % facts} {outside % facts}"
