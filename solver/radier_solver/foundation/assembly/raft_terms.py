"""The raft's terms of H: B K⁻¹ Bᵀ / D for its bending, and B K⁻¹ Bᵀ / (E t) in its plane."""

from abc import abstractmethod
from collections.abc import Callable, Hashable
from functools import cached_property

from radier_solver.arrays import Sparse, stacked
from radier_solver.foundation.assembly.kinematics import Kinematics
from radier_solver.foundation.assembly.ports import Ports
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.linalg.condensed import CondensedTerm, Readings
from radier_solver.linalg.operator import Block, Unknowns
from radier_solver.linalg.sparse_cholesky import SparseFactor


class RaftTerm(CondensedTerm):
    """`key` holds all that K depends on besides the mesh, and `offset` is the depth of the ports
    below the raft's middle plane."""

    def __init__(
        self,
        name: str,
        raft: RaftModel,
        kinematics: Kinematics,
        unknowns: Unknowns,
        key: Hashable,
        scale: float,
        offset: float = 0.0,
        on_patches: bool = False,
    ) -> None:
        self.raft, self.kinematics, self.offset = raft, kinematics, offset
        self.stiffness_key = (raft.plan, key)
        at_ports = (raft.plan, key, unknowns.patch_count, kinematics.ports, offset)
        keys: dict[Block, Hashable] = {Block.PATCHES: (raft.plan, key)} if on_patches else {}
        if unknowns.support_count:
            keys |= dict.fromkeys([Block.SUPPORTS, Block.COUPLING][: 1 + on_patches], at_ports)
        super().__init__(name, unknowns, raft.workspace, keys, scale)
        self.transfer_key, self._readings_key = kinematics, at_ports

    @property
    def transfer(self) -> Sparse:
        return self.kinematics.transfer

    @property
    def gather(self) -> Sparse:
        return self.kinematics.gather

    @cached_property
    def readings(self) -> Readings:
        def build() -> Readings:
            parts = [self._patch_rows(), *map(self.port_rows, self.kinematics.ports.parts())]
            rows = stacked(parts)
            return Readings(rows, rows.T)

        return self.workspace.cached(f"{self.name} readings", self._readings_key, build)

    @abstractmethod
    def _patch_rows(self) -> Sparse: ...

    @abstractmethod
    def port_rows(self, ports: Ports) -> Sparse:
        """From the deformation to the movement of any ports."""

    def _for_ports(self, ports: Ports, build: Callable[[], Sparse]) -> Sparse:
        name = f"{self.name} at {'heads' if ports.heads else 'columns'}"
        return self.raft.on_mesh(name, (ports, self.offset), build)


class PlateTerm(RaftTerm):
    """The raft in bending. It is zero for a rigid raft, whose deformation still gives moments."""

    def __init__(self, raft: RaftModel, kinematics: Kinematics, unknowns: Unknowns) -> None:
        offset = (raft.raft.thickness or 0.0) / 2 if kinematics.bodies.freedoms > 3 else 0.0
        key, scale, touching = raft.plate_key, raft.raft.compliance, raft.touches_ground
        super().__init__("plate", raft, kinematics, unknowns, key, scale, offset, touching)

    def factorise(self) -> SparseFactor:
        return self.raft.plate.factorised(self.raft.meshed.elimination)

    @property
    def stiffness(self) -> Sparse:
        return self.raft.plate.stiffness

    def _patch_rows(self) -> Sparse:
        raft, count = self.raft, self.unknowns.patch_count
        return raft.on_mesh(
            "plate at patches",
            (raft.plate_key, count),
            lambda: Sparse(raft.meshed.patch_means[:count] @ raft.plate.coefficients),
        )

    def port_rows(self, ports: Ports) -> Sparse:
        meshed = self.raft.meshed
        rows = self._for_ports(
            ports, lambda: ports.on_plate(meshed.mesh, meshed.patches, self.offset)
        )
        return Sparse(rows @ self.raft.plate.coefficients)


class MembraneTerm(RaftTerm):
    """A flexible raft stretching in its plane. Its base is smooth, so the patches do not feel
    it."""

    def __init__(self, raft: RaftModel, kinematics: Kinematics, unknowns: Unknowns) -> None:
        assert raft.raft.thickness
        scale = 1 / (raft.raft.modulus * raft.raft.thickness)
        super().__init__("membrane", raft, kinematics, unknowns, raft.membrane_key, scale)

    @property
    def stiffness(self) -> Sparse:
        return self.raft.membrane.stiffness

    def _patch_rows(self) -> Sparse:
        return Sparse((self.unknowns.patch_count, len(self.raft.membrane.loose)))

    def port_rows(self, ports: Ports) -> Sparse:
        meshed, loose = self.raft.meshed, self.raft.membrane.loose
        return self._for_ports(
            ports, lambda: Sparse(ports.in_plane(meshed.mesh, meshed.patches) * loose)
        )
