"""What a campaign's plan takes from repairs: the week's plan with it, against the same week without the campaign."""

from collections.abc import Mapping
from datetime import date, datetime
from functools import partial
from typing import Any

from django.utils import timezone

from dispatch.campaigns.bookings import Booked, changeable
from dispatch.insight.week import first_day, plan_week, stamp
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
    region, began = campaign.region, stamp(campaign.region)
    without = plan_week(region, None, Stage(monitor, 0, 0.5), partial(_Supposing, campaign, set()))
    days, roster = without.week.days, partial(_Supposing, campaign, booked)
    within = sum(day <= days[-1] for _person, day in booked)
    before = _figures(without.as_findings())
    after = _figures(plan_week(region, None, Stage(monitor, 0.5, 0.5), roster).as_findings()) if within else before
    left = roster(Calendar(region))
    return {
        "made_at": timezone.now().astimezone(region.zone).isoformat(timespec="seconds"),
        "stamp": began,
        "first_day": days[0].isoformat(),
        "last_day": days[-1].isoformat(),
        "person_days": within,
        "later_person_days": len(booked) - within,
        "without": before,
        "with": after,
        "cost": round(max(0.0, after["loss"] - before["loss"]), 2),  # fewer people lose no less, but searches vary
        "unstaffed": [day.isoformat() for day in sorted({day for _person, day in booked}) if not left.on_duty(day)],
    }


def is_current(plan: CampaignPlan) -> bool:
    region, week = plan.campaign.region, plan.week
    if not week or week["first_day"] != first_day(Facts(region)).isoformat():
        return False
    return timezone.now() - datetime.fromisoformat(week["made_at"]) < FRESH or bool(week["stamp"] == stamp(region))


def _figures(found: Mapping[str, Any]) -> dict[str, Any]:
    missed = sum(row["misses"] for row in found["faults"])
    return {"loss": found["loss"], "missed": missed, "waiting": found["days"][-1]["waiting"]}
