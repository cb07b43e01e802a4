import pytest
from playwright.sync_api import expect

from tests import make

pytestmark = [pytest.mark.browser, pytest.mark.any_database]


def test_the_time_picker_offers_hours_of_the_24_hour_clock(visit):
    page = visit(make.user(make.live_region(), "administrator"))
    page.goto("/admin/dispatch/technician/add/")
    page.locator(".field-shift_start #clocklink0").click()
    offered = page.locator("#clockbox0 .timelist a")
    expect(offered).to_have_text(["Now", "00:00", "06:00", "12:00", "18:00"])
    offered.last.click()
    expect(page.locator("#id_shift_start")).to_have_value("18:00:00")
