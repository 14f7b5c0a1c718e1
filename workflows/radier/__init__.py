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
    from radier import beam, cavity, frame, plane
    from radier.analysis import solve
    from radier.convergence import converge
    from radier.exports.export import export
    from radier.formats.study_file import load
    from radier.kinds.any_study import AnyStudy
    from radier.kinds.beam.schema import BeamStudy
    from radier.kinds.cavity.schema import CavityStudy
    from radier.kinds.foundation.building import Frame
    from radier.kinds.foundation.fields import Rates
    from radier.kinds.foundation.interface import Interface
    from radier.kinds.foundation.layer import Layer
    from radier.kinds.foundation.loads import Load
    from radier.kinds.foundation.movement import GroundMovement, SurfaceLoad, Tunnel
    from radier.kinds.foundation.output import Measurement, Output
    from radier.kinds.foundation.piles import Grid, Piles, Ring, Spring
    from radier.kinds.foundation.raft import Part, Raft, Zone
    from radier.kinds.foundation.schema import Study
    from radier.kinds.foundation.soil import Soil
    from radier.kinds.frame.schema import FrameStudy
    from radier.kinds.plane.schema import PlaneStudy
    from radier.optimise.optimum import Optimum
    from radier.study.limits import Limit
    from radier.study.optimise_settings import Optimise
    from radier.study.sweep_settings import Distribution, Range, Samples, Sweep
    from radier.sweep.uncertainty import statistics

    __version__: str

__all__ = [
    "AnyStudy",
    "BeamStudy",
    "CavityStudy",
    "Distribution",
    "Frame",
    "FrameStudy",
    "Grid",
    "GroundMovement",
    "InputError",
    "Interface",
    "Layer",
    "Limit",
    "Load",
    "Measurement",
    "NoSolutionError",
    "Optimise",
    "Optimum",
    "Output",
    "Part",
    "Piles",
    "PlaneStudy",
    "RadierError",
    "RadierWarning",
    "Raft",
    "Range",
    "Rates",
    "Ring",
    "Samples",
    "Soil",
    "Spring",
    "Study",
    "SurfaceLoad",
    "Sweep",
    "Tunnel",
    "Zone",
    "beam",
    "cavity",
    "converge",
    "export",
    "frame",
    "load",
    "optimise",
    "plane",
    "plot",
    "report",
    "solve",
    "statistics",
    "sweep",
]

_NAMESPACES = ("beam", "cavity", "frame", "plane")
_HOMES = {
    "AnyStudy": "kinds.any_study",
    "BeamStudy": "kinds.beam.schema",
    "CavityStudy": "kinds.cavity.schema",
    "Distribution": "study.sweep_settings",
    "Frame": "kinds.foundation.building",
    "FrameStudy": "kinds.frame.schema",
    "Grid": "kinds.foundation.piles",
    "GroundMovement": "kinds.foundation.movement",
    "Interface": "kinds.foundation.interface",
    "Layer": "kinds.foundation.layer",
    "Limit": "study.limits",
    "Load": "kinds.foundation.loads",
    "Measurement": "kinds.foundation.output",
    "Optimise": "study.optimise_settings",
    "Optimum": "optimise.optimum",
    "Output": "kinds.foundation.output",
    "Part": "kinds.foundation.raft",
    "Piles": "kinds.foundation.piles",
    "PlaneStudy": "kinds.plane.schema",
    "Raft": "kinds.foundation.raft",
    "Range": "study.sweep_settings",
    "Rates": "kinds.foundation.fields",
    "Ring": "kinds.foundation.piles",
    "Samples": "study.sweep_settings",
    "Soil": "kinds.foundation.soil",
    "Spring": "kinds.foundation.piles",
    "Study": "kinds.foundation.schema",
    "SurfaceLoad": "kinds.foundation.movement",
    "Sweep": "study.sweep_settings",
    "Tunnel": "kinds.foundation.movement",
    "Zone": "kinds.foundation.raft",
    "converge": "convergence",
    "export": "exports.export",
    "load": "formats.study_file",
    "solve": "analysis",
    "statistics": "sweep.uncertainty",
}


@cache
def _public(name: str) -> Any:
    if name == "__version__":
        return import_module("radier.version").version()
    if name in _NAMESPACES:
        return import_module(f"radier.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'radier' has no attribute {name!r}")
    return getattr(import_module(f"radier.{_HOMES[name]}"), name)


if not TYPE_CHECKING:  # a type checker that saw it would accept any misspelt name
    __getattr__ = _public


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
