"""Putting a campaign's draft into force, and taking it out again."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from dispatch.campaigns.bookings import accepted_teams, book, coming, release_idle
from dispatch.campaigns.runs import discard_draft, hold
from dispatch.campaigns.sacrifice import is_current
from dispatch.campaigns.standing import Standing
from dispatch.errors import Conflict
from dispatch.models import Campaign


@transaction.atomic
def accept(campaign: Campaign, plan_id: int, user: Any) -> None:
    """`plan_id` is of the draft that the user has seen. Accepting it twice changes nothing."""
    hold(campaign)
    if (plan := campaign.plans.filter(pk=plan_id).first()) is None:
        raise Conflict(_("That draft has been replaced or discarded. Look at the campaign as it is now."))
    if plan.is_accepted:
        return
    if troubles := Standing(plan).troubles:
        raise Conflict(" ".join([*troubles, _("Plan it again.")]))
    if not is_current(plan):
        raise Conflict(_("What it costs the week's repairs is out of date. Work that out again first."))
    campaign.plans.filter(is_accepted=True).delete()
    plan.is_accepted, plan.accepted_by = True, user
    plan.save()
    discard_draft(campaign)  # one that is being made would not know what this one has outsourced
    release_idle(campaign, also_if_out=True)
    book(campaign, accepted_teams(campaign))


@transaction.atomic
def withdraw(campaign: Campaign) -> None:
    """Its tasks and their ticks stay."""
    discard_draft(campaign)
    campaign.plans.all().delete()
    coming(campaign).delete()
