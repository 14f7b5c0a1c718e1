"""Stopping cleanly on Ctrl-C, or when the system asks the process to end."""

import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

# Windows has no SIGHUP, and only Windows has SIGBREAK.
_TERMINATING = [getattr(signal, n) for n in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, n)]


@contextmanager
def exit_on_termination() -> Iterator[None]:
    """Turn SIGTERM and its like into SystemExit, so that `finally` blocks run.

    A signal that the program already handles or ignores is left alone.
    """
    received: list[int] = []

    def leave(number: int, frame: Any) -> None:
        if not received:  # a repeat must not cut the cleaning up short
            received.append(number)
        elif sys.exc_info()[0]:
            return
        raise SystemExit(128 + number)

    with _handled([n for n in _TERMINATING if signal.getsignal(n) == signal.SIG_DFL], leave):
        yield
    for number in received:  # Python drops an exception that is raised in a destructor
        raise SystemExit(128 + number)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold a signal back until the block ends. A second one is acted on at once.

    This is for libraries that work in other threads, or hold locks, and so cannot be left midway.
    """
    handlers = {n: h for n in (signal.SIGINT, *_TERMINATING) if callable(h := signal.getsignal(n))}
    held: list[int] = []

    def hold(number: int, frame: Any) -> None:
        held.append(number)
        if len(held) > 1:
            handlers[number](number, frame)

    try:
        with _handled(handlers, hold):
            yield
    finally:
        if len(held) == 1:
            handlers[held[0]](held[0], None)


@contextmanager
def children_ignore_ctrl_c() -> Iterator[None]:
    """A terminal sends Ctrl-C to every process of a command. Those started in this block never
    see it, and are left for their parent to close."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # starting it later would unblock the signal
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _handled(numbers: Iterable[int], handler: Callable[[int, Any], None]) -> Iterator[None]:
    """Handle these signals within the block.

    Only the main thread may set a handler, and only it is ever interrupted.
    """
    main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handler) for number in numbers if main}
    try:
        yield
    finally:
        for number, former in before.items():
            signal.signal(number, former)
