"""Prepared stages, kept so that the next solve can reuse those whose inputs are unchanged."""

from collections import Counter
from collections.abc import Callable, Hashable
from typing import TypeVar, cast

Stage = TypeVar("Stage")


class Workspace:
    """Holds the latest few builds of each stage. `builds` counts how often each was made."""

    def __init__(self) -> None:
        self._stages: dict[str, dict[Hashable, object]] = {}
        self.builds: Counter[str] = Counter()

    def stage(self, name: str, key: Hashable, build: Callable[[], Stage], keep: int = 1) -> Stage:
        """`key` must hold everything that `build` depends on."""
        kept = self._stages.setdefault(name, {})
        if key in kept:
            kept[key] = kept.pop(key)
        else:
            while len(kept) >= keep:  # before building, so that old and new never share memory
                del kept[next(iter(kept))]
            kept[key] = build()
            self.builds[name] += 1
        return cast(Stage, kept[key])
