"""Compiles helpers only as far as the kernels that link them in need, which saves a third of the first compile.

Left to itself, numba optimizes every helper together with all that it calls, and makes machine code that nobody runs.
It has no option against that. Should it rename the two methods below, compiling only takes longer again.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class HelperCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _Unloaded(target.codegen(), "helper"), *rest)


class _Unloaded(JITCodeLibrary):
    _codegen: Any

    def _optimize_final_module(self) -> None:
        """Each kernel does that, once for all its helpers."""

    def _finalize_final_module(self) -> None:
        self._finalized, self._codegen = True, _WithoutEnvironment(self._codegen)


class _WithoutEnvironment:
    """numba's code generator, for code that is never loaded."""

    def __init__(self, codegen: Any) -> None:
        self.codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self.codegen, name)

    def set_env(self, *_: Any) -> None:
        """There is no address to write it to. Only code that handles Python's objects would read it."""
