"""A phone's signal. The browser's own offline mode lets requests through on pages that a service worker serves."""

import select
import socket
from contextlib import contextmanager, suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer
from threading import Event, Thread
from urllib.parse import urlsplit

from tests.make import PATIENCE


class Relay(BaseRequestHandler):
    def handle(self):
        with suppress(OSError), socket.create_connection(self.server.target) as site:
            other, is_late = {self.request: site, site: self.request}, False
            while True:
                source = select.select(list(other), [], [])[0][0]
                if not (data := source.recv(65536)) or self.server.is_down:
                    return
                if self.server.loses_pages and data.startswith(b"GET "):
                    return
                if is_late and source is site:
                    self.server.holding.set()
                    self.server.release.wait(PATIENCE)
                is_late |= b"x-late:" in data.lower()
                other[source].sendall(data)


class Mast(ThreadingTCPServer):
    """The site, at an address of its own that can be cut off."""

    daemon_threads, request_queue_size = True, 64
    is_down = loses_pages = False  # with the second, taps still get through

    def __init__(self, site):
        super().__init__(("127.0.0.1", 0), Relay)
        self.target, self.url = ("127.0.0.1", urlsplit(site).port), f"http://127.0.0.1:{self.server_address[1]}"
        self.holding, self.release = Event(), Event()  # of the answer to a request with the header X-Late
        Thread(target=self.serve_forever, daemon=True).start()

    @contextmanager
    def down(self, phone):
        self.is_down = True
        phone.context.set_offline(True)
        yield
        self.is_down = False
        phone.context.set_offline(False)
