"""Every page, with names that would run as code if they could: they stay text, and axe-core finds nothing serious."""

from datetime import time, timedelta

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.utils import timezone
from playwright.sync_api import expect

from dispatch.exchange.uploads import receive
from dispatch.models import Run
from dispatch.planning.manual import enter_manual
from dispatch.planning.runs import request_plan
from dispatch.work.certificates import enter_certificate
from tests import make
from tests.browser.conftest import DESK, PHONE

pytestmark = [pytest.mark.browser, pytest.mark.any_database]
NAME = " ".join(make.NASTY)
SETTLED = "async () => { for (let n = 0; n < 12; n++) await new Promise(requestAnimationFrame); }"  # charts shrink


@pytest.fixture
def pages(transactional_db):
    """Addresses, and whether each should show the name."""
    region, now = make.live_region(name=NAME, invented=True, fee_per_lane_month=900), timezone.now()
    van = make.technician(region, NAME, shift_start=time(7), break_minutes=30)
    for steps, text in enumerate([NAME, *make.NASTY], 1):
        camera = make.camera(region, text, steps, name=NAME)
        make.fault(camera, NAME, description=NAME, pinned_to=van)
        for back in range(1, 23, 3):
            make.fault(
                camera,
                NAME,
                reported_at=now - timedelta(back),
                finished_at=now - timedelta(back - 0.1),
                actual_minutes=25,
            )
    region.excuses.create(camera=camera, begins_at=now - timedelta(9), reason=NAME)
    routine = make.routine(region, NAME, [camera.code], checklist={NAME: NAME})
    routine.completions.create(camera=camera, date=now - timedelta(99), due=now - timedelta(99), failed_items=[NAME])
    enter_certificate(camera, region.today(), number=NAME)
    plan = make.published(region, {NAME: [NAME, *make.NASTY[1:]]})
    enter_manual(region, plan.date, {NAME: [*make.NASTY, NAME]}, None, NAME)
    make.draft(region, {NAME: make.NASTY})
    request_plan(region, plan.date, Run.Kind.WHAT_IF, None, {"most": 2, "overtime": 60})
    request_plan(region, plan.date, Run.Kind.SIMULATE, None, {"days": 1, "seed": 1})
    request_plan(region, plan.date, Run.Kind.WEEK, None)
    request_plan(region, plan.date, Run.Kind.SHIFTS, None, {"one_more": True})
    upload = receive(
        region,
        "cameras",
        NAME,
        f"code,name,lat,lon\nN,{make.NASTY[0]},-22.9,-43.1\nM,x,{make.NASTY[1]},1\n".encode(),
        None,
    )
    make.work()
    day = f"day/{plan.date}/"
    named = [
        day,
        f"{day}?v=3",
        f"{day}compare/",
        f"{day}?v=2",
        f"faults/{camera.faults.first().pk}/",
        f"route/{van.pk}/",
        f"plans/{plan.pk}/sheet/",
        "cameras/",
        f"cameras/{camera.pk}/",
    ]
    named += [f"statement/{page}?month={plan.date:%Y-%m}" for page in ("", "sheet/")]
    named += ["faults/", "history/faults/", "reports/", "forecast/", "import/", f"import/{upload.pk}/"]
    named += ["week/", "planned-work/", f"planned-work/{routine.pk}/", "verifications/", "shifts/"]
    named = [f"/r/rio/{path}" for path in named] + [
        f"/admin/dispatch/{model}/" for model in ("camera", "fault", "technician")
    ]
    others = [
        f"/r/rio/{path}"
        for path in (f"{day}what-if/", "simulation/", "reports/technicians/", "start/", "history/plans/")
    ]
    others += [
        "/login/",
        "/account/",
        "/account/password/",
        "/new-region/",
        "/api/docs/",
        "/admin/",
        "/admin/dispatch/fault/add/",
    ]
    others += [f"/admin/dispatch/region/{region.pk}/change/", f"/admin/dispatch/technician/{van.pk}/change/"]
    return dict.fromkeys(named, True) | dict.fromkeys(others, False)


def serious(page):
    options = {"preload": False, "resultTypes": ["violations"]}  # preloading injects styles
    found = Axe().run(page, options=options).response["violations"]
    return [
        (page.url, each["id"], each["nodes"][0]["html"][:150])
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


def test_every_page(pages, visit, admin_user):
    page, faults = visit(admin_user), []
    for url, is_named in pages.items():
        page.set_viewport_size(DESK)
        page.goto(url)
        expect(page.locator("#api .opblock, h1").first).to_be_visible()
        assert not is_named or NAME in page.locator("main").text_content(), url
        assert page.locator("img[src=x]").count() == 0
        faults += serious(page)
        page.set_viewport_size(PHONE)
        page.evaluate(SETTLED)
        if page.evaluate("document.documentElement.scrollWidth > innerWidth") and "/admin/" not in url:
            faults.append((url, "is wider than a phone"))
    assert faults == []


def test_map_tooltips_and_dialogs(pages, visit, admin_user):
    page = visit(admin_user)
    for url in (list(pages)[2], next(iter(pages))):
        page.goto(url)
        page.locator(".pin.is-stop", has_text="A2").first.hover()
        expect(page.locator(".leaflet-tooltip")).to_contain_text(NAME)
    for opener in ("#report", ".item .pick", ".hours", ".move"):
        page.locator(opener).first.press("Enter")
        expect(page.locator("dialog[open], #panel .fault")).to_be_visible()
        assert serious(page) == []
        page.keyboard.press("Escape")
