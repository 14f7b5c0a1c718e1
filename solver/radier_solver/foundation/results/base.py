"""What a raft on a rough base does in plan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Bools, Floats, Sparse
from radier_solver.contact.bounded import AT_LOWER
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.bodies import ALONG_X, ALONG_Y

ROUNDING = 1e-9  # of the greatest gap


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
    def movements(self) -> Floats:
        """(node, x y), of the underside."""
        (plate, membrane), state = self.assembly.structures[:2], self.state
        assert self.assembly.plate
        rigid = self.rigid_rows @ self.assembly.kinematics.movements(state.movement)
        moved = (rigid + membrane.scale * state.deformations["membrane"]).reshape(-1, 2)
        slopes = plate.scale * state.deformations["plate"].reshape(-1, 3)[: len(moved), 1:]
        return np.asarray(moved - self.assembly.plate.offset * slopes)

    @cached_property
    def membrane_forces(self) -> Floats:
        """(node, xx yy xy): the forces in the raft's plane, positive in tension."""
        raft = self.assembly.raft
        assert raft
        by_triangle = (raft.membrane.forces @ self.state.deformations["membrane"]).reshape(-1, 3)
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
        return (slips > ROUNDING * slips.max()) & (self.state.active[: len(slips)] != AT_LOWER)
