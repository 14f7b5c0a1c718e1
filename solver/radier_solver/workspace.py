"""A cache of prepared work, so that the next solve can reuse whatever has unchanged inputs."""

from collections import Counter
from collections.abc import Callable, Hashable
from functools import cache
from typing import TypeVar, cast

import numpy as np

Entry = TypeVar("Entry")

RETAINED_BYTES = 30_000_000  # glibc takes no hint above 32 MiB
_MISSING = object()


class Workspace:
    """Holds the latest few entries under each name. `builds` counts how often each was made."""

    def __init__(self) -> None:
        self._entries: dict[str, dict[Hashable, object]] = {}
        self._latest: dict[str, tuple[Hashable, object]] = {}
        self.builds: Counter[str] = Counter()
        _retain_freed_memory()

    def cached(self, name: str, key: Hashable, build: Callable[[], Entry], keep: int = 1) -> Entry:
        """`key` must hold everything that `build` depends on."""
        if name in self._latest and self._latest[name][0] == key:  # quicker than hashing it
            return cast(Entry, self._latest[name][1])
        self._latest.pop(name, None)
        kept = self._entries.setdefault(name, {})
        entry = kept.pop(key, _MISSING)
        if entry is _MISSING:
            while len(kept) >= keep:  # before building, so that old and new never share memory
                del kept[next(iter(kept))]
            entry = build()
            self.builds[name] += 1
        kept[key], self._latest[name] = entry, (key, entry)
        return cast(Entry, entry)

    def forget(self, name: str) -> None:
        self._latest.pop(name, None)
        self._entries.pop(name, None)

    def branch(self) -> "Workspace":
        """A workspace that starts with these entries, and whose own builds displace none here."""
        branch = Workspace()
        branch._entries = {name: dict(kept) for name, kept in self._entries.items()}
        branch._latest = dict(self._latest)
        return branch


@cache
def _retain_freed_memory() -> None:
    """glibc hands freed arrays back to the system, and taking their pages again can cost more than
    filling them. It keeps those smaller than the largest that it has seen freed."""
    np.empty(RETAINED_BYTES, dtype=np.uint8)
