import pytest

from dispatch.travel import http


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(http, "PAUSES", (0, 0))


@pytest.fixture
def asked(monkeypatch):
    """The address of each request that is sent."""
    addresses, send = [], http.requests.request
    monkeypatch.setattr(
        http.requests, "request", lambda verb, url, **rest: addresses.append(url) or send(verb, url, **rest)
    )
    return addresses
