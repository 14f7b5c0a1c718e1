"""What the general model adds to a response. Components are along and about x, y and z, z up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import null_space

from radier_solver.arrays import Floats
from radier_solver.foundation.bodies import FROM_AXES
from radier_solver.foundation.response import DEPTH_FRACTIONS, Response
from radier_solver.foundation.spatial_supports import SpatialSupports
from radier_solver.piles.spatial import Profiles

SEARCHED = np.linspace(0, 1, 201) ** 2  # a long pile's moment peaks close to its head


@dataclass(frozen=True, eq=False)
class GeneralResponse:
    response: Response

    @cached_property
    def head_forces(self) -> Floats:
        """(pile, 6): what each head carries."""
        return self._at_heads(self.response.port_forces)

    @cached_property
    def head_movements(self) -> Floats:
        """(pile, 6), with any turning at a pin."""
        response, moved = self.response, self.response.port_movements.copy()
        pins, coupling = self._supports.pins, response.coupling
        turns = response.equilibrium.movement[coupling.links.free.shape[1] :]
        moved[: pins.shape[0]] += pins @ turns / coupling.foundation.ground.modulus
        return self._at_heads(moved)

    @cached_property
    def profiles(self) -> Profiles:
        return self._along(DEPTH_FRACTIONS)

    @property
    def down_shafts(self) -> Floats:
        """(axial force, settlement; pile; fraction of the way from head to toe)."""
        return np.array([self.profiles.axial, -self.profiles.displacement[..., 2]])

    @property
    def sway(self) -> float:
        return float(np.hypot(*self.head_movements[:, :2].T).max())

    @cached_property
    def peaks(self) -> Floats:
        """(bending moment, shear; pile): the greatest anywhere down each."""
        found = self._along(SEARCHED)
        return np.asarray(np.linalg.norm([found.moment, found.shear], axis=-1).max(axis=-1))

    @cached_property
    def stiffness(self) -> Floats:
        """Elastic, about the raft's middle or a lone pile's head. A force is spread over the whole
        raft, and its movement is the mean. It is nil in any way that nothing resists."""
        coupling, links = self.response.coupling, self.response.coupling.links
        own = coupling.from_ports[:, -6:]
        on_patches, on_ports = own[: coupling.patch_count], own[coupling.patch_count :]
        mismatch, work = np.vstack([on_patches, links.transfer @ on_ports]), links.port_work[-6:]
        resultant = links.on_modes(work.toarray()).T
        forces, movement = coupling.system.solve(mismatch, resultant)
        flexibility = on_ports[-6:] - mismatch.T @ forces + resultant.T @ movement
        carried = null_space((work @ null_space(links.free.T)).T)
        inverse = carried @ np.linalg.solve(carried.T @ flexibility @ carried, carried.T)
        return np.asarray(coupling.foundation.ground.modulus * FROM_AXES.T @ inverse @ FROM_AXES)

    @property
    def _supports(self) -> SpatialSupports:
        supports = self.response.coupling.supports
        assert isinstance(supports, SpatialSupports)
        return supports

    def _at_heads(self, by_port: Floats) -> Floats:
        by_head = by_port[: self.response.coupling.ports.first_column].reshape(6, -1)
        return np.asarray(by_head[:, : len(self._supports.embedded)].T @ FROM_AXES)

    def _along(self, fractions: Floats) -> Profiles:
        supports, response = self._supports, self.response
        forces = response.equilibrium.forces[response.coupling.patch_count :]
        return supports.piles.profiles(forces, self.head_movements, supports.stiffnesses, fractions)
