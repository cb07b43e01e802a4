"""Times imports, pages and the biggest day on an invented company, through a real `speedcam serve` on loopback."""

import json
import re
import shutil
import time
import timeit
from argparse import ArgumentParser
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from itertools import count
from random import Random
from statistics import quantiles
from typing import Any

from benchmarks import scratch
from benchmarks.serving import Client, administrator, serving, show

REPEATS, CLIENTS, CROWD_SECONDS = 40, 20, 10
draw = Random(1)
YEAR = timedelta(days=365)
LISTS = (
    "/r/big/cameras/",
    "/r/big/faults/",
    "/r/big/faults/?q=K42",
    "/r/big/history/faults/",
    "/api/v1/cameras/",
    "/api/v1/faults/",
    "/admin/dispatch/camera/",
    "/admin/dispatch/fault/",
)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--database-url", default="", help="an empty database to use in place of SQLite")
    parser.add_argument("--port", type=int, default=8765)
    options = parser.parse_args()
    scratch.set_up(options.database_url)
    from benchmarks import big_company as company

    print("| What | Time |\n|---|--:|")
    other, region = company.new_region("other"), company.new_region("big")
    show("Import of 10,000 cameras", company.add_cameras(other, 10_000))
    show("Import of 100,000 cameras", company.add_cameras(company.new_region("vast"), 100_000))
    company.add_cameras(region, company.CAMERAS)
    show("Import of 10,000 faults", company.add_past_faults(other, 10_000))
    show("Import of 100,000 faults", company.add_past_faults(region, company.PAST_FAULTS))
    company.set_day(region, faults=200, technicians=20)
    company.add_cameras(small := company.new_region("small"), 500)
    company.set_day(small, faults=50, technicians=6)
    board = f"/r/big/day/{region.today()}/"
    with serving(options.port) as url:
        client = Client(url, cookies := administrator())
        _time_the_autopilot(client, small)
        plan = client.plan()
        client.send("POST", f"/api/v1/plans/{plan['id']}/publish/", json={})
        client.settle()
        for path in (board, f"{board}features?v=1", *LISTS):
            show(f"`{path.replace(str(region.today()), 'DATE')}`", _slow_end(partial(client.send, "GET", path)))
        show("A drag on the board, sent and drawn again", _slow_end(_dragger(client, plan)))

        company.add_past_days(region, YEAR.days)
        for what, path in {
            "A year's report": f"reports/?first={region.today() - YEAR}",
            "A statement": "statement/",
        }.items():
            show(what, _slow_end(partial(client.send, "GET", f"/r/big/{path}"), repeats=10))

        company.set_day(region, faults=2000, technicians=100)
        began = time.perf_counter()
        client.plan()
        show("2,000 faults and 100 technicians, from rows to a stored plan", time.perf_counter() - began)
        client.settle()
        show("Its board", _slow_end(partial(client.send, "GET", board), repeats=5))
        if chromium := shutil.which("chromium"):
            show("The same in Chromium, until its map is drawn", _until_usable(chromium, client, board))
        client.send("POST", "/api/v1/runs/", json={"region": "big"})
        with ThreadPoolExecutor(CLIENTS) as pool:
            done = sum(pool.map(lambda number: _browse(Client(url, cookies), board, number), range(CLIENTS)))
        print(f"\n{CLIENTS} clients at once, during that solve, made {done} requests with no error.")


def _time_the_autopilot(client: Client, region: Any) -> None:
    """Each new fault is reported while the bound of the last plan is being sought, as it would be in use."""
    client.send("POST", f"/api/v1/plans/{client.plan(region.slug)['id']}/publish/", json={})
    client.send("PATCH", f"/api/v1/regions/{region.slug}/", json={"autopilot": True})
    codes = (f"K{number}" for number in count(50))

    def alarm() -> str:
        report = {"region": region.slug, "camera": next(codes), "type": "Dirty lens"}
        return str(client.send("POST", "/api/v1/faults/", json=report).json()["camera"])

    def wait_for(code: str) -> None:
        while not any(info.code == code for info in region.plans.get(state="published").snapshot.job_info.values()):
            time.sleep(0.1)

    seconds = []
    for _ in range(10):
        began = time.perf_counter()
        wait_for(code := alarm())
        seconds.append(time.perf_counter() - began)
        assert any(code in route for route in region.plans.get(state="published").orders.values())
        time.sleep(3)
    show("At 50 open faults, from a new one to a published route that has it; the slowest of 10", max(seconds))
    before = region.plans.count()
    wait_for([alarm() for _ in range(200)][-1])
    print(f"| Replans made by 200 alarms, one after the other | {region.plans.count() - before} |")
    client.send("PATCH", f"/api/v1/regions/{region.slug}/", json={"autopilot": False})
    client.settle()


def _dragger(client: Client, plan: Any) -> Callable[[], Any]:
    """The first drag starts a draft from the published plan, and the others change that draft."""
    orders = {route["technician"]: [stop["job"] for stop in route["stops"]] for route in plan["routes"]}
    client.send("POST", f"/r/big/plans/{plan['id']}/edit", data={"revision": 1, "orders": json.dumps(orders)})
    draft = client.send("GET", "/api/v1/plans/?region=big").json()["results"][0]
    revisions, routes, seen = count(1), [route for route in orders.values() if route], {"X-Refresh": ""}

    def drag() -> None:
        one, other = draw.sample(routes, 2)
        one[0], other[0] = other[0], one[0]
        fields = {"revision": next(revisions), "orders": json.dumps(orders)}
        page = client.send("POST", f"/r/big/plans/{draft['id']}/edit", data=fields, headers=seen).text
        seen["X-Refresh"] = " ".join(re.findall(r'data-part="(\w+)"', page))

    return drag


def _until_usable(chromium: str, client: Client, board: str) -> float:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(viewport={"width": 1366, "height": 768})
        cookies = client.session.cookies.items()
        page.context.add_cookies([{"name": name, "value": value or "", "url": client.url} for name, value in cookies])
        page.route(lambda url: not url.startswith(client.url), lambda route: route.abort())

        def load() -> None:
            page.goto(client.url + board)
            page.locator(".map canvas").wait_for()

        return _slow_end(load, repeats=5)


def _browse(client: Client, board: str, number: int) -> int:
    until, done = time.monotonic() + CROWD_SECONDS, 0
    while time.monotonic() < until:
        client.send("GET", [board, *LISTS][(number + done) % (len(LISTS) + 1)])
        client.send("POST", "/api/v1/faults/", json={"region": "big", "camera": f"K{number}", "type": "Dirty lens"})
        done += 2
    return done


def _slow_end(request: Callable[[], Any], repeats: int = REPEATS) -> float:
    """The 95th percentile."""
    return quantiles(timeit.repeat(request, number=1, repeat=repeats), n=20, method="inclusive")[-1]


if __name__ == "__main__":
    main()
