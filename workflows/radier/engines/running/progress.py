"""A progress bar with the time left, on standard error."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

LOG_EVERY = 15.0  # seconds between lines, where a bar cannot be redrawn
PATIENCE = 5.0  # seconds of silence


@contextmanager
def notice_if_slow(text: str) -> Iterator[None]:
    """Print the text if the block takes long. It is for work that has no steps to count."""
    timer = threading.Timer(PATIENCE, print, [text], {"file": sys.stderr})
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


@contextmanager
def progress_bar(
    what: str, done: int, total: int, show: bool | None
) -> Iterator[Callable[[int], None]]:
    """Show a progress bar, and give a function to call with the number newly finished.

    Unless told, it shows only in a terminal or a notebook.
    """
    console = Console(file=sys.stderr)
    live = console.is_terminal or console.is_jupyter
    if not (live if show is None else show):
        yield lambda count: None
        return
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), what, "·")
    left = (progress.TimeRemainingColumn(), "left")
    with progress.Progress(*columns, *left, console=console, speed_estimate_period=120) as bar:
        task = bar.add_task(what, total=total, completed=done)
        logged = time.monotonic()

        def advance(count: int) -> None:
            nonlocal logged
            bar.advance(task, count)
            if not live and time.monotonic() > logged + LOG_EVERY:
                logged = time.monotonic()
                console.print(bar.get_renderable())

        yield advance
