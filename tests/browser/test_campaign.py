"""From a sheet to ticks, with names that would run as code if they could."""

import csv

import pytest
from playwright.sync_api import expect

from tests import make
from tests.browser.conftest import PHONE
from tests.browser.test_pages import NAME, serious
from tests.processes import eventually

pytestmark = [pytest.mark.browser, pytest.mark.any_database]


def test_a_campaign_is_imported_planned_accepted_and_ticked_off(visit, transactional_db, tmp_path):
    region = make.live_region()
    make.technician(region, NAME)
    with (sheet := tmp_path / "tasks.csv").open("w") as file:
        csv.writer(file).writerows([("code", "name", "minutes"), *((code, NAME, 400) for code in make.NASTY)])
    page = visit(make.user(region, "dispatcher"))
    page.goto("/r/rio/campaigns/")
    page.get_by_label("Name").fill(NAME)
    page.get_by_label("Sheet of tasks").set_input_files(sheet)
    assert serious(page) == []
    page.get_by_role("button", name="Import").click()
    page.get_by_role("button", name="Form the teams").click()
    expect(page.locator("[data-run]")).to_be_visible()
    make.work()
    expect(page.locator(".gantt i")).to_have_count(4)
    expect(page.locator("#week")).to_contain_text("Nobody is left for repairs")
    assert (serious(page), page.locator("img[src=x]").count()) == ([], 0)
    page.get_by_role("button", name="Accept").click()
    expect(page.locator("#progress")).to_contain_text("Accepted")

    page.set_viewport_size(PHONE)
    for box in page.locator(".teams input").all()[1:]:
        box.check()
    place = page.evaluate("scrollY")
    expect(page.locator("#progress")).to_contain_text("Done: 3 of 4")
    assert (page.evaluate("scrollY"), page.locator(".gantt .is-done").count()) == (place, 3)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    eventually(lambda: region.campaigns.get().bookings.count() == 1)
