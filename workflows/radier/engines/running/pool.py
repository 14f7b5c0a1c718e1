"""Running tasks in this process or on a Dask cluster, behind one small interface."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from radier.engines.running.task import Task
from radier.errors import InputError
from radier_solver import parallel
from radier_solver.workspace import Workspace

WORTH_A_CLUSTER = 10.0  # seconds of work
MAX_WORKERS = 1024
STARTING_SECONDS = 4.0
PROCESS_BYTES = 2.5e8


class Pool(Protocol):
    def __len__(self) -> int:
        """How many tasks have been submitted and not yet collected."""

    @property
    def workers(self) -> int:
        """How many tasks can run at once just now."""

    def submit(self, tag: Any, task: Task) -> None: ...

    def wait(self, seconds: float) -> bool:
        """Wait at most so long for a task to finish, and say whether to `collect` now."""

    def collect(self) -> tuple[Any, Any]:
        """Wait for any task, and give its tag and result."""


class InProcess:
    workers = 1

    def __init__(self) -> None:
        self._waiting: deque[tuple[Any, Task]] = deque()
        self._workspace = Workspace()

    def __len__(self) -> int:
        return len(self._waiting)

    def submit(self, tag: Any, task: Task) -> None:
        self._waiting.append((tag, task))

    def wait(self, seconds: float) -> bool:
        return True

    def collect(self) -> tuple[Any, Any]:
        tag, task = self._waiting.popleft()
        with parallel.threads(1):
            return tag, task(self._workspace)


def check_placement(client: Any, workers: int | None) -> None:
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MAX_WORKERS):
        raise InputError(f"must be a whole number from 1 to {MAX_WORKERS}", "workers")
    if workers is not None and client is not None:
        raise InputError("cannot be set for an existing cluster, which has its own", "workers")


def worker_count(seconds: float, memory: float) -> int:
    """How many workers to start: one for a small job, or as many as cores and memory allow."""
    if seconds < WORTH_A_CLUSTER:
        return 1
    from dask.system import CPU_COUNT
    from distributed.system import MEMORY_LIMIT

    fitting = int(0.7 * MEMORY_LIMIT / (memory + PROCESS_BYTES))
    return max(1, min(CPU_COUNT or os.cpu_count() or 1, fitting, int(seconds / 4)))


@contextmanager
def open_pool(client: Any, workers: int) -> Iterator[Pool]:
    """A pool of workers, for the length of the block.

    `client` is a Dask client or a scheduler's address. Without one, `workers` start here.
    """
    if client is None and workers == 1:
        yield InProcess()
        return
    from radier.engines.running.cluster import cluster_pool

    with cluster_pool(client, workers) as pool:
        yield pool
