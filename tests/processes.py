"""Real `speedcam` processes on the test's own database, and a Redis of the test's own."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from urllib.parse import urlsplit

import requests
from django.conf import settings
from django.db import connection

import optimizer
from dispatch.models import Pulse
from tests.conftest import need
from tests.make import PATIENCE


def free_port():
    """A connection just closed keeps the port from other tests for a minute, while its server starts."""
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.create_connection(listener.getsockname()):
        listener.accept()[0].close()
        return listener.getsockname()[1]


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.05)
    return value


def answers(url):
    with suppress(requests.RequestException):
        return requests.get(url, timeout=PATIENCE).ok


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Installation:
    def __init__(self, folder):
        optimizer.warm_up()  # once, rather than in each process at the same time
        self.folder, self.processes = folder, []
        self.log = folder / "log"
        name = connection.settings_dict["NAME"]
        is_sqlite = connection.vendor == "sqlite"
        database = (
            f"sqlite:///{name}" if is_sqlite else urlsplit(os.environ["DATABASE_URL"])._replace(path=name).geturl()
        )
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "dispatch.settings",
            "DISPATCH_DATA_DIR": str(folder),
            "DISPATCH_SECRET_KEY": settings.SECRET_KEY,
            "DISPATCH_BUSY_SECONDS": str(PATIENCE),
            "DISPATCH_TILE_URL": "none",
            "DATABASE_URL": database,
            "PYTHONUNBUFFERED": "1",
        }

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            self.kill(process)
        if self.log.exists():
            print(self.log.read_text())

    def spawn(self, *command):
        with self.log.open("a") as log:
            process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log, start_new_session=True)
        self.processes.append(process)
        return process

    def start(self, *arguments):
        return self.spawn(sys.executable, "-m", "dispatch", *map(str, arguments))

    def run(self, *arguments):
        command = [sys.executable, "-m", "dispatch", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, input="", capture_output=True, text=True, check=False)

    def kill(self, process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def worker(self, *arguments):
        Pulse.objects.filter(part="worker").delete()
        process = self.start("worker", *arguments)
        eventually(Pulse.objects.filter(part="worker").exists)
        return process

    def web(self):
        port = free_port()
        self.start("web", "--port", port)
        self.url = f"http://127.0.0.1:{port}"
        eventually(lambda: answers(f"{self.url}/healthz"))
        return self.url

    def redis(self):
        """Starts it, or starts it again, empty, at the same address."""
        self.environment.setdefault("CELERY_BROKER_URL", f"redis://127.0.0.1:{free_port()}/0")
        port = urlsplit(self.environment["CELERY_BROKER_URL"]).port
        process = self.spawn(
            need("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", self.folder
        )
        eventually(lambda: listening(port))
        return process
