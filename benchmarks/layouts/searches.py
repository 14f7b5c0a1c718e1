"""Radier's search on a problem: timed, and its answer checked."""

import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import radier
from benchmarks.layouts.foundations import small_grid
from benchmarks.measuring import WORKERS, timed
from benchmarks.processes import command


class Search(NamedTuple):
    cost: float
    seconds: float
    study: radier.Study
    memory: float | None = None


def search(problem, workers=WORKERS, **settings):
    """In this process. The time includes starting the workers, and writing the folder."""
    _compile()
    study = problem.study(**settings)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "best")
        seconds, best = timed(
            lambda: radier.optimise(study, folder, workers=workers, progress=False)
        )
    return Search(problem.checked(best.study), seconds, best.study)


def search_by_command(problem, folder=None, **settings):
    """As a user runs it. The memory is the sum of the processes' peaks. `folder` is kept."""
    _compile()
    with tempfile.TemporaryDirectory() as scratch:
        path, folder = Path(scratch, "study.toml"), Path(folder or Path(scratch, "best"))
        problem.study(**settings).save(path)
        used = command("optimise", path, "-o", folder, "--workers", WORKERS, "--overwrite")
        best = radier.load(folder / "best.toml")
    return Search(problem.checked(best), used.seconds, best, used.memory)


@cache
def _compile():
    """A small search leaves the compiled code on disk for the workers."""
    radier.optimise(small_grid(1).study(trials=2), workers=1, progress=False)
