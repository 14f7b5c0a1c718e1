"""What a raft on a rough base does in plan."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Bools, Floats, Sparse, diagonal
from radier_solver.contact.bounded import AT_LOWER
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.bodies import ALONG_X, ALONG_Y
from radier_solver.foundation.assembly.terms.walls import WalledTerm

ROUNDING = 1e-9  # of the greatest gap


class Stretching(NamedTuple):
    """The term that stretches the raft. `rows` take its deformation to that of a membrane of unit
    stiffness, and `scale` takes that to metres."""

    term: str
    rows: Sparse
    scale: float


@dataclass(frozen=True, eq=False)
class BaseResponse:
    """Arrays are by node. Each quantity is worked out when first asked for."""

    assembly: Assembly
    state: State

    @cached_property
    def rigid_rows(self) -> Sparse:
        """(x then y of each node in turn, movement of a body)."""
        raft, bodies = self.assembly.raft, self.assembly.kinematics.bodies
        assert raft
        nodes = raft.meshed.mesh.nodes
        along = np.tile([ALONG_X, ALONG_Y], len(nodes))
        key = bodies.centres.tobytes()
        return raft.on_mesh("rigid in plan", key, lambda: bodies.work(nodes.repeat(2, 0), along))

    @cached_property
    def stretching(self) -> Stretching:
        if isinstance(plate := self.assembly.plate, WalledTerm):
            scale = plate.in_plane.scale
            return Stretching(plate.name, Sparse(plate.scale / scale * plate.stretch), scale)
        membrane = self.assembly.structures[1]
        size = len(self.state.deformations[membrane.name])
        return Stretching(membrane.name, diagonal(np.ones(size)), membrane.scale)

    @cached_property
    def _stretch(self) -> Floats:
        return np.asarray(self.stretching.rows @ self.state.deformations[self.stretching.term])

    @cached_property
    def movements(self) -> Floats:
        """(node, x y), of the underside."""
        plate, state = self.assembly.plate, self.state
        assert plate
        rigid = self.rigid_rows @ self.assembly.kinematics.movements(state.movement)
        moved = (rigid + self.stretching.scale * self._stretch).reshape(-1, 2)
        slopes = plate.scale * state.deformations["plate"][: 3 * len(moved)].reshape(-1, 3)[:, 1:]
        return np.asarray(moved - plate.offset * slopes)

    @cached_property
    def membrane_forces(self) -> Floats:
        """(node, xx yy xy): the forces in the raft's plane, positive in tension."""
        raft = self.assembly.raft
        assert raft
        by_triangle = (raft.membrane.forces @ self._stretch).reshape(-1, 3)
        return np.asarray(raft.meshed.recovery.values @ by_triangle.repeat(3, axis=0))

    @cached_property
    def slips(self) -> Floats:
        """(node, x y): how far the raft has slid over the ground where it is in contact."""
        contact = self.assembly.contact
        assert contact
        by_patch = (self._sliding * contact.patches.areas)[:, None] * self._patch_slips
        return contact.at_nodes(by_patch) / contact.meshed.patches.areas[:, None]

    @property
    def sliding_fraction(self) -> float:
        """The share of the area in contact that has slid."""
        assert self.assembly.contact
        areas = self.assembly.contact.patches.areas
        touching = areas[self.state.active[: len(areas)] != AT_LOWER].sum()
        return float(areas[self._sliding].sum() / touching) if touching else 0.0

    @property
    def _patch_slips(self) -> Floats:
        return -self.state.gaps[: self.assembly.unknowns.patch_count].reshape(3, -1)[1:].T

    @cached_property
    def _sliding(self) -> Bools:
        slips = np.hypot(*self._patch_slips.T)
        touching = self.state.active[: len(slips)] != AT_LOWER
        return np.asarray((slips > ROUNDING * slips.max()) & touching)
