"""How long taps and alarms wait while big files are imported and undone, through a real `speedcam serve`."""

import time
from argparse import ArgumentParser
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any
from uuid import uuid4

import requests

from benchmarks import scratch
from benchmarks.serving import Client, administrator, serving

PAUSE = 0.05  # seconds between two taps


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--database-url", default="", help="an empty database to use in place of SQLite")
    parser.add_argument("--port", type=int, default=8765)
    parser.add_argument("--rows", type=int, nargs="+", default=[30_000, 100_000], help="default: %(default)s")
    options = parser.parse_args()
    scratch.set_up(options.database_url)
    from benchmarks import big_company as company

    region = company.new_region("big", prove_up_to=0)
    company.add_cameras(region, company.CAMERAS)
    company.new_region("other")
    company.set_day(region, faults=50, technicians=6)
    with serving(options.port) as url:
        client, phone = Client(url, cookies := administrator()), Client(url, cookies)
        plan = client.plan()
        client.send("POST", f"/api/v1/plans/{plan['id']}/publish/", json={})
        stop = next(stop["id"] for route in plan["routes"] for stop in route["stops"])
        print("| What | Took | Taps and alarms | The longest wait | Turned away |\n|---|--:|--:|--:|--:|")
        for rows in options.rows:
            faults, cameras = company.past_faults(rows), company.cameras(rows)
            changed = faults[0], [f"{line}.5" for line in faults[1]]
            undos = []
            for what, kind, (header, lines) in (
                ("faults", "faults", faults),
                ("faults that all change", "faults", changed),
                ("cameras", "cameras", cameras),
            ):
                where = {"kind": kind, "region": "big" if kind == "faults" else "other"}
                file = {"file": (f"{kind}.csv", "\n".join([header, *lines]))}
                upload = client.send("POST", "/api/v1/imports/", data=where, files=file).headers["Location"]
                _wait_for(client, upload := upload.removeprefix(url), "previewed")
                _measure(f"Import of {rows:,} {what}", partial(_confirm, client, upload), phone, stop)
                undos.append((f"Undoing {rows:,} {what}", partial(client.send, "POST", f"{upload}undo/")))
            for what, undo in reversed(undos):
                _measure(what, undo, phone, stop)


def _confirm(client: Client, upload: str) -> None:
    client.send("POST", f"{upload}confirm/", json={"skip_bad": True})
    _wait_for(client, upload, "imported")


def _wait_for(client: Client, upload: str, wanted: str) -> None:
    while (state := client.send("GET", upload).json()["state"]) == "working":
        time.sleep(0.5)
    if state != wanted:
        raise RuntimeError(f"The import is {state}.")


def _measure(what: str, work: Callable[[], Any], phone: Client, stop: int) -> None:
    waits, refusals, began = [], 0, time.perf_counter()
    done = ThreadPoolExecutor().submit(work)
    while not done.done():
        beat = {"monitorID": 1, "status": 0, "time": time.strftime("%F %T", time.gmtime())}
        monitor = {"monitor": {"name": "unknown"}, "heartbeat": beat}
        tap = {"kind": "note", "note": "Invented", "key": str(uuid4())}
        for path, body in {f"stops/{stop}/taps/": tap, "alarms/uptime-kuma/?region=big": monitor}.items():
            sent = time.perf_counter()
            try:
                phone.send("POST", f"/api/v1/{path}", json=body)
            except requests.HTTPError:
                refusals += 1
            waits.append(time.perf_counter() - sent)
        time.sleep(PAUSE)
    done.result()
    took = time.perf_counter() - began
    print(f"| {what} | {took:.0f} s | {len(waits)} | {max(waits):.1f} s | {refusals} |", flush=True)


if __name__ == "__main__":
    main()
