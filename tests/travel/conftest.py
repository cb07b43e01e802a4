import pytest

from dispatch.travel import http, osrm
from tests.make import PATIENCE


@pytest.fixture(autouse=True)
def no_pauses_and_no_hurry(monkeypatch):
    monkeypatch.setattr(http, "PAUSES", (0, 0))
    for module, limit in ((http, "TIMEOUT"), (http, "CONNECT_TIMEOUT"), (osrm, "SHAPE_TIMEOUT")):
        monkeypatch.setattr(module, limit, PATIENCE)


@pytest.fixture
def asked(monkeypatch):
    """The address of each request that is sent."""
    addresses, send = [], http.requests.request
    monkeypatch.setattr(
        http.requests, "request", lambda verb, url, **rest: addresses.append(url) or send(verb, url, **rest)
    )
    return addresses
