"""Requests with a timeout and bounded retries."""

import json
import time
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

import requests
from urllib3.exceptions import HTTPError

from dispatch.travel.provider import ProviderError

TIMEOUT = 15.0  # seconds for a whole reply, however slowly it trickles in
CONNECT_TIMEOUT = 3.0
PAUSES = (0.5, 2.0)  # before each retry
LONGEST_PAUSE = 60.0  # that a Retry-After header can ask for
LARGEST_REPLY = 50_000_000  # bytes
LONGEST_REASON = 300

Explain = Callable[[Any], str]  # finds the reason in the JSON of a refusal


def fetch_json(
    method: str,
    url: str,
    *,
    retries: bool = True,
    timeout: float | None = None,
    before_each: Callable[[], None] | None = None,
    explain: Explain = lambda _reply: "",
    **options: Any,
) -> Any:
    """Retries what may pass: lost connections, timeouts, 429 and 5xx."""
    for pause in (*(PAUSES if retries else ()), None):
        if before_each:
            before_each()
        try:
            return _attempt(method, url, timeout or TIMEOUT, explain, options)
        except _Passing as trouble:
            if pause is None:
                raise ProviderError(str(trouble)) from None
            time.sleep(min(max(pause, trouble.retry_after), LONGEST_PAUSE))
    raise AssertionError("the last attempt returns or raises")


class _Passing(Exception):
    def __init__(self, message: str, retry_after: str = "") -> None:
        super().__init__(message)
        self.retry_after = float(retry_after) if retry_after.isdecimal() else 0.0


def _attempt(method: str, url: str, seconds: float, explain: Explain, options: dict[str, Any]) -> Any:
    deadline, limits = time.monotonic() + seconds, (min(CONNECT_TIMEOUT, seconds), seconds)
    try:
        # A redirect would carry the key's header to another host.
        with requests.request(method, url, timeout=limits, stream=True, allow_redirects=False, **options) as reply:
            body = bytearray()
            while chunk := reply.raw.read1(65536, decode_content=True):
                body += chunk
                if time.monotonic() > deadline or len(body) > LARGEST_REPLY:
                    raise _Passing("reply too slow or too long")
    except (requests.RequestException, HTTPError, UnicodeError) as error:
        raise _Passing(type(error).__name__) from None  # an exception's own text may quote a header
    if reply.status_code != HTTPStatus.OK:
        refusal = ": ".join(filter(None, (f"HTTP {reply.status_code}", _reason(body, explain))))
        if reply.status_code == HTTPStatus.TOO_MANY_REQUESTS or reply.status_code >= HTTPStatus.INTERNAL_SERVER_ERROR:
            raise _Passing(refusal, reply.headers.get("Retry-After", ""))
        raise ProviderError(refusal)
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        raise ProviderError("reply is not JSON") from None


def _reason(body: bytearray, explain: Explain) -> str:
    try:
        words = explain(json.loads(body)).split()
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError):
        return ""
    return "".join(filter(str.isprintable, " ".join(words)))[:LONGEST_REASON]
