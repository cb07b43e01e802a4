"""numba, set up the same way for every kernel."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])
Records = Any  # an array of records, or one of them: kernels read their fields as attributes

OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
KERNEL_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "no_cfunc_wrapper": True}

config: Any = numba.config  # it makes its settings as it loads
log = logging.getLogger("optimizer")


def kernel(function: Function) -> Function:
    """Compiled code that Python calls. It allocates nothing, so it can do without reference counting."""
    # numba picks a function's cache folder as it decorates it; other users of numba keep their own.
    theirs = config.CACHE_DIR
    root = Path(theirs) if theirs else user_cache_path("speedcam-dispatch")
    config.CACHE_DIR = str(root / _fingerprint())
    try:
        return cast(Function, numba.njit(**OPTIONS | KERNEL_OPTIONS)(function))
    finally:
        config.CACHE_DIR = theirs


def helper(function: Function) -> Function:
    """Code that kernels call. It is compiled with them, and stays plain Python to any other caller."""
    return register_jitable(**OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A small helper, merged into its callers so that passing tuples of arrays costs nothing."""
    return register_jitable(forceinline=True, **OPTIONS)(function)


def records(shape: int | tuple[int, ...], layout: np.dtype[np.void]) -> Records:
    return np.zeros(shape, layout).view(np.recarray)


def layout(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


@contextmanager
def announcing(what: str) -> Iterator[None]:
    """Logs one message if the block has to compile, and none if all comes from the cache."""

    class Announcer(event.Listener):
        said = False

        def on_start(self, _: event.Event) -> None:
            if not self.said:
                self.said = True
                log.warning("Compiling %s for this machine. This happens once, and takes up to a minute.", what)

        def on_end(self, _: event.Event) -> None:
            """Only the start is worth a message."""

    with event.install_listener("numba:compile", Announcer()):
        yield


@cache
def _fingerprint() -> str:
    """numba misses an edit to a helper in another file, so the cache is keyed on all sources that have kernels."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    compiled = b"".join(source for source in sources if b"optimizer.compiled.jit" in source)
    return hashlib.sha256(compiled).hexdigest()[:16]
