"""Sharing one solve among threads.

Compiled kernels and NumPy let go of the interpreter while they work, so plain threads will do. Work
is cut up in the same way however many there are.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401  (loads the library that the controller looks for)
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Answer = TypeVar("Answer")

WORTH_SHARING = 2e8  # operations of dense algebra; less is done sooner than threads can wake
_COUNT: ContextVar[int] = ContextVar("threads", default=1)  # a new thread starts with 1


@contextmanager
def threads(count: int = 1) -> Iterator[None]:
    """Let large pieces of work within the block use this many threads, and all else one."""
    token = _COUNT.set(count)
    try:
        with _controller().limit(limits=1):
            yield
    finally:
        _COUNT.reset(token)


def dense(operations: float) -> AbstractContextManager[object]:
    """For a block of dense algebra, which the BLAS library shares out itself."""
    if (count := _COUNT.get()) == 1 or operations < WORTH_SHARING:
        return nullcontext()
    limiter: AbstractContextManager[object] = _controller().limit(limits=count)
    return limiter


def each(work: Callable[[Item], Answer], items: Iterable[Item]) -> Iterator[Answer]:
    """`map`, with the threads working a little ahead of whatever takes the answers."""
    if (count := _COUNT.get()) == 1:
        yield from map(work, items)
        return
    pool = _pool(count, os.getpid())
    waiting: deque[Future[Answer]] = deque()
    try:
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > 2 * count:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        wait([future for future in waiting if not future.cancel()])


def both(shared: Callable[[], Item], whole: Callable[[], Answer]) -> tuple[Item, Answer]:
    """Do work that shares itself among the threads, while one of them does work that cannot."""
    if (count := _COUNT.get()) == 1:
        return shared(), whole()
    other = _pool(count, os.getpid()).submit(whole)
    try:
        return shared(), other.result()
    finally:
        wait([other])


def in_bands(work: Callable[[int, int], object], size: int, band: int) -> None:
    """Call `work` with the start and the end of each band of a range."""
    if size <= band:
        work(0, size)
    else:
        deque(each(lambda start: work(start, min(start + band, size)), range(0, size, band)), 0)


@cache
def _pool(count: int, process: int) -> ThreadPoolExecutor:
    """Kept, since new threads are slow to spread over the cores. A forked process needs its own."""
    return ThreadPoolExecutor(count)


@cache
def _controller() -> Any:
    return ThreadpoolController()
