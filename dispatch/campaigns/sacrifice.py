"""What a campaign's plan takes from repairs: the week's plan with it, against the same week without the campaign."""

from collections.abc import Mapping
from datetime import date, datetime
from functools import partial
from itertools import accumulate
from operator import mul
from statistics import fmean
from typing import Any

from django.utils import timezone

from dispatch.campaigns.bookings import Booked, changeable
from dispatch.insight.week import Outlook, first_day, plan_week, stamp
from dispatch.models import Campaign, CampaignPlan
from dispatch.money.calendar import HOUR, Calendar
from dispatch.planning.facts import Facts
from dispatch.planning.planner import Monitor, Stage
from dispatch.work.roster import Roster

FRESH = HOUR  # for which the figures are believed, though faults have come and gone


class _Supposing(Roster):
    """As if the campaign had just these bookings, of those that can still be changed."""

    def __init__(self, campaign: Campaign, booked: Booked, calendar: Calendar) -> None:
        super().__init__(calendar)
        self.campaign, self.supposed = campaign, booked
        self.given_up = {(each.technician_id, each.date) for each in changeable(campaign)}

    def booked(self, day: date) -> Mapping[int, Campaign]:
        others = {pk: each for pk, each in super().booked(day).items() if (pk, day) not in self.given_up}
        return others | {person.pk: self.campaign for person in self.technicians if (person.pk, day) in self.supposed}


def sacrifice(campaign: Campaign, booked: Booked, monitor: Monitor) -> dict[str, Any]:
    """The cost is never below zero: fewer people lose no less, but two searches differ."""
    region, began = campaign.region, stamp(campaign.region)
    without = plan_week(region, None, Stage(monitor, 0, 0.5), partial(_Supposing, campaign, set()))
    days, roster = without.week.days, partial(_Supposing, campaign, booked)
    within = sum(day <= days[-1] for _person, day in booked)
    before = _figures(without)
    after = _figures(plan_week(region, None, Stage(monitor, 0.5, 0.5), roster)) if within else before
    left = roster(Calendar(region))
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
        "cost": round(max(0.0, sum(after[part] - before[part] for part in ("loss", "expected_loss"))), 2),
        "unstaffed": [day.isoformat() for day in sorted({day for _person, day in booked}) if not left.on_duty(day)],
    }


def is_current(plan: CampaignPlan) -> bool:
    region, week = plan.campaign.region, plan.week
    if not week or week["first_day"] != first_day(Facts(region)).isoformat():
        return False
    return timezone.now() - datetime.fromisoformat(week["made_at"]) < FRESH or bool(week["stamp"] == stamp(region))


def _figures(outlook: Outlook) -> dict[str, Any]:
    found = outlook.as_findings()
    return {
        "loss": found["loss"],
        "expected_loss": round(_expected_loss(outlook, found["days"]), 2),
        "missed": sum(row["misses"] for row in found["faults"]),
        "waiting": found["days"][-1]["waiting"],
    }


def _expected_loss(outlook: Outlook, days: list[dict[str, Any]]) -> float:
    """Of the faults to come that find no time on their day. Each loses like the mean camera until the next."""
    facts, dates = outlook.facts, outlook.week.days
    waiting = accumulate(day["expected"] - day["new_repairs"] for day in days)
    nights = ((facts.calendar.next_working_day(day) - day).days for day in dates)
    if (fault_days := sum(map(mul, waiting, nights))) <= 0:
        return 0.0
    losses = facts.losses.of(list(facts.region.cameras.filter(active=True)), dates[0])
    return float(fault_days * fmean([60 * loss.per_minute[:24].sum() for loss in losses] or [0]))
