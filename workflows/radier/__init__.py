"""Parametric studies and layout optimisation of piled rafts.

    study = radier.load("raft.toml")
    result = radier.solve(study)
    grid = radier.sweep(study, {"piles.length": [10, 20]})
    best = radier.optimise(study)
    radier.report(best, "report.html")

Only the names listed here are public. Most are imported on first use, so that this import is quick.
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from radier.errors import InputError, NoSolutionError, RadierError, RadierWarning
from radier.optimise import optimise
from radier.report import plot, report
from radier.sweep import sweep

if TYPE_CHECKING:
    from radier.analysis import solve
    from radier.convergence import converge
    from radier.exports.export import export
    from radier.formats.study_file import load
    from radier.kinds.foundation.layer import Layer
    from radier.kinds.foundation.loads import Load
    from radier.kinds.foundation.piles import Piles
    from radier.kinds.foundation.raft import Raft
    from radier.kinds.foundation.schema import Study
    from radier.kinds.foundation.soil import Soil
    from radier.optimise.optimum import Optimum
    from radier.sweep.uncertainty import statistics

    __version__: str

__all__ = [
    "InputError",
    "Layer",
    "Load",
    "NoSolutionError",
    "Optimum",
    "Piles",
    "RadierError",
    "RadierWarning",
    "Raft",
    "Soil",
    "Study",
    "converge",
    "export",
    "load",
    "optimise",
    "plot",
    "report",
    "solve",
    "statistics",
    "sweep",
]

_HOMES = {
    "Layer": "kinds.foundation.layer",
    "Load": "kinds.foundation.loads",
    "Optimum": "optimise.optimum",
    "Piles": "kinds.foundation.piles",
    "Raft": "kinds.foundation.raft",
    "Soil": "kinds.foundation.soil",
    "Study": "kinds.foundation.schema",
    "converge": "convergence",
    "export": "exports.export",
    "load": "formats.study_file",
    "solve": "analysis",
    "statistics": "sweep.uncertainty",
}


@cache
def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("radier.version").version()
    if name not in _HOMES:
        raise AttributeError(f"module 'radier' has no attribute {name!r}")
    return getattr(import_module(f"radier.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
