"""Where compiled kernels are kept, and who compiles them when several processes start at once."""

import hashlib
import logging
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock, Timeout
from numba.core import event
from platformdirs import user_cache_path

PATIENCE = 300  # seconds, after which a process stops waiting for another that may be frozen

config: Any = numba.config
log = logging.getLogger("optimizer")


@cache
def cache_folder() -> Path | None:
    """None if it cannot be written to."""
    root = Path(config.CACHE_DIR) if config.CACHE_DIR else user_cache_path("speedcam-dispatch")
    try:
        (folder := root / _fingerprint()).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        log.warning(
            "The folder %s cannot be written to (%s), so the optimizer is compiled at every start. "
            "Set NUMBA_CACHE_DIR to one that can.", root, error.strerror,
        )  # fmt: skip
        return None
    return folder


@contextmanager
def compiling(what: str) -> Iterator[None]:
    """For a block that compiles kernels, or loads them. Processes take turns, so only the first has to compile."""

    with ExitStack() as stack:
        if folder := cache_folder():
            with suppress(Timeout, OSError, NotImplementedError):  # without the lock it only takes longer
                stack.enter_context(FileLock(folder / f"{what}.lock", timeout=PATIENCE))
        stack.enter_context(event.install_listener("numba:compile", _Announcer(what)))
        yield


class _Announcer(event.Listener):
    """Logs one message if anything has to be compiled, and none if all comes from the cache."""

    def __init__(self, what: str) -> None:
        self.what, self.said = what, False

    def on_start(self, _: event.Event) -> None:
        if not self.said:
            self.said = True
            log.warning("Compiling %s for this machine, which takes up to a minute.", self.what)

    def on_end(self, _: event.Event) -> None:
        """Only the start is worth a message."""


def _fingerprint() -> str:
    """numba misses an edit to a helper in another file, so the cache is keyed on all sources that have kernels."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    compiled = b"".join(source for source in sources if b"numba" in source or b"optimizer.compiled.jit" in source)
    return hashlib.sha256(compiled).hexdigest()[:16]
