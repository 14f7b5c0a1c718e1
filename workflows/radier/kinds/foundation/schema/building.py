"""The [frame] section: a building that stands on the foundation."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Annotated

import numpy as np

from radier.errors import InputError
from radier.kinds.frame.parts import MOVEMENTS
from radier.kinds.frame.schema import Structure
from radier.study.key_types import Vector, about
from radier.study.values import Number, Point, Several
from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.bodies import FROM_AXES
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    from radier.kinds.frame.build import FrameModel
    from radier_solver.frame.condensed import Condensed
    from radier_solver.frame.response import Response

MAX_COLUMNS = 400
LEVEL = 1e-4  # m
STATIONS = np.linspace(0, 1, 11)
_Footprint = Annotated[Point, Several(Number("m", 1e-3, 1e4), 2, 2)]

_recent = Workspace()


class Frame(Structure):
    """A building whose supports stand on the raft, joined to it in the directions they fix."""

    column_size: Vector[_Footprint | None] = about(
        "The footprint in x and y of each support on the raft, in m. If left out, it is that of a "
        "column with no size.",
        default=None,
    )

    def _check(self) -> None:
        super()._check()
        if not 0 < len(self.supports) <= MAX_COLUMNS:
            problem = f"needs from 1 to {MAX_COLUMNS} nodes that stand on the raft"
            raise InputError(problem, "supports")
        level = self.nodes[self.supports[0].node][2]
        for index, support in enumerate(self.supports):
            if support.springs:
                problem = "do not apply, since the foundation is the spring; use fix"
                raise InputError(problem, f"supports.{index}.springs")
            if abs(self.nodes[support.node][2] - level) > LEVEL:
                problem = f"must be at z = {level:g} like the first, as all stand on the raft"
                raise InputError(problem, f"supports.{index}.node")
        for index, load in enumerate(self.loads):
            for key in load._given("settlement", *MOVEMENTS):
                problem = "does not apply, since the foundation moves the supports"
                raise InputError(problem, f"loads.{index}.{key}")


def bases_of(frame: Frame) -> list[Point]:
    return [frame.nodes[support.node][:2] for support in frame.supports]


def superstructure_of(frame: Frame) -> "Superstructure":
    """The frame solved on fixed bases, cached so that the cases of a sweep share it."""
    return _recent.cached("frame", id(frame), lambda: Superstructure(frame), keep=4)


@dataclass(frozen=True, eq=False)
class Superstructure:
    """A frame on fixed bases, and what their movement does to it."""

    frame: Frame

    @cached_property
    def model(self) -> "FrameModel":
        from radier.kinds.frame.build import FrameModel  # most foundations carry no frame

        return FrameModel(self.frame)

    @cached_property
    def condensed(self) -> "Condensed":
        from radier_solver.frame.condensed import Condensed

        return Condensed(self.model.frame, self.model.supported)

    @cached_property
    def stiffness(self) -> bytes:
        """The frame's stiffness at its bases, in the foundation's axes, as hashable bytes."""
        blocks = self.condensed.stiffness.reshape(len(self.frame.supports), 6, -1, 6)
        return np.asarray(np.einsum("ij,ajbk->aibk", FROM_AXES, blocks) @ FROM_AXES.T).tobytes()

    @cached_property
    def cases(self) -> dict[str, "Response"]:
        from radier_solver.frame.equilibrium import solve

        with self.model.named_errors():
            solved = solve(list(self.model.cases.values()), Workspace())
        return dict(zip(self.model.cases, solved, strict=True))

    def on_bases(self, response: "Response") -> Floats:
        """The frame's loads on the raft, by column and by component in the foundation's order."""
        return np.asarray(-response.reactions[self.model.supported] @ FROM_AXES.T)

    def fixed_loads(self) -> Iterator[tuple[str, Floats]]:
        """Each load case with its loads on the raft, when the bases are fixed.

        Rounding error is dropped, since each component costs the solver a load.
        """
        for case, response in self.cases.items():
            loads = self.on_bases(response)
            yield case, np.where(np.abs(loads) > 1e-12 * np.abs(loads).max(), loads, 0.0)

    @cached_property
    def pushes_sideways(self) -> bool:
        """Whether any case has a resultant in plan; the thrust of a portal has none."""
        x, y = (np.array(bases_of(self.frame)) - bases_of(self.frame)[0]).T
        for _, loads in self.fixed_loads():
            fx, fy, mz = loads[:, 3:].T
            twist = (mz + x * fy - y * fx).sum() / self.model.frame.size
            if np.abs([fx.sum(), fy.sum(), twist]).max() > 1e-7 * np.abs(loads).sum():
                return True
        return False

    def fixed(self, factors: dict[str, float] | None) -> "Response":
        """The response on fixed bases to a combination. With no factors, every case acts once."""
        from radier_solver.frame.loading import Loading
        from radier_solver.frame.response import Response

        weights = [factors.get(case, 0.0) if factors else 1.0 for case in self.cases]
        cases = list(self.cases.values())
        return Response(
            Loading.combined([case.loading for case in cases], weights),
            np.tensordot(weights, [case.movements for case in cases], 1),
            np.tensordot(weights, [case.basic_forces for case in cases], 1),
        )
