"""Fifty phones and five boards on PostgreSQL and Redis, with two web processes, while the autopilot replans."""

import os
import random
import re
import socket
import time
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from statistics import quantiles
from typing import Any
from uuid import uuid4

import requests

from benchmarks import scratch
from benchmarks.serving import SPEEDCAM, Client, administrator, cookies_of, running

PHONES, BOARDS, FAULTS = 50, 5, 200
PHONE_EVERY, BOARD_EVERY, BOARD_WHILE_PROVING = 20, 4, 0.5  # seconds, as in `phone/refresh.js` and `board/live.js`
TAP_EVERY, FAULT_EVERY = 600, 60  # seconds, for each phone and for the region


class Tally:
    def __init__(self, seconds: float, pace: float) -> None:
        self.until, self.pace, self.errors = time.monotonic() + seconds, pace, 0
        self.seconds: dict[str, list[float]] = defaultdict(list)

    def send(self, what: str, client: Client, method: str, path: str, **options: Any) -> requests.Response | None:
        began = time.perf_counter()
        try:
            return client.send(method, path, **options)
        except requests.RequestException:
            self.errors += 1
            return None
        finally:
            self.seconds[what].append(time.perf_counter() - began)

    def repeat(self, every: float, step: Callable[[], float | None]) -> None:
        """A step may give its own pause."""
        pause = random.uniform(0, every)
        while time.monotonic() + pause / self.pace < self.until:
            time.sleep(pause / self.pace)
            pause = step() or every


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("database_url", help="of an empty database")
    parser.add_argument("--port", type=int, default=8765, help="the first of three")
    parser.add_argument("--seconds", type=float, default=180, help="at each pace (default: %(default)s)")
    parser.add_argument("--pace", type=float, nargs="+", default=[1, 5], help="times the real one (default: 1 5)")
    options = parser.parse_args()
    scratch.set_up(options.database_url)
    from benchmarks import big_company as company

    region = company.new_region("big", autopilot=True)
    company.add_cameras(region, company.CAMERAS)
    company.add_past_faults(region, company.PAST_FAULTS)
    company.set_day(region, FAULTS, PHONES)
    with _parts(options.port) as urls:
        cookies = administrator()
        office = [Client(urls[number % 2], cookies) for number in range(BOARDS + 1)]
        office[0].send("POST", f"/api/v1/plans/{office[0].plan()['id']}/publish/", json={})
        phones = {each: Client(urls[each.pk % 2], cookies_of(_login(each))) for each in region.technicians.all()}
        for pace in options.pace:
            _crowd(tally := Tally(options.seconds, pace), region, office, phones)
            _show(tally, options.seconds)


@contextmanager
def _parts(port: int) -> Iterator[list[str]]:
    os.environ["CELERY_BROKER_URL"] = f"redis://127.0.0.1:{port + 2}/0"
    with ExitStack() as parts:
        parts.enter_context(running("redis-server", "--bind", "127.0.0.1", "--port", port + 2, "--save", ""))
        for part in (f"web --port {port}", f"web --port {port + 1}", "worker --queue quick", "worker --queue long"):
            parts.enter_context(running(*SPEEDCAM, *part.split()))
        parts.enter_context(running(*SPEEDCAM, "scheduler"))
        while not (_listening(port) and _listening(port + 1)):
            time.sleep(1)
        yield [f"http://127.0.0.1:{each}" for each in (port, port + 1)]


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _login(technician: Any) -> Any:
    from dispatch.work.staff import Login, give_login

    give_login(technician, Login(f"van{technician.pk}", uuid4().hex))
    return technician.user


def _crowd(tally: Tally, region: Any, office: list[Client], phones: dict[Any, Client]) -> None:
    def report() -> None:
        fault = {"camera": f"K{random.randrange(FAULTS, 5000)}", "type": "Dirty lens"}
        tally.send("A new fault", office[0], "POST", "/api/v1/faults/", json=fault)

    def read(phone: Client) -> None:
        tally.send("A phone's page", phone, "GET", "/r/big/route/")

    steps: list[tuple[float, Callable[[], float | None]]] = [(FAULT_EVERY, report)]
    steps += [(BOARD_EVERY, _board(tally, client, f"/r/big/day/{region.today()}/")) for client in office[1:]]
    for technician, phone in phones.items():
        steps += [(PHONE_EVERY, partial(read, phone)), (TAP_EVERY, partial(_tap, tally, technician, phone))]
    with ThreadPoolExecutor(len(steps)) as pool:
        list(pool.map(lambda step: tally.repeat(*step), steps))


def _board(tally: Tally, client: Client, path: str) -> Callable[[], float]:
    """As its script does: it asks for the stamp, and only after a change for the parts and the map."""
    seen = {"stamp": "", "parts": ""}

    def look() -> float:
        if not (reply := tally.send("A board's pulse", client, "GET", f"{path}pulse")):
            return BOARD_EVERY
        if (pulse := reply.json())["stamp"] != seen["stamp"]:
            page = tally.send("A board's refresh", client, "GET", path, headers={"X-Refresh": seen["parts"]})
            text = page.text if page else ""
            seen.update(stamp=pulse["stamp"], parts=" ".join(re.findall(r'data-part="(\w+)"', text)))
            for features in re.findall(r'data-url="([^"]*features[^"]*)"', text):
                tally.send("A board's map", client, "GET", features.replace("&amp;", "&"))
        return BOARD_WHILE_PROVING if pulse["run"] else BOARD_EVERY

    return look


def _tap(tally: Tally, technician: Any, phone: Client) -> None:
    from django.db import connection

    from dispatch.models import Stop

    stop = Stop.objects.filter(route__technician=technician, route__plan__state="published").first()
    connection.close()
    if stop:
        tally.send("A tap", phone, "POST", f"/r/big/stops/{stop.pk}/tap", data={"kind": "fixed", "key": uuid4()})


def _show(tally: Tally, seconds: float) -> None:
    print(f"\nAt {tally.pace:g} times the real pace, with {tally.errors} errors:\n")
    print("| Request | A second | Median | 95th percentile |\n|---|--:|--:|--:|")
    everything = [each for times in tally.seconds.values() for each in times]
    for what, times in {**dict(sorted(tally.seconds.items())), "All": everything}.items():
        cuts = quantiles(times * 2, n=20, method="inclusive")  # doubled, since it wants two
        print(f"| {what} | {len(times) / seconds:.2f} | {1000 * cuts[9]:.0f} ms | {1000 * cuts[18]:.0f} ms |")


if __name__ == "__main__":
    main()
