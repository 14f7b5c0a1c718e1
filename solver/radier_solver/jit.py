"""The one way hot loops are compiled.

Numba's cache misses edits to a callee in another file, so a kernel and all it calls share a module.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile on first use, and cache on disk if there is anywhere to write.

    Without inlining, fresh and cached code call different builds of a callee, and round apart.
    So would a loop's scalar and vector forms, if sums could be reordered; which of those runs
    depends on where its arrays lie in memory.
    """
    try:
        return _compiled(function, cache=True, nogil=True)
    except RuntimeError:  # Numba found no folder that it may write to
        return _compiled(function, nogil=True)


def subroutine(function: Function) -> Function:
    """For kernels alone to call. With no way in from Python, it compiles much sooner."""
    return _compiled(function, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def _compiled(function: Function, **options: bool) -> Function:
    compiler = cast(Callable[..., Callable[[Function], Function]], numba.njit)
    flags = {"nsz", "contract"}
    return compiler(fastmath=flags, error_model="numpy", forceinline=True, **options)(function)
