"""numba, set up the same way for every kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from optimizer.compiled.cache import cache_folder
from optimizer.compiled.linking import HelperCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
Records = Any  # an array of records, or one of them: kernels read their fields as attributes

OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
KERNEL_OPTIONS: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True}
HELPER_OPTIONS = OPTIONS | {"pipeline_class": HelperCompiler}

config: Any = numba.config  # it makes its settings as it loads


def kernel(function: Function) -> Function:
    """Compiled code that Python calls. It allocates nothing, so it can do without reference counting."""
    # numba picks a function's cache folder as it decorates it; other users of numba keep their own.
    theirs, folder = config.CACHE_DIR, cache_folder()
    config.CACHE_DIR = str(folder or theirs)
    try:
        return cast(Function, numba.njit(cache=folder is not None, **OPTIONS | KERNEL_OPTIONS)(function))
    finally:
        config.CACHE_DIR = theirs


def helper(function: Function) -> Function:
    """Code that kernels call. It is compiled with them, and stays plain Python to any other caller."""
    return register_jitable(forceinline=False, **HELPER_OPTIONS)(function)  # or it would inherit that from its caller


def inlined(function: Function) -> Function:
    """A small helper, merged into its callers so that it costs no call."""
    return register_jitable(forceinline=True, **HELPER_OPTIONS)(function)


def records(shape: int | tuple[int, ...], layout: np.dtype[np.void]) -> Records:
    return np.zeros(shape, layout).view(np.recarray)


def layout(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)
