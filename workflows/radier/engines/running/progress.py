"""A progress bar with the time left, on standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from rich import progress
from rich.console import Console

LOG_EVERY = 15.0  # seconds between lines, where a bar cannot be redrawn
PATIENCE = 5.0  # seconds of silence


class Advance(Protocol):
    def __call__(self, count: int, note: str | None = None) -> None:
        """Count so many more as finished. A `note` stands after the bar until another replaces
        it."""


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
def progress_bar(what: str, done: int, total: int, show: bool | None) -> Iterator[Advance]:
    """Show a progress bar, and give a function to call with the number newly finished.

    Unless told, it shows only in a terminal or a notebook.
    """
    console = Console(file=sys.stderr)
    live = console.is_terminal or console.is_jupyter
    if not (live if show is None else show):
        yield lambda count, note=None: None
        return
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), what, "·")
    left = (
        progress.TimeRemainingColumn(),
        "left",
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(*columns, *left, console=console, speed_estimate_period=120) as bar:
        task = bar.add_task("", total=total, completed=done)
        logged = time.monotonic()

        def advance(count: int, note: str | None = None) -> None:
            nonlocal logged
            bar.update(task, advance=count, description=note and f"· {note}")
            if not live and time.monotonic() > logged + LOG_EVERY:
                logged = time.monotonic()
                console.print(bar.get_renderable())

        yield advance
