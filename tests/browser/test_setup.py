"""From an empty installation to a working one, as its first administrator goes."""

import pytest
from playwright.sync_api import expect

from dispatch.models import Technician
from tests import make
from tests.browser.conftest import PHONE
from tests.browser.test_pages import NAME, serious

pytestmark = [pytest.mark.browser, pytest.mark.any_database]
LAPTOP = {"width": 1366, "height": 768}
CAMERAS = b"code,latitude,longitude\nS1,-23.96,-46.33\nS2,-23.97,-46.31\n"


def test_a_technician_logs_in_within_ten_steps(visit, admin_user, worker):
    page, steps = visit(admin_user, LAPTOP), ["Log in"]

    def step(role, name, on=page):
        with on.expect_navigation():
            on.get_by_role(role, name=name, exact=True).click()
        assert "/admin/" not in on.url
        steps.append(name)

    page.get_by_label("Name").fill("Santos")
    page.get_by_label("Country").select_option("BR")
    expect(page.get_by_label("Currency")).to_have_value("BRL")
    page.get_by_label("Currency").select_option("USD")
    page.get_by_label("Country").select_option("PT")
    expect(page.get_by_label("Currency")).to_have_value("USD")
    step("button", "Continue")

    step("link", "Import cameras")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": CAMERAS}
    page.get_by_label("File", exact=True).set_input_files(file)
    step("button", "Preview")
    step("button", "Import")
    step("link", "Continue")

    step("link", "Add a technician")
    page.get_by_label("Name", exact=True).fill("Van 1")
    page.locator(".map").click()
    page.get_by_label("Username").fill("van1")
    page.get_by_label("Password").fill("orange-ladder-42")
    step("button", "Save")
    expect(page.get_by_text("van1 can now log in")).to_be_visible()
    assert Technician.objects.get().position == pytest.approx((-23.965, -46.32), abs=0.002)

    phone = visit(None, PHONE)
    phone.get_by_label("Username").fill("van1")
    phone.get_by_label("Password").fill("orange-ladder-42")
    step("button", "Log in", phone)
    phone.wait_for_url("**/r/santos/route/")
    assert len(steps) == 9


def test_the_pin_follows_a_paste_a_drag_and_the_keyboard(visit, admin_user):
    make.technician(make.live_region(), NAME)
    page = visit(admin_user, LAPTOP)
    page.goto("/r/rio/team/add/")
    position, pin = page.get_by_label("Position"), page.locator(".base-pin")
    page.locator(".map").hover()
    expect(page.locator(".leaflet-tooltip")).to_have_text(NAME)

    position.fill("-23,5; -46,6")
    expect(pin).to_be_in_viewport()
    pin.hover()
    page.mouse.down()
    page.mouse.move(300, 450, steps=5)
    page.mouse.up()
    expect(position).not_to_have_value("-23,5; -46,6")
    assert position.input_value().startswith("-23.")

    position.fill("")
    expect(pin).to_have_count(0)
    page.locator(".map").press("Enter")
    expect(pin).to_be_visible()
    assert position.input_value().startswith("-23.")


def test_the_pages_are_accessible_and_fit_a_phone_and_the_top_bar_is_one_line(visit, transactional_db):
    region = make.live_region(name="São Bernardo do Campo e Diadema, contrato de 2026")
    van = make.technician(region, NAME)
    region.skills.create(name=make.NASTY[0][:50])
    page = visit(make.user(region, "administrator", "operations-manager"))
    for path in ("start/", "team/", "team/add/", f"team/{van.pk}/", "terms/"):
        page.set_viewport_size(PHONE)
        page.goto(f"/r/rio/{path}")
        assert not page.evaluate("document.documentElement.scrollWidth > innerWidth"), path
        assert serious(page) == []
    page.set_viewport_size(LAPTOP)
    for language in ("English", "Português (Brasil)"):
        page.locator(".top summary").click()
        with page.expect_navigation():
            page.get_by_role("button", name=language).click()
        assert page.locator(".top").bounding_box()["height"] < 60


def test_an_empty_installation_leads_to_a_first_plan(visit, admin_user, worker):
    page = visit(admin_user)
    page.get_by_label("Name").fill("Santos")
    page.get_by_label("Time zone").select_option(make.morning_zone(make.timezone.now()))
    page.get_by_role("button", name="Continue").click()
    files = {
        "cameras": "código;latitude;longitude\nS1;-23,96;-46,33\nS2;-23,97;-46,31\n",
        "technicians": "nome;latitude;longitude\nVan;-23,95;-46,33\n",
        "faults": "camera;tipo\nS1;Lente\nS2;Flash\n",
    }
    for kind, content in files.items():
        page.get_by_role("link", name=f"Import {kind}").click()
        page.get_by_label("File", exact=True).set_input_files(
            {"name": "a.csv", "mimeType": "text/csv", "buffer": content.encode()}
        )
        page.get_by_role("button", name="Preview").click()
        page.get_by_role("button", name="Import", exact=True).click()
        page.get_by_role("link", name="Continue").click()
    page.get_by_role("button", name="Optimize", exact=True).click()
    expect(page.locator(".route li.pending")).to_have_count(2)
