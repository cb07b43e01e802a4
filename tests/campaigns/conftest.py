"""A site of three tasks, from Wednesday. Both vans raise the pole, and Van 2 is the electrician."""

from datetime import timedelta

import pytest

from dispatch.campaigns.acceptance import accept
from dispatch.campaigns.compose import Keeping
from dispatch.campaigns.runs import request_teams
from dispatch.campaigns.standing import Standing
from dispatch.campaigns.tasks import start_campaign
from tests import make

WEDNESDAY, THURSDAY, FRIDAY = (make.TUESDAY + timedelta(days) for days in (1, 2, 3))
SITE = """code,name,minutes,after,skills,priority,outsource_cost
pole,Raise the pole,480,,2 x civil,1,
cable,Lay the cable,300,pole,electrical,,500
test,Test it,300,cable,electrical,,200
"""


@pytest.fixture
def company(day):
    first, second = day.technicians.all()
    make.skilled(first, "civil"), make.skilled(second, "civil", "electrical")
    return day


@pytest.fixture
def campaign(company):
    return start_campaign(company, "Site", SITE.encode())[0]


def drafted(campaign, first_day=WEDNESDAY, budget=0, people=None, **keeping):
    people = people or list(campaign.region.technicians.all())
    run = request_teams(campaign, people, first_day, budget, Keeping(**keeping), None)
    make.work()
    run.refresh_from_db()
    assert run.state == "done", run.error
    return campaign.plans.get(is_accepted=False)


def accepted(campaign, **choices):
    accept(campaign, drafted(campaign, **choices).pk, None)
    return campaign.plans.get()


def teams(plan):
    return [
        (f"{each.team.date:%a}", each.names, *(one.task.code for one in each.assignments))
        for each in Standing(plan).outings
    ]


def bookings(campaign):
    return [
        f"{each.date:%a} {each.technician}"
        for each in campaign.bookings.filter(is_recalled=False).order_by("date", "technician__name")
    ]
