"""The frame kind as the engines see it."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from radier.kinds.frame import review
from radier.kinds.frame.build import FrameModel
from radier.kinds.frame.results import READINGS, Solution
from radier.kinds.frame.schema import FrameStudy
from radier.kinds.kind import COMBINATION, Estimate, Outcome, Result
from radier.kinds.load_cases import unused_case_warnings
from radier_solver.arrays import Floats
from radier_solver.frame.equilibrium import solve
from radier_solver.workspace import Workspace

_RELABELLING = re.compile(
    r"nodes|combinations|output(\.stations)?|supports(\.\d+(\.node)?)?"
    r"|members(\.\d+(\.name|\.nodes.*)?)?"
)
_TABLES = {
    "cases": (),
    "nodes": ("node",),
    "supports": ("support",),
    "members": ("member",),
    "ends": ("member", "end"),
    "stations": ("member", "station"),
}


class FrameKind:
    tables: Mapping[str, tuple[str, ...]] = _TABLES
    schema: type[Any] = FrameStudy
    mesh_key = ""
    field_dimensions: Collection[str] = ("station",)

    def results(self, study: FrameStudy) -> list[Result]:
        return [result for result, _ in READINGS.values()]

    def coordinates(self, study: FrameStudy) -> Mapping[str, list[Any]]:
        return ({COMBINATION: list(study.combinations)} if study.combinations else {}) | {
            "node": list(study.nodes),
            "support": [support.node for support in study.supports],
            "member": [member.label for member in study.members],
            "end": ["start", "end"],
            "station": _stations(study).round(12).tolist(),
        }

    def sizes(self, study: FrameStudy, dimensions: Collection[str]) -> dict[str, int]:
        labels = self.coordinates(study)
        return {name: len(labels[name]) for name in dimensions}

    def resizes(self, study: FrameStudy, key: str, dimensions: Collection[str]) -> bool:
        return bool(_RELABELLING.fullmatch(key))

    def phase(self, study: FrameStudy, key: str) -> int:
        return int(key.startswith(("loads", "combinations", "output")))

    def estimate(self, study: FrameStudy) -> Estimate:
        members, combinations = len(study.members), max(len(study.combinations), 1)
        seconds = 2e-3 + 4e-5 * members, (4e-3 + 3e-5 * members) * combinations
        return Estimate(
            seconds, members * (4e4 + combinations * (3e3 + 150 * study.output.stations))
        )

    def solve(self, study: FrameStudy, workspace: Workspace, names: Collection[str]) -> Outcome:
        model = FrameModel(study)
        with model.named_errors():
            responses = solve(model.combined(study.combinations), workspace)
        solved = [Solution(model, response, _stations(study)) for response in responses]
        values = {}
        for result, read in map(READINGS.__getitem__, names):
            combined = result.loaded and study.combinations
            value = [read(each) for each in solved] if combined else read(solved[0])
            values[result.name] = np.array(value) + 0.0
        notes = [
            f"combination {name}: {caution}" if name else caution
            for name, response in zip(study.combinations or [""], responses, strict=True)
            for caution in review.cautions(model, response)
        ]
        return Outcome(values, notes)

    def warnings(self, study: FrameStudy) -> list[str]:
        unused = unused_case_warnings(study.combinations, study.loads)
        return [*unused, *review.unjoined_nodes(FrameModel(study))]

    def summary(self, study: FrameStudy) -> list[tuple[str, str]]:
        model = FrameModel(study)
        with model.named_errors():
            return list(review.summary(model, study.combinations))

    def mesh_size(self, study: FrameStudy) -> None:
        return None


KIND = FrameKind()


def _stations(study: FrameStudy) -> Floats:
    return np.linspace(0, 1, study.output.stations)
