"""A page that arrives before its scripts do."""

from datetime import time

import pytest
from playwright.sync_api import expect

from tests import make
from tests.processes import eventually

pytestmark = [pytest.mark.browser, pytest.mark.any_database]
PAINTED = "performance.getEntriesByType('paint').length > 0"


def test_no_button_shows_before_its_script_and_forms_work_without_it(visit):
    region = make.day(make.live_region(), shift_start=time(7))
    make.published(region, make.ORDERS)
    board, van = f"/r/rio/day/{region.today()}/", region.technicians.first()
    page, held = visit(make.user(region, "dispatcher")), []
    for url, script in (("/r/rio/faults/", "page"), (f"/r/rio/route/{van.pk}/", "phone"), (board, "board/index")):
        with page.route(f"**/js/{script}.js", lambda request: held.append(request)):
            page.goto(url, wait_until="commit")
            eventually(lambda: page.evaluate("document.readyState == 'interactive'") and held)
            page.wait_for_timeout(500)  # time to paint, were it going to
            assert not page.evaluate(PAINTED), url
            held.pop().continue_()
            eventually(lambda: page.evaluate(PAINTED))

    page.route("**/js/board/index.js", lambda request: request.fulfill(content_type="text/javascript"))
    page.reload()
    page.get_by_role("button", name="Mark off: Van 2").click()
    expect(page.get_by_role("button", name="Bring back: Van 2")).to_be_visible()
