"""Saying why the first run is slow."""

import logging
import multiprocessing
from typing import Any

from numba.core import event

_ONCE = "Compiling a part of Radier's solver: once only, for up to about half a minute."
_ALWAYS = (
    "Compiling a part of Radier's solver, for up to about half a minute. It cannot be kept for the "
    "next run: set NUMBA_CACHE_DIR to a folder that you can write to."
)


class _Announcer(event.Listener):
    said = False

    def on_start(self, compiling: Any) -> None:
        dispatcher = compiling.data["dispatcher"]
        if not self.said and dispatcher.__module__.startswith("radier_solver"):
            self.said = True
            logging.getLogger("radier").warning(_ONCE if dispatcher.stats.cache_path else _ALWAYS)

    def on_end(self, compiling: Any) -> None:
        """Do nothing, though Numba requires a listener to have this method."""


def announce_compiling() -> None:
    if multiprocessing.parent_process() is None:  # local workers would only repeat it
        event.register("numba:compile", _Announcer())
