"""A manager's month end."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from dispatch.money.calendar import Calendar
from dispatch.money.statement import last_month
from tests import make

pytestmark = [pytest.mark.browser, pytest.mark.any_database]


def test_a_manager_traces_a_deduction_excuses_it_and_closes_the_month(visit):
    region = make.live_region(fee_per_lane_month=1000)
    began = Calendar(region).at(last_month(region))
    make.fault(make.camera(region, "A", lanes=2), reported_at=began, finished_at=began + timedelta(days=7))
    page = visit(make.user(region, "administrator"))
    page.goto("/r/rio/statement/")
    expect(page.locator("#payable")).not_to_have_text("R$2,000.00")

    page.get_by_role("group", name="Their faults").get_by_role("link", name="A", exact=True).click()
    page.get_by_role("button", name="Excuse downtime").click()
    page.get_by_label("Reason").fill("Road works")
    page.get_by_role("button", name="Excuse it").click()
    expect(page.get_by_text("The downtime is excused.")).to_be_visible()

    page.goto("/r/rio/statement/")
    page.get_by_role("button", name="Close the month").click()
    page.get_by_role("button", name="Close it").click()
    expect(page.get_by_text("Closed on")).to_be_visible()
    expect(page.locator("#payable")).to_have_text("R$2,000.00")
