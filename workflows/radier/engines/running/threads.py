"""How many threads the linear algebra uses."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import scipy.linalg  # noqa: F401  (loads the library that the controller looks for)
from threadpoolctl import ThreadpoolController


def one_thread() -> AbstractContextManager[object]:
    """Keep the linear algebra to one thread within the block.

    Threads gain little on matrices of the usual size, lose much when the cores are shared, and make
    the last digits depend on the machine. Parallel work is done by processes instead.
    """
    limiter: AbstractContextManager[object] = _controller().limit(limits=1)
    return limiter


@cache
def _controller() -> Any:
    return ThreadpoolController()
