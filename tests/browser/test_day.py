"""One whole day, as a dispatcher and a technician live it."""

from datetime import time

import pytest
from playwright.sync_api import expect

from dispatch.models import Plan, Tap
from tests import make
from tests.browser.conftest import PHONE
from tests.browser.hands import close_unstarted, is_kept, on_shelf, press
from tests.processes import eventually

pytestmark = [pytest.mark.browser, pytest.mark.any_database]


def stop(page, code):
    return page.locator(f'li[data-job="{code}"]')


def row(page, code):
    return page.locator(".item", has=page.get_by_text(code, exact=True))


def expect_route(page, name, codes):
    expect(page.locator(f'.route[data-crew="{name}"] li[data-job] strong')).to_have_text(list(codes))


def test_a_whole_day(visit, mast, worker):
    region = make.day(make.live_region(prove_up_to=60), shift_start=time(7))
    region.faults.filter(camera__code="A").update(pinned_to=region.technicians.first())
    make.camera(region, "N", -3, name="Rua Nova")
    desk, phone = visit(make.user(region, "dispatcher")), visit(make.user(region, "technician"), PHONE, mast)
    expect(phone.get_by_text("No route yet")).to_be_visible()

    desk.get_by_role("button", name="Optimize", exact=True).click()
    expect_route(desk, "Van 1", "ABC")
    expect(desk.get_by_text("Proven best possible")).to_be_visible()
    expect(desk.locator(".pin.is-stop")).to_have_count(5)

    desk.locator(".pin", has_text="B2").click()
    expect(desk.locator("li.selected, .track .selected, .item.selected")).to_have_count(3)
    expect(desk.locator("#panel h2")).to_have_text("E · Lens")
    stop(desk, "B").locator(".pick").click()
    expect(desk.locator(".pin.selected")).to_have_text("A2")
    expect(desk.locator("#panel h2")).to_have_text("B · Lens")
    desk.keyboard.press("Escape")

    stop(desk, "E").drag_to(stop(desk, "A"), target_position={"x": 80, "y": 2})
    expect_route(desk, "Van 1", "EABC")
    expect(desk.locator("#cost")).to_have_text("R$430.00")
    desk.get_by_role("button", name="Undo").click()
    expect_route(desk, "Van 1", "ABC")
    expect(desk.locator("#versions summary")).to_contain_text("Version 1")
    desk.locator('.track [data-job="C"]').drag_to(desk.locator(".queue"))
    expect(row(desk, "C")).to_contain_text("Not given to anyone")
    row(desk, "C").locator(".pick").focus()
    for key, route in (("Shift+ArrowRight", "ABC"), ("Shift+ArrowUp", "ACB"), ("Control+z", "ABC")):
        desk.keyboard.press(key)
        expect_route(desk, "Van 1", route)
    desk.get_by_role("button", name="Publish").click()
    expect(desk.get_by_text("Technicians now see version 2")).to_be_visible()

    phone.reload()
    for label in ("On my way", "Started", "Fixed"):
        press(phone, label)
    eventually(lambda: Tap.objects.count() == 3)
    eventually(lambda: is_kept(phone) and not on_shelf(phone, "tap", "sent"))
    with mast.down(phone):
        close_unstarted(phone)
        expect(phone.locator("#outbox")).to_contain_text("Saved on this phone")
        phone.wait_for_timeout(1200)
        for _ in range(3):
            phone.reload()
            expect(phone.locator("#outbox")).to_contain_text("Saved on this phone")
            assert is_kept(phone)
        assert Tap.objects.count() == 3
    expect(phone.locator("#outbox")).to_be_hidden()
    late = Tap.objects.last()
    assert (late.visit.camera.code, (late.received_at - late.at).total_seconds() > 1) == ("B", True)
    press(phone, "On my way")
    expect(stop(desk, "C")).to_contain_text("On the way")

    desk.keyboard.press("n")
    for key in [*"nova", "Tab", *"le", "Enter"]:
        desk.keyboard.press(key)
    expect(desk.get_by_text("New fault at N")).to_be_visible()
    desk.get_by_role("button", name="Propose a new plan").click()
    expect(desk.locator("#proposal")).to_contain_text("N is added for Van 2")
    expect_route(desk, "Van 2", "DEN")
    desk.get_by_role("button", name="Publish").click()
    expect(desk.get_by_text("Technicians now see version 3")).to_be_visible()

    phone.reload()
    press(phone, "Could not fix")
    phone.get_by_label("Awaiting parts").check()
    phone.get_by_role("button", name="Send").click()
    expect(desk.get_by_text("On hold: 1")).to_be_visible()

    desk.get_by_role("button", name="Enter a manual plan").click()
    expect(desk.locator("#assigned")).to_have_text("0 of 5 assigned")
    desk.get_by_role("button", name="Paste codes").click()
    desk.get_by_role("dialog").get_by_label("Van 1").fill("c b a x")
    desk.get_by_role("dialog").get_by_label("Van 2").fill("D, E")
    desk.get_by_role("button", name="Use these").click()
    expect(desk.get_by_role("alert")).to_contain_text("Van 1: There is no camera “x”.")
    desk.get_by_role("dialog").get_by_label("Van 1").fill("c b a")
    desk.get_by_role("button", name="Use these").click()
    expect(desk.locator("#assigned")).to_have_text("5 of 5 assigned")
    desk.get_by_role("button", name="Done: compare").click()
    expect(desk.locator("#saving")).to_contain_text("R$60.00 18.2%")
    expect(desk.locator(".pin.is-stop")).to_have_count(10)
    assert list(Plan.objects.values_list("source", "state")) == [
        ("manual", "draft"), ("replanned", "published"), ("edited", "superseded"), ("optimized", "draft"),
    ]  # fmt: skip
