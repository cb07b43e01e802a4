"""Starting a campaign, and changes to its tasks: a newer sheet, and ticks."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext as _

from dispatch import display
from dispatch.campaigns.bookings import book_again, release_idle
from dispatch.campaigns.runs import discard_draft, hold
from dispatch.campaigns.sheet import TaskSheet
from dispatch.errors import Conflict, Refused
from dispatch.models import Assignment, Campaign, CampaignTask, Region
from dispatch.money.calendar import Calendar

BINDING = ("minutes", "people", "needs", "after", "outsource_cost")  # a plan may not hold once one of these changes
FROM_THE_SHEET = ("name", "priority", *BINDING)


def start_campaign(region: Region, name: str, content: bytes) -> tuple[Campaign, list[str]]:
    """With notes on how the file was read."""
    sheet = TaskSheet(region, content)
    with transaction.atomic():
        region.lock()
        if region.campaigns.filter(name=name).exists():
            raise Conflict(_("There is a campaign called %s already.") % name)
        campaign = region.campaigns.create(name=name, first_day=Calendar(region).next_working_day(region.today()))
        return campaign, [_store(campaign, sheet.tasks), *sheet.notes]


def replace_tasks(campaign: Campaign, content: bytes, may_remove: bool = False) -> list[str]:
    """Tasks are known again by their codes, and keep their ticks. Those that are done stay, listed or not."""
    sheet = TaskSheet(campaign.region, content, campaign.tasks.exclude(done_on=None).values_list("code", flat=True))
    with transaction.atomic():
        hold(campaign)
        listed = {task.code.casefold() for task in sheet.tasks}
        unlisted = [task.code for task in campaign.tasks.filter(done_on=None) if task.code.casefold() not in listed]
        if unlisted and not may_remove:
            message = _("The sheet lacks these tasks: %s. If it is the right one, allow it to remove them.")
            raise Refused(message % display.some(unlisted))
        return [_store(campaign, sheet.tasks), *sheet.notes]


@transaction.atomic
def tick(campaign: Campaign, codes: Collection[str], done: bool) -> None:
    """Saying it twice changes nothing. What the accepted plan outsources, or else the draft, is then paid for."""
    hold(campaign)
    tasks = [task for task in campaign.tasks.all() if task.code in codes]
    if unknown := sorted(set(codes).difference(task.code for task in tasks)):
        raise Refused(_("The campaign has no task %s.") % display.some(unknown))
    teams = dict(
        Assignment.objects.filter(plan__campaign=campaign).order_by("plan__is_accepted").values_list("task", "team")
    )
    outside = {task for task, team in teams.items() if team is None}
    changed = [task for task in tasks if done == (task.done_on is None)]
    for task in changed:
        task.done_on = campaign.region.today() if done else None
        task.paid = task.outsource_cost if done and task.pk in outside else None
    CampaignTask.objects.bulk_update(changed, ("done_on", "paid"), batch_size=200)
    if done:
        release_idle(campaign)
    else:
        book_again(campaign, changed)


def _store(campaign: Campaign, tasks: list[CampaignTask]) -> str:
    stored = {task.code.casefold(): task for task in campaign.tasks.all()}
    new, kept, changed = [], [], []
    for task in tasks:
        task.campaign = campaign
        if (old := stored.pop(task.code.casefold(), None)) is None:
            new.append(task)
            continue
        task.pk = old.pk
        kept.append(task)
        if fields := {name for name in FROM_THE_SHEET if getattr(task, name) != getattr(old, name)}:
            changed.append(task)
        if fields.intersection(BINDING):
            Assignment.objects.filter(task=old).update(is_outdated=True)
    removed = [task for task in stored.values() if task.done_on is None]
    for task in removed:
        task.delete()
    CampaignTask.objects.bulk_update(kept, ("position", "code", *FROM_THE_SHEET), batch_size=50)
    CampaignTask.objects.bulk_create(new)
    if new or changed or removed:
        discard_draft(campaign)
        release_idle(campaign)
    counts = {"new": len(new), "changed": len(changed), "removed": len(removed), "same": len(kept) - len(changed)}
    return _("Tasks: %(new)s new, %(changed)s changed, %(removed)s removed, %(same)s as before.") % counts
