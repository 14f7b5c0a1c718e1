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

from radier.engines.optimise import optimise
from radier.engines.sweep import sweep
from radier.errors import InputError, NoSolutionError, RadierError, RadierWarning
from radier.present.pages import plot, report

if TYPE_CHECKING:
    from radier import beam, cavity, frame, plane
    from radier.engines.converge import converge
    from radier.engines.exporting import export
    from radier.engines.gradient import gradient
    from radier.engines.optimise.optimum import Optimum
    from radier.engines.solve import solve
    from radier.engines.sweep.uncertainty import statistics
    from radier.io.formats.study_file import load
    from radier.kinds.any_study import AnyStudy
    from radier.kinds.beam.schema import BeamStudy
    from radier.kinds.cavity.schema import CavityStudy
    from radier.kinds.foundation.common.layer import Layer
    from radier.kinds.foundation.schema.building import Frame
    from radier.kinds.foundation.schema.design import Design, PileFactors
    from radier.kinds.foundation.schema.excavation import Excavation
    from radier.kinds.foundation.schema.fields import Rates
    from radier.kinds.foundation.schema.interface import Interface
    from radier.kinds.foundation.schema.loads import Load
    from radier.kinds.foundation.schema.methods import Methods
    from radier.kinds.foundation.schema.movement import GroundMovement, SurfaceLoad, Tunnel
    from radier.kinds.foundation.schema.output import Measurement, Output
    from radier.kinds.foundation.schema.piles import Grid, Piles, Ring, Spring
    from radier.kinds.foundation.schema.raft import Part, Raft, Zone
    from radier.kinds.foundation.schema.soil import Soil
    from radier.kinds.foundation.schema.time import Time
    from radier.kinds.foundation.schema.walls import Wall
    from radier.kinds.foundation.study import Study
    from radier.kinds.frame.schema import FrameStudy
    from radier.kinds.plane.schema import PlaneStudy
    from radier.study.limits import Limit
    from radier.study.optimise_settings import Optimise, OptimiseGroup
    from radier.study.sweep_settings import Distribution, Range, Samples, Sweep

    __version__: str

__all__ = [
    "AnyStudy",
    "BeamStudy",
    "CavityStudy",
    "Design",
    "Distribution",
    "Excavation",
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
    "Methods",
    "NoSolutionError",
    "Optimise",
    "OptimiseGroup",
    "Optimum",
    "Output",
    "Part",
    "PileFactors",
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
    "Time",
    "Tunnel",
    "Wall",
    "Zone",
    "beam",
    "cavity",
    "converge",
    "export",
    "frame",
    "gradient",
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
    "Design": "kinds.foundation.schema.design",
    "Distribution": "study.sweep_settings",
    "Frame": "kinds.foundation.schema.building",
    "FrameStudy": "kinds.frame.schema",
    "Grid": "kinds.foundation.schema.piles",
    "Excavation": "kinds.foundation.schema.excavation",
    "GroundMovement": "kinds.foundation.schema.movement",
    "Interface": "kinds.foundation.schema.interface",
    "Layer": "kinds.foundation.common.layer",
    "Limit": "study.limits",
    "Load": "kinds.foundation.schema.loads",
    "Measurement": "kinds.foundation.schema.output",
    "Optimise": "study.optimise_settings",
    "OptimiseGroup": "study.optimise_settings",
    "Optimum": "engines.optimise.optimum",
    "Output": "kinds.foundation.schema.output",
    "Part": "kinds.foundation.schema.raft",
    "PileFactors": "kinds.foundation.schema.design",
    "Piles": "kinds.foundation.schema.piles",
    "PlaneStudy": "kinds.plane.schema",
    "Raft": "kinds.foundation.schema.raft",
    "Range": "study.sweep_settings",
    "Methods": "kinds.foundation.schema.methods",
    "Rates": "kinds.foundation.schema.fields",
    "Ring": "kinds.foundation.schema.piles",
    "Samples": "study.sweep_settings",
    "Soil": "kinds.foundation.schema.soil",
    "Spring": "kinds.foundation.schema.piles",
    "Study": "kinds.foundation.study",
    "SurfaceLoad": "kinds.foundation.schema.movement",
    "Sweep": "study.sweep_settings",
    "Time": "kinds.foundation.schema.time",
    "Tunnel": "kinds.foundation.schema.movement",
    "Wall": "kinds.foundation.schema.walls",
    "Zone": "kinds.foundation.schema.raft",
    "converge": "engines.converge",
    "export": "engines.exporting",
    "gradient": "engines.gradient",
    "load": "io.formats.study_file",
    "solve": "engines.solve",
    "statistics": "engines.sweep.uncertainty",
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
