"""While the terms of fines are assumed, each headline figure of money says so."""

import re

import pytest

from dispatch.models import Region, Run
from dispatch.planning.manual import enter_manual
from dispatch.planning.runs import request_plan
from tests import make

CHIP = r"\s*<span class=\"chip draft\"[^>]*>Assumed</span>"
BESIDE_AN_AMOUNT = re.compile(rf"R\$[\d,.]+\s*(?:<small>[^<]*</small>\s*)?</strong>{CHIP}")
DAY = f"/r/rio/day/{make.TUESDAY}/"
AMOUNTS = {f"{DAY}compare/": 3, f"{DAY}what-if/": 3, f"/r/rio/reports/?first={make.TUESDAY}&last={make.TUESDAY}": 2}


@pytest.fixture
def priced(plan, login, clock):
    login("dispatcher")
    enter_manual(plan.region, plan.date, {"Van 1": ["C", "B", "A"], "Van 2": ["E", "D"]}, None, "")
    request_plan(plan.region, plan.date, Run.Kind.WHAT_IF, None, {"most": 3, "overtime": 60})
    request_plan(plan.region, plan.date, Run.Kind.SIMULATE, None, {"days": 1, "seed": 1, "rate": 2})
    make.work()
    return make.camera(plan.region, "F", daily_traffic=24_000)


def test_each_headline_figure_says_that_it_is_assumed(priced, client):
    assert {url: len(BESIDE_AN_AMOUNT.findall(client.get(url).text)) for url in AMOUNTS} == AMOUNTS
    assert re.search(f"Simulated loss by policy{CHIP}", client.get("/r/rio/simulation/").text)
    assert re.search(f"Loss per hour{CHIP}", client.get(f"/r/rio/cameras/{priced.pk}/").text)


def test_none_does_once_the_terms_are_entered(priced, client):
    Region.objects.update(fines_per_vehicle=0.002, fine_value=130, company_share=0.2)
    for url in [*AMOUNTS, "/r/rio/simulation/", f"/r/rio/cameras/{priced.pk}/"]:
        assert not re.search(CHIP, client.get(url).text), url


def test_a_stated_loss_the_statement_and_counts_rest_on_no_such_terms(plan, login, client):
    login("dispatcher")
    for path in (f"cameras/{plan.region.cameras.first().pk}/", "statement/", "reports/technicians/"):
        page = client.get(f"/r/rio/{path}")
        assert page.status_code == 200
        assert not re.search(CHIP, page.text), path
