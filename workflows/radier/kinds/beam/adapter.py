"""The beam kind as the engines see it."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from radier.kinds.beam import review
from radier.kinds.beam.build import mesh_nodes, solver_beam
from radier.kinds.beam.results import READINGS
from radier.kinds.beam.schema import BeamStudy
from radier.kinds.beam.solution import most_intervals, solutions, stations
from radier.kinds.kind import COMBINATION, Estimate, Outcome, Result
from radier_solver.arrays import Floats
from radier_solver.beam.mesh import element_size
from radier_solver.beam.model import Continuum
from radier_solver.workspace import Workspace

_RESIZING = re.compile(
    r"supports|springs|loads|output(\.probes)?|soil(\.model)?|beam(\.thickness|\.EI)?|combinations"
)
# These leave the mesh as it is, and with it the stiffness of a continuum.
_AMOUNTS = re.compile(
    r"loads\.\d+\.(vertical|fz|moment|my|distributed.*|pressure|case|name)|supports\.\d+\.settlement"
    r"|springs\.\d+\.(\w*stiffness|anchored)|(combinations|output|title).*"
)
_TABLES = {
    "cases": (),
    "intervals": ("interval",),
    "supports": ("support",),
    "springs": ("spring",),
    "probes": ("probe",),
    "nodes": ("node",),
}
_SECONDS_PER_CUBE = {"pivoting": 0.0, "dual": 1e-7, "primal": 8e-7, "ritz": 2e-7}


class BeamKind:
    schema: type[Any] = BeamStudy
    mesh_key = "beam.mesh_size"
    field_dimensions: Collection[str] = ("node",)
    tables: Mapping[str, tuple[str, ...]] = _TABLES

    def results(self, study: BeamStudy) -> list[Result]:
        return [reading.result for reading in READINGS.values() if reading.applies(study)]

    def coordinates(self, study: BeamStudy) -> Mapping[str, list[Any]]:
        return {COMBINATION: list(study.combinations)} if study.combinations else {}

    def sizes(self, study: BeamStudy, dimensions: Collection[str]) -> dict[str, int]:
        """The sizes of these dimensions.

        How many contact intervals there are is found by solving, so this is their limit.
        """
        sizes = {
            COMBINATION: len(study.combinations),
            "interval": most_intervals(study),
            "support": len(study.supports),
            "spring": len(study.springs),
            "probe": len(study.output.probes),
            "node": len(stations(study)[0]) if "node" in dimensions else 0,
        }
        return {name: sizes[name] for name in dimensions}

    def resizes(self, study: BeamStudy, key: str, dimensions: Collection[str]) -> bool:
        remeshes = "node" in dimensions and not _AMOUNTS.fullmatch(key)
        return remeshes or bool(_RESIZING.fullmatch(key))

    def phase(self, study: BeamStudy, key: str) -> int:
        return int(bool(_AMOUNTS.fullmatch(key)))

    def estimate(self, study: BeamStudy) -> Estimate:
        beam, count = solver_beam(study), len(mesh_nodes(study))
        dense = isinstance(beam.ground, Continuum)
        ground = dense * (0.01 + 2e-6 * count**2 + 2e-9 * count**3)
        each = 5e-3 + 1e-5 * count + dense * 1e-6 * count**2
        if beam.lifts:
            each = 4 * each + 2 * ground + _SECONDS_PER_CUBE[beam.method] * count**3
        squares = 500 * dense + 2000 * (beam.method != "pivoting")
        seconds = ground, each * max(1, len(study.combinations))
        return Estimate(seconds, 1e4 * count + squares * count**2)

    def solve(self, study: BeamStudy, workspace: Workspace, names: Collection[str]) -> Outcome:
        solved, values = solutions(study, workspace), {}
        for result, read, applies in map(READINGS.__getitem__, names):
            if applies(study):
                combined = result.loaded and study.combinations
                value = _padded([read(each) for each in solved]) if combined else read(solved[0])
                values[result.name] = np.array(value)
        notes = [
            f"combination {name}: {caution}" if name else caution
            for name, solution in zip(study.combinations or [""], solved, strict=True)
            for caution in review.cautions(solution)
        ]
        return Outcome(values, [*review.mesh_warnings(study), *notes])

    def warnings(self, study: BeamStudy) -> list[str]:
        return list(review.input_warnings(study))

    def summary(self, study: BeamStudy) -> list[tuple[str, str]]:
        return list(review.summary(study))

    def mesh_size(self, study: BeamStudy) -> float | None:
        return element_size(solver_beam(study))


KIND = BeamKind()


def _padded(values: list[Any]) -> list[Floats]:
    """The values padded to one size, since combinations differ in their contact intervals."""
    most = max(map(np.size, values))
    return [
        np.append(value, np.full(most - len(value), np.nan)) if np.ndim(value) else value
        for value in values
    ]
