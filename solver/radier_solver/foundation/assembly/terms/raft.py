"""The raft's terms of H: B K⁻¹ Bᵀ / D for its bending, and B K⁻¹ Bᵀ / (E t) in its plane."""

import math
from abc import abstractmethod
from collections.abc import Callable, Hashable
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
        self,
        name: str,
        raft: RaftModel,
        kinematics: Kinematics,
        unknowns: Unknowns,
        on_patches: bool,
    ) -> None:
        self.raft, self.kinematics = raft, kinematics
        contact = kinematics.contact
        lever = self.offset * bool(contact and contact.components > 1)
        self._patches_key = (self.stiffness_key, contact and contact.key, lever)
        self.readings_key = (self._patches_key, kinematics.ports, self.offset)
        keys: dict[Block, Hashable] = {Block.PATCHES: self._patches_key} if on_patches else {}
        if unknowns.support_count:
            blocks = (Block.COUPLING, Block.SUPPORTS)[not on_patches :]
            keys |= dict.fromkeys(blocks, self.readings_key)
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
            name = f"{self.name} patch rows"
            rows = stacked(
                [self.workspace.cached(name, self._patches_key, self._patch_rows), *at_ports]
            )
            return Readings(rows, rows.T)

        return self.workspace.cached(f"{self.name} readings", self.readings_key, build)

    @abstractmethod
    def _patch_rows(self) -> Sparse: ...

    @abstractmethod
    def port_rows(self, ports: Ports) -> Sparse:
        """From the deformation to the movement of any ports."""

    def _on_mesh(self, ports: Ports, rows: Callable[[Mesh, Patches], Sparse]) -> Sparse:
        """The heads and the other ports are cached apart, since only the heads move in a search."""
        meshed, name = (
            self.raft.meshed,
            f"{self.name} at {'heads' if ports.heads else 'columns'}{' as a whole' * ports.whole}",
        )
        build = partial(rows, meshed.mesh, meshed.patches)
        return self.raft.on_mesh(name, (ports, self.offset), build)


class PlateTerm(RaftTerm):
    """The raft in bending. It is zero for a rigid raft, whose deformation still gives moments."""

    def __init__(self, raft: RaftModel, kinematics: Kinematics, unknowns: Unknowns) -> None:
        if kinematics.bodies.freedoms > 3:
            rough = raft.raft.base_components > 1  # its shear acts under the zones too
            self.offset = (raft.raft.mean_thickness if rough else raft.raft.thickness or 0.0) / 2
        self.stiffness_key = (raft.plan, raft.plate_key)
        super().__init__("plate", raft, kinematics, unknowns, raft.touches_ground)
        self.scale = raft.raft.compliance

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
        contact, coefficients = self.kinematics.contact, self.raft.plate.coefficients
        if not contact:
            return Sparse((0, coefficients.shape[1]))
        rows = [Sparse(contact.means @ coefficients)]
        for slope in range(1, contact.components):  # as a section turns, its underside swings back
            rows.append(
                _at_every(3, slope, -self.offset * contact.nodal_means, coefficients.shape[1])
            )
        return stacked(rows)

    def port_rows(self, ports: Ports) -> Sparse:
        rows = self._on_mesh(ports, partial(ports.on_plate, offset=self.offset))
        return Sparse(rows @ self.raft.plate.coefficients)


class MembraneTerm(RaftTerm):
    """A flexible raft stretching in its plane. Only the patches of a rough base feel it."""

    def __init__(self, raft: RaftModel, kinematics: Kinematics, unknowns: Unknowns) -> None:
        self.stiffness_key = (raft.plan, raft.membrane_key)
        super().__init__("membrane", raft, kinematics, unknowns, raft.raft.base_components > 1)
        self.scale = 1 / (raft.raft.modulus * (raft.raft.thickness or math.inf))

    def factorise(self) -> SparseFactor:
        return self.raft.membrane.factorised(self.raft.meshed.elimination)

    @property
    def stiffness(self) -> Sparse:
        return self.raft.membrane.stiffness

    def _patch_rows(self) -> Sparse:
        contact, loose = self.kinematics.contact, self.raft.membrane.loose
        rows = [Sparse((contact.count if contact else 0, len(loose)))]
        for axis in range(contact.components - 1) if contact else ():
            assert contact
            rows.append(Sparse(_at_every(2, axis, contact.nodal_means, len(loose)) * loose))
        return stacked(rows)

    def port_rows(self, ports: Ports) -> Sparse:
        return Sparse(self._on_mesh(ports, ports.in_plane) * self.raft.membrane.loose)


def _at_every(step: int, first: int, nodal: Sparse, width: int) -> Sparse:
    """From rows over the nodes to rows over one of each node's `step` unknowns."""
    parts = nodal.data, step * nodal.indices + first, nodal.indptr
    return Sparse(parts, shape=(nodal.shape[0], width))
