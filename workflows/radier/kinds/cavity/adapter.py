"""The cavity kind as the engines see it."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from radier.kinds.cavity.conditions import COMPONENTS
from radier.kinds.cavity.geometry import geometry_of
from radier.kinds.cavity.ground import Ground, solved_ground
from radier.kinds.cavity.present import review
from radier.kinds.cavity.results import READINGS, Readings
from radier.kinds.cavity.schema import CavityStudy
from radier.kinds.kind import COMBINATION, Estimate, Outcome, Result
from radier_solver.workspace import Workspace

FACTOR, LOADS = range(2)
FLOPS = 3e10
NOTABLE_ERROR = 0.01
NOTABLE_STRAIN = 0.05
_LOADS = re.compile(
    r"soil\.(modulus|initial_stress.*)|(loads|combinations|output|title).*|supports\.\d+\.u[xyz]"
)
_SLIDING = re.compile(r"cavity\.(offset|centre\.[01])")
_RESIZING = re.compile(
    r"output(\.probes)?|supports|combinations|soil(\.domain)?|body|cavity(\.\w+)?"
)
_LABELS = {
    "axis": ["x", "y", "z"],
    "component": list(COMPONENTS),
    "principal": ["major", "middle", "minor"],
}
_TABLES = {
    "cases": (),
    "probes": ("probe",),
    "probe_displacements": ("probe", "axis"),
    "probe_stresses": ("probe", "component"),
    "probe_principal_stresses": ("probe", "principal"),
    "supports": ("support", "axis"),
    "nodes": ("node",),
    "displacements": ("node", "axis"),
    "stresses": ("node", "component"),
    "principal_stresses": ("node", "principal"),
}


class CavityKind:
    tables: Mapping[str, tuple[str, ...]] = _TABLES
    schema: type[Any] = CavityStudy
    mesh_key = "mesh_size"
    field_dimensions: Collection[str] = ("node",)

    def results(self, study: CavityStudy) -> list[Result]:
        return [reading.result for reading in READINGS.values() if reading.applies(study)]

    def coordinates(self, study: CavityStudy) -> Mapping[str, list[Any]]:
        return _LABELS | ({COMBINATION: list(study.combinations)} if study.combinations else {})

    def sizes(self, study: CavityStudy, dimensions: Collection[str]) -> dict[str, int]:
        sizes = {name: len(labels) for name, labels in self.coordinates(study).items()}
        sizes |= {"probe": len(study.output.probes), "support": len(study.supports)}
        if "node" in dimensions:
            sizes["node"] = len(geometry_of(study).surface.nodes)
        return {name: sizes[name] for name in dimensions}

    def resizes(self, study: CavityStudy, key: str, dimensions: Collection[str]) -> bool:
        remeshes = "node" in dimensions and self.phase(study, key) == FACTOR
        return remeshes or bool(_RESIZING.fullmatch(key))

    def phase(self, study: CavityStudy, key: str) -> int:
        slides = not study.body and _SLIDING.fullmatch(key)
        return LOADS if slides or _LOADS.fullmatch(key) else FACTOR

    def estimate(self, study: CavityStudy) -> Estimate:
        geometry = geometry_of(study)
        order, elements = geometry.surface.nodes.size, len(geometry.surface.elements)
        pair = 1.5e-6 if geometry.domain == "half-space" else 1e-6
        factor = elements * (1.5e-3 + pair * order / 3) + 2 / 3 * order**3 / FLOPS
        loads = 2e-9 * order**2 + elements * (6e-5 + 3 * pair * len(study.output.probes))
        return Estimate((factor, max(len(study.combinations), 1) * loads), 8.5 * order**2)

    def solve(self, study: CavityStudy, workspace: Workspace, names: Collection[str]) -> Outcome:
        combinations: list[str | None] = [*study.combinations] or [None]
        solved = [Readings(solved_ground(study, workspace, name)) for name in combinations]
        values = {}
        for result, read, applies in map(READINGS.__getitem__, names):
            if applies(study):
                combined = result.loaded and study.combinations
                value = [read(each) for each in solved] if combined else read(solved[0])
                values[result.name] = np.array(value)
        notes = [
            caution if name is None else f"combination {name}: {caution}"
            for name, readings in zip(combinations, solved, strict=True)
            for caution in _cautions(readings.ground)
        ]
        return Outcome(values, notes)

    def warnings(self, study: CavityStudy) -> list[str]:
        return list(review.input_warnings(study))

    def summary(self, study: CavityStudy) -> list[tuple[str, str]]:
        return list(review.summary(study))

    def mesh_size(self, study: CavityStudy) -> float | None:
        return geometry_of(study).size


KIND = CavityKind()


def _cautions(ground: Ground) -> Iterator[str]:
    if ground.error > NOTABLE_ERROR:
        yield f"the self-checks miss by {ground.error:.1%}; refine the mesh"
    moved = np.ptp(ground.field.node_displacements, axis=0)
    strain = (moved / np.ptp(ground.geometry.surface.nodes, axis=0)).max()
    if strain > NOTABLE_STRAIN:
        yield f"the wall moves by {strain:.0%} of its size, which is too much for small strains"
