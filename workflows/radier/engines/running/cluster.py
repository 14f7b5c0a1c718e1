"""Tasks on dask.distributed. Workers need Radier installed, and no shared disk."""

import logging
import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import dask.config
from distributed import Client, KilledWorker, LocalCluster, as_completed

from radier.engines.running.task import Task, WorkerDied
from radier.errors import InputError, RadierError
from radier.signals import children_ignore_ctrl_c, exit_on_termination, uninterrupted
from radier.version import version
from radier_solver import parallel
from radier_solver.workspace import Workspace

CONNECT_SECONDS = 15
POLL_SECONDS = 0.005
COUNT_KEEPS_SECONDS = 0.5  # between asking the scheduler how many workers it has
_LOCAL_SETTINGS = {
    # Once is chance and twice is the task; Dask's default waits for four deaths.
    "distributed.scheduler.allowed-failures": 1,
    # The profiler samples every worker a hundred times a second, for a dashboard nobody opens.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    # At their defaults, these take a tenth of a core between them.
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "5s",
    # With this set, glibc hands every large array back to the system, only to take it again.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}
_workspaces: dict[int, Workspace] = {}  # on a worker, by thread


class OnCluster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self._tags: dict[Any, Any] = {}
        self._finished = as_completed(loop=client.loop)
        self._workers, self._recount_at = 1, -math.inf

    def __len__(self) -> int:
        return len(self._tags)

    @property
    def workers(self) -> int:
        if time.monotonic() > self._recount_at:
            with suppress(Exception):  # if the cluster is lost, `collect` says so
                self._workers = max(1, sum(self._client.nthreads().values()))
            self._recount_at = time.monotonic() + COUNT_KEEPS_SECONDS
        return self._workers

    def submit(self, tag: Any, task: Task) -> None:
        future = self._client.submit(run_task, task, version(), pure=False)
        self._tags[future] = tag
        self._finished.add(future)

    def wait(self, seconds: float) -> bool:
        end = time.monotonic() + seconds
        while not self._finished.has_ready():
            if time.monotonic() > end:
                return False
            time.sleep(POLL_SECONDS)
        return True

    def collect(self) -> tuple[Any, Any]:
        future = next(self._finished)
        tag = self._tags.pop(future)
        try:
            return tag, future.result()
        except KilledWorker:
            return tag, WorkerDied()
        except Exception as error:
            if future.status == "error":
                raise
            raise RadierError(f"the cluster was lost ({error}); run again to resume") from None

    def close(self) -> None:
        """Leave a cluster that carries on as it was found."""
        with suppress(Exception):
            if self._client.status == "running":
                self._client.cancel(list(self._tags))
                self._client.run(release_workspaces, on_error="ignore")


def run_task(task: Task, driver_version: str) -> Any:
    if driver_version != (own := version()):
        problem = f"its workers have Radier {own}, not {driver_version}; install the same"
        raise InputError(problem, "cluster")
    with parallel.threads(1):
        return task(_workspaces.setdefault(threading.get_ident(), Workspace()))


def release_workspaces() -> None:
    _workspaces.clear()


@contextmanager
def cluster_pool(client: Any, workers: int) -> Iterator[OnCluster]:
    with ExitStack() as stack:
        if client is None:
            yield OnCluster(stack.enter_context(_local_client(workers)))
            return
        if isinstance(client, str):
            client = stack.enter_context(_connect(client))
        pool = OnCluster(client)
        stack.callback(pool.close)
        yield pool


def _connect(address: str) -> Any:
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}", "scheduler") from None


@contextmanager
def _local_client(workers: int) -> Iterator[Any]:
    with exit_on_termination(), dask.config.set(_LOCAL_SETTINGS), ExitStack() as stack:
        stack.enter_context(_script_hidden())
        with uninterrupted(), children_ignore_ctrl_c():  # half a cluster cannot be closed quietly
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                worker_dashboard_address=None,
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
            client = stack.enter_context(Client(cluster, set_as_default=False))
        yield client


@contextmanager
def _script_hidden() -> Iterator[None]:
    """Hide the main script from the workers that are started in this block.

    A new worker reruns the main script unless it cannot find it. Ours have no use for it, so hiding
    it spares users the `if __name__ == "__main__"` guard.
    """
    script = vars(sys.modules["__main__"])
    hidden = {name: script.pop(name) for name in script.keys() & {"__file__", "__spec__"}}
    script["__spec__"] = None
    try:
        yield
    finally:
        script.update(hidden)
