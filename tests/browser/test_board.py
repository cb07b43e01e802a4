"""The board on one screen, on a day that is too big to see whole."""

import re
from datetime import time

import pytest
from playwright.sync_api import expect

from dispatch.models import Plan
from tests import make
from tests.browser.conftest import PHONE
from tests.browser.test_day import expect_route, row, stop

pytestmark = [pytest.mark.browser, pytest.mark.any_database]
LAPTOP = {"width": 1366, "height": 768}
LONG = "Equipe {:02} - Barra da Tijuca e Recreio"
OVERLAPS = """() => {
    const things = [...document.querySelectorAll(".pin, .leaflet-control-scale")];
    const boxes = things.map((each) => each.getBoundingClientRect());
    const within = (one, other) => other.left < one.x + one.width / 2 && one.x + one.width / 2 < other.right
        && other.top < one.y + one.height / 2 && one.y + one.height / 2 < other.bottom;
    return boxes.filter((one) => boxes.some((other) => other !== one && within(one, other))).length;
}"""


def company(vans, faults):
    region = make.live_region()
    for number in range(vans):
        make.technician(region, LONG.format(number), shift_start=time(7), shift_end=time(22))
    make.crowd(region, faults)
    return make.publish(make.planned(region), 1, None)


def test_a_big_day_fits_the_screen_in_both_languages_and_its_panes_follow_each_other(visit):
    plan = company(18, 120)
    make.draft(plan.region, plan.orders)
    page = visit(make.user(plan.region, "dispatcher"), LAPTOP)
    expect(page.locator(".pin.is-start")).to_have_text("⌂ 18")
    page.locator(".choose").last.click()
    route = plan.orders[LONG.format(17)]
    expect_route(page, LONG.format(17), route)
    expect(page.locator(".pin.is-stop")).to_have_count(len(route))
    assert page.evaluate(OVERLAPS) == 0
    stop(page, route[1]).hover()
    expect(page.locator(".pin.hovered")).to_have_text("R2")
    expect(page.locator(".leaflet-control-scale")).to_have_text(re.compile(r"^\d+ k?m$"))
    page.get_by_role("searchbox").fill("X119")
    expect(page.locator(".item strong")).to_have_text(["X119"])

    page.locator(".top summary").click()
    page.get_by_role("button", name="Português").click()
    expect(page.get_by_role("button", name="Otimizar", exact=True)).to_be_visible()
    page.goto(f"/r/rio/day/{plan.date}/?v=2")
    assert page.evaluate("[document.body.scrollWidth, document.documentElement.scrollHeight]") == [1366, 768]
    assert page.locator("#toolbar").bounding_box()["height"] < 45
    assert page.evaluate("timelines.scrollHeight > timelines.clientHeight && queue.scrollHeight > queue.clientHeight")


def test_a_drag_shows_its_cost_and_a_new_fault_is_given_to_a_van(visit, plan):
    make.broken(plan.region, "N", -3)
    page = visit(make.user(plan.region, "dispatcher"), LAPTOP)
    stop(page, "C").hover()
    page.mouse.down()
    stop(page, "B").hover(position={"x": 80, "y": 2})
    expect(page.locator(".ghost")).to_contain_text("Costs R$20.00 more")
    page.keyboard.press("Escape")
    page.mouse.up()

    row(page, "N").drag_to(page.locator('.route[data-crew="Van 2"] .track'))
    expect_route(page, "Van 2", "DEN")
    page.get_by_role("button", name="Undo").click()
    expect_route(page, "Van 2", "DE")
    assert Plan.objects.count() == 1

    row(page, "N").click()
    page.get_by_role("button", name="Give it to a van").click()
    page.locator(".offer", has_text="Van 1").click()
    expect_route(page, "Van 1", "ABCN")


def test_the_panel_saves_from_the_board_and_from_the_list_and_hours_change_on_the_row(visit, plan):
    page = visit(make.user(plan.region, "dispatcher"), PHONE)
    page.get_by_role("button", name="Change the day's hours: Van 2").click()
    page.get_by_label("Leaves at").fill("15:30")
    page.get_by_role("dialog").get_by_role("button", name="Save").click()
    expect(page.locator(".hours.changed")).to_have_text("07:00–15:30")

    stop(page, "A").locator(".pick").click()
    page.locator("#panel").get_by_label("Priority").select_option("3")
    page.get_by_label("Pinned to").select_option(label="Van 2")
    page.locator("#panel").get_by_role("button", name="Save").click()
    expect(row(page, "A")).to_contain_text("Urgent Pinned to Van 2")

    page.goto("/r/rio/faults/?q=A")
    page.get_by_role("link", name="Lens").click()
    page.get_by_role("button", name="Recovered by itself").click()
    expect(page.locator("#panel")).to_contain_text("Closed: A · Lens")
    page.get_by_role("button", name="Close the panel").click()
    expect(page.locator("tbody")).to_contain_text("Recovered by itself")


def test_a_manual_plan_of_twenty_faults_takes_24_clicks(visit):
    plan = company(3, 20)
    page = visit(make.user(plan.region, "dispatcher"), LAPTOP)
    page.evaluate("addEventListener('pointerdown', () => (sessionStorage.clicks = +(sessionStorage.clicks ?? 0) + 1))")
    orders = {LONG.format(van): [f"X{number}" for number in range(van, 20, 3)] for van in range(3)}
    page.get_by_role("button", name="Enter a manual plan").click()
    expect(page.locator("#assigned")).to_have_text("0 of 20 assigned")
    for van, codes in enumerate(orders.values()):
        if van:
            page.locator(".choose").nth(van).click()
        for code in codes:
            row(page, code).click()
    page.get_by_role("button", name="Done: compare").click()
    expect(page.locator("#saving")).to_be_visible()
    assert (Plan.objects.get(compared=True).orders, page.evaluate("sessionStorage.clicks")) == (orders, "24")
