"""The plane kind as the engines see it."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from radier.kinds.kind import COMBINATION, Estimate, Outcome, Result
from radier.kinds.load_cases import unused_case_warnings
from radier.kinds.plane import review
from radier.kinds.plane.build import PlaneModel
from radier.kinds.plane.parts import FORCES, SHIFTS, SPREAD, WEIGHTS
from radier.kinds.plane.results import READINGS, Solution, cells_of
from radier.kinds.plane.schema import PlaneStudy
from radier_solver.workspace import Workspace

MESH, FACTOR, LOADS = range(3)
_AMOUNTS = "|".join((*FORCES, *SPREAD, *WEIGHTS, *SHIFTS, "case", "name", "region"))
_LOADS = re.compile(rf"loads\.\d+\.({_AMOUNTS})(\.\d)?|(combinations|output|title).*")
_MATERIALS = re.compile(r"plane|regions\.\d+\.(modulus|poisson|thickness)")
_RESIZING = re.compile(r"output(\.probes)?|supports|combinations")
_FIELDS = ("node", "element", "element_node")
_TABLES = {
    "cases": (),
    "probes": ("probe",),
    "supports": ("support",),
    "nodes": ("node",),
    "elements": ("element",),
    "element_nodes": ("element", "element_node"),
}


class PlaneKind:
    tables: Mapping[str, tuple[str, ...]] = _TABLES
    schema: type[Any] = PlaneStudy
    mesh_key = "mesh_size"
    field_dimensions: Collection[str] = _FIELDS

    def results(self, study: PlaneStudy) -> list[Result]:
        every = (result for result, _ in READINGS.values())
        return [
            result for result in every if study.output.probes or "probe" not in result.dimensions
        ]

    def coordinates(self, study: PlaneStudy) -> Mapping[str, list[Any]]:
        labels: dict[str, list[Any]] = (
            {COMBINATION: list(study.combinations)} if study.combinations else {}
        )
        if any(support.name for support in study.supports):
            labels["support"] = study.support_labels
        return labels

    def sizes(self, study: PlaneStudy, dimensions: Collection[str]) -> dict[str, int]:
        sizes = {COMBINATION: len(study.combinations)}
        sizes |= {"probe": len(study.output.probes), "support": len(study.supports)}
        if not set(dimensions).isdisjoint(_FIELDS):
            study._check()  # a draft may not be fit to mesh
            body = PlaneModel(study).body.parted[0]
            sizes |= zip(_FIELDS, (len(body.nodes), *cells_of(body).shape), strict=True)
        return {name: sizes[name] for name in dimensions}

    def resizes(self, study: PlaneStudy, key: str, dimensions: Collection[str]) -> bool:
        remeshes = not set(dimensions).isdisjoint(_FIELDS) and self.phase(study, key) == MESH
        return remeshes or bool(_RESIZING.fullmatch(key))

    def phase(self, study: PlaneStudy, key: str) -> int:
        return LOADS if _LOADS.fullmatch(key) else FACTOR if _MATERIALS.fullmatch(key) else MESH

    def estimate(self, study: PlaneStudy) -> Estimate:
        nodes, combinations = len(PlaneModel(study).body.nodes), max(len(study.combinations), 1)
        seconds = (
            0.03 + 5e-6 * nodes,
            0.01 + 4e-6 * nodes**1.25,
            (5e-3 + 4e-6 * nodes) * combinations,
        )
        return Estimate(seconds, nodes * (1.3e4 + 700 * combinations))

    def solve(self, study: PlaneStudy, workspace: Workspace, names: Collection[str]) -> Outcome:
        model = PlaneModel(study)
        held, responses = model.solved(workspace)
        solved = [Solution(model, held, response) for response in responses]
        values = {}
        for result, read in map(READINGS.__getitem__, names):
            combined = result.loaded and study.combinations
            values[result.name] = (
                np.array([read(s) for s in solved] if combined else read(solved[0])) + 0
            )
        every = zip(study.combinations or [""], model.combined, responses, strict=True)
        notes = [
            f"combination {name}: {caution}" if name else caution
            for name, loading, response in every
            for caution in review.cautions(model, loading, response)
        ]
        return Outcome(values, notes)

    def warnings(self, study: PlaneStudy) -> list[str]:
        unused = unused_case_warnings(study.combinations, study.loads)
        return [*unused, *review.input_warnings(PlaneModel(study))]

    def summary(self, study: PlaneStudy) -> list[tuple[str, str]]:
        return list(review.summary(PlaneModel(study)))

    def mesh_size(self, study: PlaneStudy) -> float | None:
        plan = PlaneModel(study).meshed.plan
        return plan.size if plan else None


KIND = PlaneKind()
