"""Piles as beams in space, for the general model."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.foundation.bodies import ABOUT_X, ABOUT_Y, ABOUT_Z, FROM_AXES
from radier_solver.foundation.resistance import Resistance
from radier_solver.foundation.supports import Displacements, Supports
from radier_solver.mesh.patches import Patches
from radier_solver.piles.segments import PileSegments
from radier_solver.piles.spatial import AXIAL, Rod, SpatialPiles, divide_rods
from radier_solver.soil.tensor import between_rods, patches_by_rods, points_by_rods

FINENESS_ALONE = 2.0  # it costs a lone pile nothing, and halves the error in hard ground
_divided = lru_cache(maxsize=16)(divide_rods)


@dataclass(frozen=True, eq=False)
class SpatialSupports(Supports):
    freedoms: ClassVar[int] = 6

    @cached_property
    def piles(self) -> SpatialPiles:
        fineness = FINENESS_ALONE if len(self._rods) == 1 else 1.0
        piles = _divided(self._rods, self.foundation.ground.boundaries, fineness)
        return (
            piles
            if self.pieces == 1
            else SpatialPiles(self._rods, piles.segments.cut_into(self.pieces))
        )

    @cached_property
    def key(self) -> Hashable:
        division = (self.foundation.ground.boundaries, self.pieces)
        return (self._rods, division, len(self.spring_stiffness))

    @cached_property
    def segments(self) -> PileSegments:
        return self.piles.segments

    @cached_property
    def stiffnesses(self) -> list[Floats]:
        """EA, κGA, EI and GJ, by pile."""
        names = ("axial_stiffness", "shear_stiffness", "bending_stiffness", "torsional_stiffness")
        return [np.array([getattr(pile, name) for pile in self.embedded]) for name in names]

    @cached_property
    def at_heads(self) -> Sparse:
        count, piles, owner = len(self.heads), len(self.embedded), self.piles.owner[:, None]
        rows, ports = np.arange(len(owner))[:, None], count * np.arange(6) + owner
        bending = sparse(self.piles.transfer @ FROM_AXES.T, rows, ports, (len(rows), 6 * count))
        springs = scipy.sparse.eye_array(count - piles, 6 * count, k=piles)
        return Sparse(scipy.sparse.vstack([bending, springs]))

    @property
    def pins(self) -> Sparse:
        """Two for each pinned pile, about its lateral axes. It still twists with the raft."""
        if self.foundation.fixed_heads or not self.foundation.raft:
            return super().pins
        count, pile = len(self.heads), np.arange(len(self.embedded))[:, None, None]
        turns = self.piles.axes[:, 1:] / (2 * self.heads[pile, 2])
        ports = count * np.array([ABOUT_X, ABOUT_Y, ABOUT_Z]) + pile
        return sparse(turns, ports, 2 * pile + np.arange(2)[:, None], (6 * count, 2 * len(pile)))

    @cached_property
    def axial(self) -> Ints:
        return np.flatnonzero(self.piles.component == AXIAL)

    def by_patches(self, patches: Patches) -> Floats:
        return self._by_unknown(patches_by_rods(self.foundation.ground.soil, patches, self.piles))

    def by_points(self, points: Floats) -> Floats:
        return self._by_unknown(points_by_rods(self.foundation.ground.soil, points, self.piles))

    def between(self) -> Floats:
        block, springs = (
            between_rods(self.foundation.ground.soil, self.piles),
            self.spring_stiffness,
        )
        return np.pad(block, (0, len(springs))) if len(springs) else block

    def feeling(self, displacements: Displacements) -> Floats:
        felt = self.piles.averaging @ displacements(self.piles.sample_points).ravel()
        return np.pad(felt, (0, len(self.spring_stiffness)))

    @cached_property
    def resistance(self) -> Resistance:
        cosines = -self.piles.axes[:, 0, 2]
        return Resistance(self.foundation.ground, self.embedded, self.segments, cosines)

    def yielding(self) -> tuple[Ints, Floats]:
        """Couples are limited as the tractions that make them are."""
        resistance, bases = self.resistance, self.segments.bases
        capacity = np.full((len(resistance.areas), 6), math.inf)
        if self.foundation.ground.interface:
            shear, pressure, _ = resistance.interface
            radii, sliding = resistance.of_piles("diameter") / 2, shear * resistance.areas
            sideways = pressure * 2 * radii * resistance.lengths
            torque, bending = sliding * radii, sliding * radii * 2 / math.pi
            sideways[bases], radii = sliding[bases], self.segments.base_radii
            torque[bases] = sliding[bases] * radii * 2 / 3
            bending[bases] = pressure[bases] * radii**3 * 2 / 3
            capacity[:, 1:] = np.column_stack([sideways, sideways, torque, bending, bending])
        capacity[:, AXIAL] = super().yielding()[1]
        return self.piles.site, capacity.ravel()

    @cached_property
    def _rods(self) -> tuple[Rod, ...]:
        return tuple(
            Rod(*pile[:5], pile.rake, pile.rake_direction, pile.height / math.cos(pile.rake))
            for pile in self.embedded
        )

    @cached_property
    def _owners(self) -> Ints:
        return self.piles.owner

    def _of_piles(self, modulus: float) -> Sparse:
        return self.piles.own_flexibility([values / modulus for values in self.stiffnesses])
