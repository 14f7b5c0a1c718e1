"""How many threads a lone solve uses."""

import math
import numbers
import os
from contextlib import AbstractContextManager, suppress
from pathlib import Path

from radier.errors import InputError
from radier_solver import parallel

MOST_THREADS = 1024
SHARED = 0.85  # of a long solve


def using(threads: int | None) -> AbstractContextManager[None]:
    """Within the block, large pieces of work share this many threads, or one for each core."""
    if threads is None:
        return parallel.threads(cores())
    whole = isinstance(threads, numbers.Integral) and not isinstance(threads, bool)
    if not (whole and 1 <= threads <= MOST_THREADS):
        problem = f"must be a whole number from 1 to {MOST_THREADS:,}, not {threads!r}"
        raise InputError(problem, "threads")
    return parallel.threads(int(threads))


def speed_up(seconds: float) -> float:
    """What all the cores gain on a solve that takes so long on one, by Amdahl's law."""
    shared = SHARED * seconds / (seconds + 1)
    return 1 / (1 - shared + shared / cores())


def cores() -> int:
    """Those that this process may use, unless OMP_NUM_THREADS or a container allows fewer."""
    affinity = getattr(os, "sched_getaffinity", None)
    counts = [len(affinity(0)) if affinity else os.cpu_count() or 1]
    with suppress(KeyError, ValueError):
        counts.append(int(os.environ["OMP_NUM_THREADS"]))
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text("ascii").split())
        counts.append(math.ceil(quota / period))
    return max(1, min(counts))
