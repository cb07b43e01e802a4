"""Routing services on loopback: a stand-in whose answers a test writes, and a real OSRM."""

import json
import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from tests.processes import eventually, free_port, listening

OSRM = Path(sys.prefix) / "osrm" / "osrm"  # where `make osrm` puts it


@contextmanager
def stand_in(answer):
    """`answer(request)` gives a status and a body, and perhaps headers. Yields the address and the requests."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            self.body = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "null")
            seen.append(self)
            status, body, *headers = answer(self)
            self.send_response(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        do_GET = do_POST = respond  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", seen
        finally:
            server.shutdown()


@contextmanager
def real_osrm(map_file, *options):
    if not OSRM.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("OSRM is not installed; run `make osrm`")

    def program(name):
        return next(OSRM.rglob(name))

    graph, port = map_file.parent / f"{map_file.name.split('.')[0]}.osrm", free_port()
    subprocess.run([program("osrm-extract"), "-p", program("car.lua"), map_file], check=True, capture_output=True)
    subprocess.run([program("osrm-contract"), graph], check=True, capture_output=True)
    command = [program("osrm-routed"), "-i", "127.0.0.1", "-p", str(port), *options, graph]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            eventually(lambda: listening(port))
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()
