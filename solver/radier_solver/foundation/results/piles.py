"""What each pile of a solved foundation does. Six-vectors are along and about x, y and z, z up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.bodies import FROM_AXES
from radier_solver.structures.pile.cantilever import displacements, section_forces
from radier_solver.structures.pile.neutral_plane import greatest_forces

DEPTH_FRACTIONS = np.linspace(0, 1, 21)
PEAK_FRACTIONS = np.linspace(0, 1, 201) ** 2  # a long pile's moment peaks close to its head


@dataclass(frozen=True, eq=False)
class PileResponse:
    """Arrays are by pile. Each quantity is worked out when first asked for."""

    assembly: Assembly
    state: State
    port_forces: Floats
    port_movements: Floats

    @cached_property
    def loads(self) -> Floats:
        """The force along each pile at its head, positive in compression."""
        return self._axial_sums(self.assembly.unknowns.split(self.state.forces)[1])

    @property
    def settlements(self) -> Floats:
        return self.port_movements[: len(self.loads)]

    @property
    def head_forces(self) -> Floats:
        """(pile, 6): what each head carries."""
        return self._at_heads(self.port_forces)

    @cached_property
    def head_movements(self) -> Floats:
        """(pile, 6): how each head moves, with any turning at its pin."""
        moved, kinematics = self.port_movements.copy(), self.assembly.kinematics
        if len(turns := self.state.movement[kinematics.free.shape[1] :]):
            moved[: kinematics.ports.first_column] += self.assembly.supports.pins @ turns
        return self._at_heads(moved)

    @cached_property
    def site_forces(self) -> Floats:
        """What the piles put on the ground, for each component of each site."""
        return self.assembly.supports.on_sites(self.assembly.unknowns.split(self.state.forces)[1])

    @property
    def base_loads(self) -> Floats:
        """The axial force on each base; NaN for a pile given as a spring."""
        piles = self.assembly.supports.piles
        if not len(piles):
            return np.full(len(self.loads), np.nan)
        return self.site_forces[piles.components * piles.segments.bases]

    @cached_property
    def greatest_forces(self) -> Floats:
        """The greatest axial force in each pile, which is below its head if it is dragged down."""
        supports, piles = self.assembly.supports, self.assembly.supports.piles
        axial = self.site_forces[:: piles.components]
        return greatest_forces(piles.segments, axial, supports.resistance.axial)

    @cached_property
    def capacities(self) -> Floats:
        """(tension compression, pile), both as magnitudes."""
        return np.array([self._axial_sums(np.abs(each)) for each in self.assembly.supports.bounds])

    @property
    def capacity_in_use(self) -> Floats:
        """The capacity in the direction of each pile's load."""
        return np.asarray(np.where(self.loads < 0, *self.capacities))

    @property
    def utilisation(self) -> Floats:
        capacity, used = self.capacity_in_use, np.abs(self.loads)
        return np.asarray(np.divide(used, capacity, out=np.ones(len(used)), where=capacity > 0))

    @cached_property
    def section_forces(self) -> Floats:
        """(pile, one of `DEPTH_FRACTIONS`, 6), along and about the pile's own axes."""
        return section_forces(self.assembly.supports.piles, self.site_forces, DEPTH_FRACTIONS)

    @cached_property
    def fine_section_forces(self) -> Floats:
        """(pile, one of `PEAK_FRACTIONS`, 6), for finding the greatest shears and moments."""
        return section_forces(self.assembly.supports.piles, self.site_forces, PEAK_FRACTIONS)

    @property
    def peak_shears(self) -> Floats:
        return _longest(self.fine_section_forces[..., 1:3])

    @property
    def peak_moments(self) -> Floats:
        return _longest(self.fine_section_forces[..., 4:])

    @cached_property
    def displacements(self) -> Floats:
        """(pile, one of `DEPTH_FRACTIONS`, x y z)."""
        supports, forces, moved = self.assembly.supports, self.site_forces, self.head_movements
        return displacements(supports.piles, supports.stiffnesses, forces, moved, DEPTH_FRACTIONS)

    def _axial_sums(self, by_unknown: Floats) -> Floats:
        axial, head_of = self.assembly.supports.axial, self.assembly.supports.head_of
        return np.bincount(head_of[axial], by_unknown[axial]).astype(float)

    def _at_heads(self, by_port: Floats) -> Floats:
        ports = self.assembly.kinematics.ports
        by_head = by_port[: ports.first_column].reshape(ports.freedoms, -1)
        return np.asarray(by_head[:, : len(self.loads)].T @ FROM_AXES[: ports.freedoms])


def _longest(vectors: Floats) -> Floats:
    """The greatest length for each pile, of (pile, place, two components)."""
    return np.asarray(np.sqrt((vectors[..., 0] ** 2 + vectors[..., 1] ** 2).max(axis=1)))
