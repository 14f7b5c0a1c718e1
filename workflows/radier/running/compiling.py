"""Saying why the first run is slow."""

import logging
import multiprocessing
from typing import Any

from numba.core import event


class _Announcer(event.Listener):
    said = False

    def on_start(self, compiling: Any) -> None:
        if not self.said and compiling.data["dispatcher"].__module__.startswith("radier_solver"):
            self.said = True
            notice = (
                "Compiling a part of Radier's solver: once only, for up to about half a minute."
            )
            logging.getLogger("radier").warning(notice)

    def on_end(self, compiling: Any) -> None:
        """Numba requires it."""


def announce_compiling() -> None:
    if multiprocessing.parent_process() is None:  # local workers would only repeat it
        event.register("numba:compile", _Announcer())
