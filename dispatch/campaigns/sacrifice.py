"""What a campaign's plan takes from repairs: the week's plan with it, against the same week without the campaign."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from functools import partial
from itertools import accumulate
from statistics import fmean
from typing import Any

from django.utils import timezone

from dispatch.campaigns.bookings import Booked
from dispatch.insight.week import Outlook, first_day, plan_week, stamp
from dispatch.models import Campaign, CampaignPlan
from dispatch.money.calendar import HOUR, MINUTE, Calendar
from dispatch.planning.facts import Facts
from dispatch.planning.inflow import Inflow
from dispatch.planning.planner import Monitor, Stage
from dispatch.work.roster import Roster

FRESH = HOUR  # for which the figures are believed, though faults have come and gone


class _Supposing(Roster):
    """As if the campaign had just these bookings."""

    def __init__(self, campaign: Campaign, booked: Booked, calendar: Calendar) -> None:
        super().__init__(calendar)
        self.campaign, self.supposed = campaign, booked

    def booked(self, day: date) -> Mapping[int, Campaign]:
        others = {pk: each for pk, each in super().booked(day).items() if each != self.campaign}
        return others | {person.pk: self.campaign for person in self.technicians if (person.pk, day) in self.supposed}


def sacrifice(campaign: Campaign, booked: Booked, monitor: Monitor) -> dict[str, Any]:
    """The cost is never below zero: fewer people lose no less, but two searches differ."""
    region, began = campaign.region, stamp(campaign.region)
    without = plan_week(region, None, Stage(monitor, 0, 0.5), partial(_Supposing, campaign, set()))
    days, roster = without.week.days, partial(_Supposing, campaign, booked)
    within, last = sum(day <= days[-1] for _person, day in booked), max([days[-1], *(day for _person, day in booked)])
    outlook = plan_week(region, None, Stage(monitor, 0.5, 0.5), roster) if within else without
    left = roster(Calendar(region))
    before, after = _figures(without, without.facts.roster, last), _figures(outlook, left, last)
    return {
        "made_at": timezone.now().astimezone(region.zone).isoformat(timespec="seconds"),
        "stamp": began,
        "first_day": days[0].isoformat(),
        "last_day": days[-1].isoformat(),
        "person_days": within,
        "later_person_days": len(booked) - within,
        "counts_new_faults": without.week.inflow is not None,
        "without": before,
        "with": after,
        "cost": round(max(0.0, sum(after[part] - before[part] for part in ("loss", "expected_loss", "later_loss"))), 2),
        "unstaffed": [day.isoformat() for day in sorted({day for _person, day in booked}) if not left.on_duty(day)],
    }


def is_current(plan: CampaignPlan) -> bool:
    region, week = plan.campaign.region, plan.week
    if week["first_day"] != first_day(Facts(region)).isoformat():
        return False
    return timezone.now() - datetime.fromisoformat(week["made_at"]) < FRESH or bool(week["stamp"] == stamp(region))


def _figures(outlook: Outlook, roster: Roster, last: date) -> dict[str, Any]:
    """Faults that find no time on their day wait for the next working one, and lose like the mean camera."""
    found, days = outlook.as_findings(), outlook.week.days
    overflow = accumulate(day["expected"] - day["new_repairs"] for day in found["days"])
    later = _queue(outlook.week.inflow, roster, found["days"][-1]["waiting"], days[-1], last)
    losses = outlook.facts.losses.of(list(roster.region.cameras.filter(active=True)), days[0])
    daily = fmean([60 * loss.per_minute[:24].sum() for loss in losses] or [0])

    def lost(waiting: Iterable[tuple[date, float]]) -> float:
        nights = sum(count * (roster.calendar.next_working_day(day) - day).days for day, count in waiting)
        return round(max(0.0, nights * daily), 2)

    return {
        "loss": found["loss"],
        "expected_loss": lost(zip(days, overflow, strict=True)),
        "later_loss": lost(later),
        "missed": sum(row["misses"] for row in found["faults"]),
        "waiting": found["days"][-1]["waiting"],
    }


def _queue(
    inflow: Inflow | None, roster: Roster, waiting: float, day: date, last: date
) -> Iterator[tuple[date, float]]:
    """How many faults wait at the end of each working day after this one, if each takes the usual time."""
    while inflow and day < last:
        before, day = day, roster.calendar.next_working_day(day)
        regular = (each for each in roster.workdays(day).values() if not each.call_out_cost)
        minutes = sum((each.end - each.start) / MINUTE - each.break_minutes for each in regular)
        waiting = max(0.0, waiting + inflow.between(before, day) - minutes / max(inflow.minutes, 1))
        yield day, waiting
