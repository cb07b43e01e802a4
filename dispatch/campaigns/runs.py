"""Asking for a campaign's plan."""

from collections.abc import Collection
from dataclasses import asdict
from datetime import date
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from dispatch.campaigns.compose import Keeping, Remainder
from dispatch.errors import Conflict
from dispatch.models import Campaign, Run, Technician
from dispatch.models.run import RunQuerySet
from dispatch.planning.runs import cancel, request_run


def hold(campaign: Campaign) -> None:
    """Within a transaction, takes the region's lock and reads the campaign again."""
    campaign.region.lock()
    try:
        campaign.refresh_from_db()
    except Campaign.DoesNotExist:
        raise Conflict(_("The campaign has been deleted.")) from None


def runs_of(campaign: Campaign) -> RunQuerySet:
    return campaign.region.runs.filter(kind=Run.Kind.CAMPAIGN, options__campaign=campaign.pk)


@transaction.atomic
def request_teams(
    campaign: Campaign, people: Collection[Technician], first_day: date, budget: float, keeping: Keeping, user: Any
) -> Run:
    """What cannot be planned is refused here, in the user's language. The draft stays until there is a new one."""
    hold(campaign)
    campaign.first_day, campaign.budget = first_day, budget
    campaign.save()
    campaign.technicians.set(people)
    Remainder(campaign, keeping).problem  # noqa: B018
    return _request(campaign, user, keeping=asdict(keeping))


@transaction.atomic
def request_price(campaign: Campaign, user: Any) -> Run:
    """For a draft whose cost to repairs was worked out too long ago."""
    hold(campaign)
    if not campaign.plans.filter(is_accepted=False).exists():
        raise Conflict(_("The campaign has no draft."))
    return runs_of(campaign).active().first() or _request(campaign, user)


@transaction.atomic
def discard_draft(campaign: Campaign) -> None:
    hold(campaign)
    _cancel_runs(campaign)
    campaign.plans.filter(is_accepted=False).delete()


@transaction.atomic
def delete_campaign(campaign: Campaign) -> None:
    discard_draft(campaign)
    campaign.delete()


def _request(campaign: Campaign, user: Any, **options: Any) -> Run:
    _cancel_runs(campaign)
    region = campaign.region
    return request_run(region, region.today(), Run.Kind.CAMPAIGN, user, options={"campaign": campaign.pk, **options})


def _cancel_runs(campaign: Campaign) -> None:
    for run in runs_of(campaign).active():
        cancel(run)
