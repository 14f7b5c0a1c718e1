"""Piles and springs, as the unknown forces with which they support the raft."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from radier_solver.arrays import (
    Floats,
    Ints,
    Sparse,
    block_diagonal,
    diagonal,
    even_rows,
    sparse,
    stacked,
)
from radier_solver.foundation.assembly.bodies import ABOUT_X, ABOUT_Y, ABOUT_Z, FROM_AXES
from radier_solver.foundation.assembly.building import springs_of
from radier_solver.foundation.assembly.resistance import Resistance
from radier_solver.foundation.model import Foundation
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile import cantilever
from radier_solver.structures.pile.group import PileGroup


@dataclass(frozen=True, eq=False)
class Supports:
    """The unknowns of the embedded `piles` come first. Then each spring has one, as has each pile
    that is given as a spring, and last each mode of a building.

    `key` holds all that places the unknowns.
    """

    foundation: Foundation
    piles: PileGroup
    key: Hashable

    @cached_property
    def heads(self) -> Floats:
        """(head, x y radius), for the piles and then the springs."""
        heads = self.foundation.piles + self.foundation.springs
        return np.array([(head.x, head.y, head.diameter / 2) for head in heads]).reshape(-1, 3)

    @cached_property
    def stiffnesses(self) -> Floats:
        """(embedded pile; EA, κGA, EI, GJ)."""
        return np.array([pile.stiffnesses for pile in self.foundation.embedded]).reshape(-1, 4)

    @cached_property
    def spring_stiffness(self) -> Floats:
        foundation = self.foundation
        piles = [pile.spring for pile in foundation.piles if pile.spring is not None]
        own = np.array([*piles, *(spring.stiffness for spring in foundation.springs)], float)
        if not foundation.building:
            return own
        return np.append(own, springs_of(foundation.building, foundation.freedoms)[0])

    @cached_property
    def head_of(self) -> Ints:
        """The head that each unknown hangs from; one past the last for a building's modes."""
        count, basis = len(self.piles), self._basis
        embedded = self.piles.owner if basis is None else np.repeat(np.arange(count), 4)
        springs = count + np.arange(len(self.spring_stiffness))
        return np.concatenate([embedded, np.minimum(springs, len(self.heads))])

    @property
    def embedded_count(self) -> int:
        """The number of unknowns that act on the ground."""
        return len(self.head_of) - len(self.spring_stiffness)

    @cached_property
    def axial(self) -> NDArray[np.bool_]:
        """Whether each unknown is a force along one of the piles."""
        first = np.arange(len(self.head_of)) % self.foundation.components == 0
        return np.asarray(first & (self.head_of < len(self.foundation.piles)))

    @property
    def at_heads(self) -> Sparse:
        """(unknown, port of a head): what each passes to its head. A building's are left out."""
        heads, width = self.head_of[self.head_of < len(self.heads), None], self.piles.components
        weights = np.tile(np.eye(1, width), (len(heads), 1))
        if self._basis is None:
            weights[: self.embedded_count] = self.piles.transfer @ FROM_AXES[:width].T
        count = len(self.heads)
        return even_rows(weights, count * np.arange(width) + heads, width * count)

    @property
    def pins(self) -> Sparse:
        """(port of a head, pin): the two ways in which each pinned pile that bends can turn under
        the raft. It still twists with the raft."""
        foundation, count = self.foundation, len(self.heads)
        if foundation.fixed_heads or not foundation.raft or foundation.components == 1:
            return Sparse((foundation.components * count, 0))
        pile = np.arange(len(self.piles))[:, None, None]
        turns = self.piles.axes[:, 1:] / (2 * self.heads[pile, 2])
        ports = count * np.array([ABOUT_X, ABOUT_Y, ABOUT_Z]) + pile
        return sparse(turns, ports, 2 * pile + np.arange(2)[:, None], (6 * count, 2 * len(pile)))

    def on_sites(self, forces: Floats) -> Floats:
        """From rows for every unknown to rows for the forces that `piles` put on the ground."""
        embedded = forces[: self.embedded_count]
        return embedded if self._basis is None else self._basis @ embedded

    def from_sites(self, movements: Floats) -> Floats:
        """The transpose of `on_sites`, which takes movements of the ground to every unknown's."""
        rows = movements if self._basis is None else self._basis.T @ movements
        springs = np.zeros((len(self.spring_stiffness), *rows.shape[1:]))
        return np.concatenate([rows, springs]) if len(springs) else rows

    def sparse_from_sites(self, movements: Sparse) -> Sparse:
        rows = movements if self._basis is None else Sparse(self._basis.T @ movements)
        return stacked([rows, Sparse((len(self.spring_stiffness), rows.shape[1]))])

    def surface_flexibility(self, patches: Patches, components: int = 1) -> Floats:
        """(force on a patch, unknown): the movement that each causes in ground of unit modulus."""
        piles, soil = self.piles, self.foundation.ground.continuum
        matrix = np.empty((len(piles.owner), components * len(patches.areas)))
        blocks = soil.patch_pile_flexibility(patches, piles, components) if matrix.size else ()
        for pile, block in blocks:
            matrix[piles.unknowns_of(pile)] = block.T
        return self.from_sites(matrix).T

    def own_flexibility(self) -> Sparse:
        """The piles' deformation below their heads, and the springs', in m/kN."""
        piles = cantilever.flexibility(self.piles, self.stiffnesses)
        return self.between_unknowns(piles, 1 / self.spring_stiffness)

    def between_unknowns(self, between_sites: Sparse, of_springs: Floats | float = 0.0) -> Sparse:
        """A flexibility between the piles' sites, with the springs' own, as one of the unknowns."""
        basis, springs = self._basis, np.full(len(self.spring_stiffness), of_springs)
        piles = between_sites if basis is None else Sparse(basis.T @ between_sites @ basis)
        return block_diagonal([piles, diagonal(springs)]) if len(springs) else piles

    @cached_property
    def resistance(self) -> Resistance:
        return Resistance(self.foundation.ground, self.foundation.embedded, self.piles)

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """The least and greatest value of each axial force. A base carries no tension."""
        lower, upper = np.full((2, len(self.head_of)), [[-math.inf], [math.inf]])
        piles, axial = self.foundation.piles, np.flatnonzero(self.axial)
        if not len(self.piles):
            shaft = np.array([pile.shaft_limit * pile.perimeter * pile.length for pile in piles])
            shaft *= [pile.shaft_factor for pile in piles]
            lower[axial] = -shaft
            upper[axial] = shaft + [p.base_factor * p.base_limit * p.base_area for p in piles]
        elif self._basis is None:
            lower[axial], upper[axial] = -self.resistance.axial, self.resistance.axial
            lower[axial[self.piles.segments.bases]] = 0.0
        return lower, upper

    @cached_property
    def _basis(self) -> Sparse | None:
        """(site, unknown), for the element whose unknowns are fewer than its sites."""
        if self.foundation.pile_element == "segments" or not len(self.piles):
            return None
        return block_diagonal([_quadratic(self.piles.levels_of(p)) for p in range(len(self.piles))])


def _quadratic(levels: Floats) -> Floats:
    """Mendonça's (1997) one-element pile: three quadratic shapes of shaft shear, and the base."""
    t = (levels - levels[0]) / (levels[-1] - levels[0])
    above = np.column_stack([1 - (1 - t) ** 3, t * t * (3 - 2 * t), t**3])
    block = np.zeros((len(levels), 4))
    block[:-1, :3], block[-1, 3] = np.diff(above, axis=0), 1.0
    return block
