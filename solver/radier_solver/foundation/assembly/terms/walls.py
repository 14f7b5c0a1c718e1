"""The one term of a raft with walls, where forces also act in its plane."""

from functools import cached_property

from radier_solver.arrays import Sparse
from radier_solver.foundation.assembly.ports import Ports
from radier_solver.foundation.assembly.terms.raft import MembraneTerm, PlateTerm
from radier_solver.structures.walls.walled_plate import WalledPlate


class WalledTerm(PlateTerm):
    """Walls couple the raft's bending with its stretching, so this stands for the membrane too."""

    def _patch_rows(self) -> Sparse:
        return Sparse(super()._patch_rows() + self.in_plane._patch_rows() @ self.stretch)

    def port_rows(self, ports: Ports) -> Sparse:
        return Sparse(super().port_rows(ports) + self.in_plane.port_rows(ports) @ self.stretch)

    @cached_property
    def in_plane(self) -> MembraneTerm:
        """The term that the raft would have without its walls."""
        return MembraneTerm(self.raft, self.kinematics, self.unknowns)

    @property
    def stretch(self) -> Sparse:
        """From the deformation to the membrane's part of it."""
        assert isinstance(self.raft.plate, WalledPlate)
        return self.raft.plate.stretch
