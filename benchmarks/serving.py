"""Real servers on loopback, and a client of theirs."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import requests

SPEEDCAM = (sys.executable, "-m", "dispatch")


class Client:
    def __init__(self, url: str, cookies: dict[str, str]) -> None:
        self.url, self.session = url, requests.Session()
        self.session.cookies.update(cookies)
        self.session.headers["X-CSRFToken"] = cookies["csrftoken"]

    def send(self, method: str, path: str, **options: Any) -> requests.Response:
        response = self.session.request(method, self.url + path, timeout=120, **options)
        response.raise_for_status()
        return response

    def plan(self, region: str = "big") -> Any:
        run = self.send("POST", "/api/v1/runs/", json={"region": region}).json()
        while run["state"] in ("queued", "running"):
            time.sleep(0.2)
            run = self.send("GET", f"/api/v1/runs/{run['id']}/").json()
        return self.send("GET", f"/api/v1/plans/{run['plan']}/").json()

    def settle(self) -> None:
        """Waits for the bound that follows a plan."""
        while any(run["state"] in ("queued", "running") for run in self.send("GET", "/api/v1/runs/").json()["results"]):
            time.sleep(0.5)


@contextmanager
def running(*command: object) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def serving(port: int) -> Iterator[str]:
    with running(*SPEEDCAM, "serve", "--port", port) as server:
        assert server.stdout is not None
        server.stdout.readline()
        yield f"http://127.0.0.1:{port}"


def administrator() -> dict[str, str]:
    from django.contrib.auth.models import User

    return cookies_of(User.objects.create_superuser("benchmark"))


def cookies_of(user: Any) -> dict[str, str]:
    from django.test import Client as Browser

    (browser := Browser()).force_login(user)
    return {"sessionid": browser.cookies["sessionid"].value, "csrftoken": "0" * 32}


def show(what: str, seconds: float) -> None:
    print(f"| {what} | {f'{seconds:.1f} s' if seconds >= 1 else f'{1000 * seconds:.0f} ms'} |", flush=True)
