"""Runs the web server, the workers and the scheduler on one machine, and restarts any that dies."""

import ctypes
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from dispatch.cli import command_line
from dispatch.errors import Refused
from dispatch.models import Pulse
from dispatch.operations.health import WORKERS
from dispatch.planning.runs import LONG, QUICK

GRACE = 3  # seconds for a part to stop. A run that is cut short is picked up again after the next start.
LONGEST_PAUSE = 30  # seconds before restarting a part that keeps dying
PATIENCE = timedelta(seconds=20)  # for a worker to come up, before the address is given out anyway
PR_SET_PDEATHSIG = 1


@dataclass
class Part:
    arguments: Sequence[str]
    process: subprocess.Popen[bytes] | None = None
    started: float = 0.0
    pause: float = 0.0

    def keep_alive(self, say: Callable[[str], None]) -> None:
        now = time.monotonic()
        if self.process and self.process.poll() is not None:
            self.pause = 0.5 if now - self.started > LONGEST_PAUSE else min(2 * self.pause + 0.5, LONGEST_PAUSE)
            say(f"{' '.join(self.arguments)} stopped with code {self.process.returncode}; restarting it.")
            self.process, self.started = None, now + self.pause
        if self.process is None and now >= self.started:
            # In a session of its own, so that Ctrl-C reaches only the supervisor, which then stops each in order.
            command = command_line(*self.arguments)
            self.process = subprocess.Popen(command, start_new_session=True, preexec_fn=_die_with_parent)
            self.started = now


def check_port(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise Refused(f"Cannot listen on {host}:{port} ({error}). Choose another with --port.") from None


def supervise(host: str, port: int, say: Callable[[str], None], on_ready: Callable[[], None]) -> None:
    """Returns after SIGINT, SIGTERM or SIGHUP, with every part stopped."""
    parts = [
        Part(["web", "--host", host, "--port", str(port)]),
        Part(["worker", "--queue", QUICK]),
        Part(["worker", "--queue", LONG, "--concurrency", "2"]),
        Part(["scheduler"]),
    ]
    stop, ready = threading.Event(), False
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stop.set())
    began = timezone.now()
    try:
        while not stop.wait(0.2):
            for part in parts:
                part.keep_alive(say)
            # A worker that is up has its kernels loaded, so the first click is as quick as any other.
            if not ready and (
                ready := _listening(host, port) and (timezone.now() > began + PATIENCE or _worker_is_up(began))
            ):
                on_ready()
    finally:
        _stop([part.process for part in parts if part.process])


def _worker_is_up(since: datetime) -> bool:
    return Pulse.objects.filter(part=WORKERS[QUICK], at__gt=since).exists()


def _listening(host: str, port: int) -> bool:
    try:
        socket.create_connection(({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port), timeout=1).close()
    except OSError:
        return False
    return True


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + GRACE
    for process in processes:
        try:
            process.wait(max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _die_with_parent() -> None:
    """Or a supervisor that was killed outright would leave its parts holding the port."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
