"""Prepared stages, kept so that the next solve can reuse those whose inputs are unchanged."""

from collections import Counter
from collections.abc import Callable, Hashable
from functools import cache
from typing import TypeVar, cast

import numpy as np

Stage = TypeVar("Stage")

RETAINED_BYTES = 30_000_000  # glibc takes no hint above 32 MiB
_MISSING = object()


class Workspace:
    """Holds the latest few builds of each stage. `builds` counts how often each was made."""

    def __init__(self) -> None:
        self._stages: dict[str, dict[Hashable, object]] = {}
        self._latest: dict[str, tuple[Hashable, object]] = {}
        self.builds: Counter[str] = Counter()
        _retain_freed_memory()

    def stage(self, name: str, key: Hashable, build: Callable[[], Stage], keep: int = 1) -> Stage:
        """`key` must hold everything that `build` depends on."""
        if name in self._latest and self._latest[name][0] == key:  # quicker than hashing it
            return cast(Stage, self._latest[name][1])
        self._latest.pop(name, None)
        kept = self._stages.setdefault(name, {})
        stage = kept.pop(key, _MISSING)
        if stage is _MISSING:
            while len(kept) >= keep:  # before building, so that old and new never share memory
                del kept[next(iter(kept))]
            stage = build()
            self.builds[name] += 1
        kept[key], self._latest[name] = stage, (key, stage)
        return cast(Stage, stage)


@cache
def _retain_freed_memory() -> None:
    """glibc hands freed arrays back to the system, and taking their pages again can cost more than
    filling them. It keeps those smaller than the largest that it has seen freed."""
    np.empty(RETAINED_BYTES, dtype=np.uint8)
