"""Which of a day's versions stands for the whole of it."""

from collections.abc import Iterable, Sequence

from django.db.models import Max

from dispatch.models import Plan, Stop
from dispatch.money.calendar import HOUR

MORNING = HOUR  # after the day's first plan begins, for which a later one still stands for the whole day


def mornings(plans: Sequence[Plan]) -> Plan:
    """Of some of a day's versions, the latest that was made for the whole of it."""
    began = min(plan.snapshot.origin for plan in plans)
    early = [plan for plan in plans if plan.snapshot.origin <= began + MORNING and not plan.snapshot.settled_visits]
    if not early:
        return min(plans, key=lambda plan: plan.version)
    return max(early, key=lambda plan: (plan.published_at is not None and plan.published_at.timestamp(), plan.version))


def driven(versions: Iterable[Plan]) -> Plan | None:
    """The plan that the technicians set out with: the latest that they had in the morning, or else their first."""
    given = sorted((plan.published_at, plan.version, plan) for plan in versions if plan.published_at)
    if not given:
        return None
    (when, _version, first), began = given[0], min(plan.snapshot.origin for *_keys, plan in given)
    if early := [plan for at, _version, plan in given if at <= began + MORNING]:
        return mornings(early)
    # One that is published for a past day is a record of it. One published as its day ends has steered nobody.
    ended = Stop.objects.filter(route__plan=first.unpack()).aggregate(last=Max("finish"))["last"]
    return None if ended and ended < when and first.region.date_at(when) == first.date else first
