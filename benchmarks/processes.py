"""Measuring work in a process of its own, which inherits no caches and no peak of memory."""

import multiprocessing
import os
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

import psutil

from radier.kinds.saving import as_toml

POLL_SECONDS = 0.02
POLLS_PER_SEARCH = 25  # looking for children is slow enough to disturb a timing


class Usage(NamedTuple):
    seconds: float
    memory: float
    answer: object


def isolated(job, *arguments):
    """Run a job that returns a `Timing`. The memory leaves out any workers that it starts."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, job, arguments).result()


def python(*words, **environment):
    """A whole process. The memory includes its workers, and the answer is what it printed."""
    start, peaks, finished = time.perf_counter(), {}, threading.Event()
    with subprocess.Popen(
        [sys.executable, *map(str, words)],
        env=os.environ | {"PYTHONUTF8": "1"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ) as process:
        watcher = threading.Thread(target=_watch, args=(process.pid, peaks, finished), daemon=True)
        watcher.start()
        printed, _ = process.communicate()
    seconds = time.perf_counter() - start
    finished.set()
    watcher.join()
    if process.returncode:
        raise RuntimeError(f"exit status {process.returncode}: {printed[-500:]}")
    return Usage(seconds, sum(peaks.values()), printed)


def command(*words, **environment):
    return python("-m", "radier", *words, **environment)


def saved(run, study):
    path = run.scratch / "study.toml"
    path.write_text(as_toml(study), "utf-8")
    return path


def _with_peak(job, arguments):
    seconds, answer = job(*arguments)
    return Usage(seconds, _peak(psutil.Process()), answer)


def _watch(pid, peaks, finished):
    for poll in count():
        with suppress(psutil.Error):
            if poll % POLLS_PER_SEARCH == 0:
                for process in (root := psutil.Process(pid), *root.children(recursive=True)):
                    peaks.setdefault(process, 0)
        for process in peaks:
            with suppress(psutil.Error):
                peaks[process] = max(peaks[process], _peak(process))
        if finished.wait(POLL_SECONDS):
            return


def _peak(process):
    """Resident bytes. On Linux `getrusage` will not do: a child starts with its parent's peak."""
    with suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text()):
            return 1024 * int(found[1])
    if sys.platform == "darwin" and process.pid == os.getpid():
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    usage = process.memory_info()
    return getattr(usage, "peak_wset", usage.rss)
