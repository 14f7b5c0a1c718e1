"""The raft's terms of H: B K⁻¹ Bᵀ / D for its bending, and B K⁻¹ Bᵀ / (E t) in its plane."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property, partial
from typing import Self

from radier_solver.arrays import Floats, Sparse, stacked
from radier_solver.foundation.assembly.kinematics import Kinematics
from radier_solver.foundation.assembly.ports import Ports
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.linalg.condensed import CondensedTerm, Readings
from radier_solver.linalg.operator import Block, Unknowns
from radier_solver.linalg.sparse_cholesky import SparseFactor
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.patches import Patches


class RaftTerm(CondensedTerm):
    """A structure on the raft's mesh, whose own coordinates are the foundation's ports."""

    offset = 0.0
    """The depth of the ports below the raft's middle plane."""

    def __init__(
        self, name: str, raft: RaftModel, kinematics: Kinematics, unknowns: Unknowns
    ) -> None:
        self.raft, self.kinematics = raft, kinematics
        read_at = (unknowns.patch_count, kinematics.ports, self.offset)
        self._readings_key = (self.stiffness_key, *read_at)
        keys = {Block.SUPPORTS: self._readings_key} if unknowns.support_count else {}
        super().__init__(name, unknowns, raft.workspace, keys, transfer_key=kinematics)

    @property
    def transfer(self) -> Sparse:
        return self.kinematics.transfer

    @property
    def gather(self) -> Sparse:
        return self.kinematics.gather

    @cached_property
    def readings(self) -> Readings:
        def build() -> Readings:
            at_ports = map(self.port_rows, self.kinematics.ports.parts())
            rows = stacked([self._patch_rows(), *at_ports])
            return Readings(rows, rows.T)

        return self.workspace.cached(f"{self.name} readings", self._readings_key, build)

    @abstractmethod
    def _patch_rows(self) -> Sparse: ...

    @abstractmethod
    def port_rows(self, ports: Ports) -> Sparse:
        """From the deformation to the movement of any ports."""

    def _on_mesh(self, ports: Ports, rows: Callable[[Mesh, Patches], Sparse]) -> Sparse:
        """The heads and the other ports are cached apart, since only the heads move in a search."""
        meshed, name = self.raft.meshed, f"{self.name} at {'heads' if ports.heads else 'columns'}"
        build = partial(rows, meshed.mesh, meshed.patches)
        return self.raft.on_mesh(name, (ports, self.offset), build)


class PlateTerm(RaftTerm):
    """The raft in bending. It is zero for a rigid raft, whose deformation still gives moments."""

    def __init__(self, raft: RaftModel, kinematics: Kinematics, unknowns: Unknowns) -> None:
        self.offset = (raft.raft.thickness or 0.0) / 2 if kinematics.bodies.freedoms > 3 else 0.0
        self.stiffness_key = (raft.plan, raft.plate_key)
        super().__init__("plate", raft, kinematics, unknowns)
        self.scale = raft.raft.compliance
        if raft.touches_ground:
            coupling = {Block.COUPLING: self._readings_key} if self.keys else {}
            self.keys = {Block.PATCHES: self.stiffness_key, **coupling, **self.keys}

    def factorise(self) -> SparseFactor:
        return self.raft.plate.factorised(self.raft.meshed.elimination)

    @property
    def stiffness(self) -> Sparse:
        return self.raft.plate.stiffness

    def stiffness_change(self, varied: Self, v: Floats, u: Floats) -> Floats:
        return self.raft.plate.stiffness_change(varied.raft.plate, v, u)

    def by_node(self, values: Floats) -> Floats:
        return self.raft.plate.by_node(values)

    def _patch_rows(self) -> Sparse:
        raft, count = self.raft, self.unknowns.patch_count
        means, plate, key = raft.meshed.patch_means, raft.plate, (raft.plate_key, count)
        return raft.on_mesh("plate rows", key, lambda: Sparse(means[:count] @ plate.coefficients))

    def port_rows(self, ports: Ports) -> Sparse:
        rows = self._on_mesh(ports, partial(ports.on_plate, offset=self.offset))
        return Sparse(rows @ self.raft.plate.coefficients)


class MembraneTerm(RaftTerm):
    """A flexible raft stretching in its plane. Its base is smooth, so no patch feels it."""

    def __init__(self, raft: RaftModel, kinematics: Kinematics, unknowns: Unknowns) -> None:
        self.stiffness_key = (raft.plan, raft.membrane_key)
        super().__init__("membrane", raft, kinematics, unknowns)
        self.scale = 1 / (raft.raft.modulus * (raft.raft.thickness or math.inf))

    @property
    def stiffness(self) -> Sparse:
        return self.raft.membrane.stiffness

    def _patch_rows(self) -> Sparse:
        return Sparse((self.unknowns.patch_count, len(self.raft.membrane.loose)))

    def port_rows(self, ports: Ports) -> Sparse:
        return Sparse(self._on_mesh(ports, ports.in_plane) * self.raft.membrane.loose)
