"""The demo's campaign. It is invented, and is left as a draft so that the demo's days keep all their vans."""

from django.conf import settings
from django.contrib.auth.models import User

from dispatch.campaigns.compose import Keeping
from dispatch.campaigns.runs import request_teams
from dispatch.campaigns.tasks import start_campaign
from dispatch.models import Region

BUDGET = 4000


def add_campaign(region: Region, dispatcher: User) -> None:
    sheet = (settings.FIXTURES_DIR / "invented_campaign.csv").read_bytes()
    campaign, _notes = start_campaign(region, "Five new cameras (invented)", sheet)
    people = list(region.technicians.exclude(name="Van 1"))
    request_teams(campaign, people, campaign.first_day, BUDGET, Keeping(), dispatcher)
