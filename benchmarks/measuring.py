"""Timing work in this process, and checking its answers."""

import sys
import time
import warnings
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np

import radier
from benchmarks.table import MissingPeerError

WORKERS = 2
STUDY_CACHES = ("radier.kinds.", "radier_solver.ground.axial")
EVERY_CACHE = (
    *STUDY_CACHES,
    "radier_solver.ground.spectral.point_loads",
    "radier_solver.ground.spectral.recursion",
    "radier_solver.ground.beds",
)

warnings.simplefilter("ignore", radier.RadierWarning)  # advice on designs, which are only examples


@dataclass(frozen=True)
class Run:
    quick: bool
    output: Path
    scratch: Path

    def sized(self, full, quick):
        return quick if self.quick else full


class Timing(NamedTuple):
    seconds: float
    answer: object


class WrongAnswerError(Exception):
    """The time that it took then means nothing."""


def require(condition, problem):
    if not condition:
        raise WrongAnswerError(problem)


def check_same(what, found, expected, tolerance):
    found, expected = np.asarray(found), np.asarray(expected)
    error = np.abs(found / expected - 1).max()
    require(error <= tolerance, f"{what}: the answers differ by {100 * error:.2g} %")


def timed(work, repeats=1, prepare=lambda: None):
    """The best of `repeats`. `prepare` runs before each, outside the time."""
    times = []
    for _ in range(repeats):
        prepare()
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return Timing(min(times), answer)


def timed_solve(run, study, emptied=EVERY_CACHE):
    """From scratch, but for compiled code and for the caches of modules not in `emptied`."""
    radier.solve(study)
    return timed(lambda: radier.solve(study), run.sized(7, 1), lambda: empty_caches(emptied))


def peer(name):
    try:
        return import_module(f"benchmarks.peers.{name}")
    except ImportError as error:
        raise MissingPeerError(f"needs {error.name or error}, from the `bench` extra") from None


def baseline(run):
    """The 3D model of case B, timed beside what it is compared with."""
    timing = timed(peer("continuum").solve, run.sized(3, 1))
    # The same model, refined until it converges.
    check_same("the 3D model", timing.answer, [25.77e-3, 23.15e-3, 0.689], 0.02)
    return timing


def empty_caches(prefixes=EVERY_CACHE):
    """They are searched for, so that one added to the product cannot flatter it unnoticed."""
    for name in [name for name in sys.modules if name.startswith(prefixes)]:
        for member in vars(sys.modules[name]).values():
            if hasattr(member, "cache_clear") and member.__module__ == name:
                member.cache_clear()
