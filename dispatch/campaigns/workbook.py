"""A campaign as a workbook. Its last worksheet can be edited and imported again."""

from decimal import Decimal

from django.utils.translation import gettext as _

from dispatch.campaigns.cells import needs_text
from dispatch.campaigns.fields import FIELDS
from dispatch.campaigns.standing import Standing
from dispatch.exchange.tables import Rows, to_xlsx
from dispatch.models import Campaign, CampaignTask


def to_workbook(campaign: Campaign, standing: Standing | None) -> bytes:
    return to_xlsx(*([_teams(standing), _outsourced(standing)] if standing else []), _tasks(campaign))


def _teams(standing: Standing) -> Rows:
    state = _("Accepted") if standing.plan.is_accepted else _("Draft")
    headers = [_("Date"), _("Team"), _("Code"), _("Name"), _("Start"), _("Finish"), _("Done on"), _("Plan")]
    rows = (
        [outing.team.date, outing.names, task.code, task.name, each.start, each.finish, task.done_on, state]
        for outing in standing.outings
        for each in outing.assignments
        for task in [each.task]
    )
    return Rows(standing.campaign.region, headers, rows, title=_("Teams"))


def _outsourced(standing: Standing) -> Rows:
    region, tasks = standing.campaign.region, [each.task for each in standing.outsourced]
    rows = ([task.code, task.name, _price(task), region.currency, task.done_on] for task in tasks)
    return Rows(region, [_("Code"), _("Name"), _("Amount"), _("Currency"), _("Done on")], rows, title=_("To outsource"))


def _tasks(campaign: Campaign) -> Rows:
    names = [*(field.name for field in FIELDS), "done_on"]
    cells = (
        vars(task) | {"after": "; ".join(task.after), "skills": needs_text(task.needs)} for task in campaign.tasks.all()
    )
    return Rows(campaign.region, names, ([row[name] for name in names] for row in cells), title=_("Tasks"))


def _price(task: CampaignTask) -> Decimal:
    return Decimal(f"{task.paid or task.outsource_cost or 0:.2f}")
