"""The one way hot loops are compiled.

Numba's cache misses edits to a callee in another file, so a kernel and all it calls share a module.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. The flags let sums and `1/sqrt` vectorise.

    Without inlining, fresh and cached code call different builds of a callee, and round apart.
    """
    options = {"cache": True, "nogil": True, "error_model": "numpy", "forceinline": True}
    compiler = cast(Callable[..., Callable[[Function], Function]], numba.njit)
    return compiler(fastmath={"reassoc", "nsz", "contract"}, **options)(function)
