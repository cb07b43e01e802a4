"""From a recurring task's form to the fault that its checklist opens, and the week that follows."""

from datetime import time

import pytest
from playwright.sync_api import expect

from tests import make
from tests.browser.conftest import PHONE
from tests.browser.hands import is_kept, press
from tests.browser.test_field import all_sent
from tests.browser.test_pages import serious
from tests.processes import eventually

pytestmark = [pytest.mark.browser, pytest.mark.any_database]


def test_a_task_is_defined_done_with_no_signal_and_opens_a_fault(visit, mast, transactional_db):
    region = make.live_region()
    make.technician(region, shift_start=time(7))
    make.broken(region, "A")
    make.camera(region, "B", 1.2)
    desk = visit(make.user(region, "administrator"))
    desk.goto("/r/rio/planned-work/add/")
    desk.get_by_label("Name").fill("Inspection")
    desk.get_by_role("button", name="Add an item").click()
    desk.keyboard.type("Door shuts")
    desk.get_by_label("To check").first.fill("Lens is clean")
    desk.get_by_label("If it fails").first.select_option(label="Lens")
    desk.get_by_role("button", name="Save").click()
    expect(desk.locator("#messages")).to_contain_text("The next plan takes it in")
    make.published(region, {"Van 1": ["A"]})

    phone = visit(make.user(region, "technician"), PHONE, mast)
    eventually(lambda: is_kept(phone))
    with mast.down(phone):
        for label in ("On my way", "Started", "Fixed", "Started", "Fill in the checklist"):  # no drive in between
            press(phone, label)
        phone.get_by_label("Fails").first.check()
        press(phone, "Done", "#checklist-dialog")
        expect(phone.locator("#checklist-dialog .problem")).to_contain_text("each item")
        assert serious(phone) == []
        press(phone, "Mark all that are left as in order", "#checklist-dialog")
        press(phone, "Done", "#checklist-dialog")
        expect(phone.locator("#latest")).to_contain_text("A: Done")
    all_sent(phone)
    assert [(fault.type.name, fault.description) for fault in region.faults.open()] == [
        ("Lens", "Inspection: ✕ Lens is clean")
    ]

    desk.goto("/r/rio/")
    desk.get_by_role("button", name="A Van 1").click()
    desk.get_by_role("button", name="Put off: B (Inspection)").click()
    expect(desk.locator(".stop.task.moot")).to_contain_text("Put off or done")
    desk.goto("/r/rio/week/")  # which asks for its plan by itself
    eventually(lambda: desk.wait_for_timeout(100) or region.runs.filter(kind="week").exists())
    make.work()
    expect(desk.locator("#faults tbody")).to_contain_text("Van 1")
