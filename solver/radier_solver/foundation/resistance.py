"""What the ground can resist at each segment and base of the piles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.model import Ground, Pile
from radier_solver.piles.segments import PileSegments


@dataclass(frozen=True, eq=False)
class Resistance:
    """`cosines` take distances along each pile to depths."""

    ground: Ground
    piles: tuple[Pile, ...]
    segments: PileSegments
    cosines: Floats

    @cached_property
    def lengths(self) -> Floats:
        return self.segments.lengths

    @cached_property
    def areas(self) -> Floats:
        areas = self.of_piles("perimeter") * self.lengths
        areas[self.segments.bases] = [pile.base_area for pile in self.piles]
        return areas

    @cached_property
    def interface(self) -> Floats:
        """(limit of shear, limit of sideways pressure, hardening; segment)."""
        if self.ground.interface is None:
            shear = self._by_layer(self.ground.shaft_limits, "shaft_limit")
            return np.array([shear, np.full(len(shear), np.inf), np.zeros(len(shear))])
        return self.ground.interface.limits(self.ground.boundaries, self._depths, self._layers)

    @cached_property
    def axial(self) -> Floats:
        """The greatest force along the pile, before any hardening."""
        stress, bases = self.interface[0].copy(), self.segments.bases
        stress[bases] = self._by_layer(self.ground.base_limits, "base_limit")[bases]
        return np.asarray(stress * self.areas)

    def of_piles(self, name: str) -> Floats:
        """A property of each segment's pile."""
        return np.array([getattr(pile, name) for pile in self.piles], float)[self.segments.owner]

    @cached_property
    def _depths(self) -> Floats:
        return (self.segments.levels + self.lengths / 2) * self.cosines[self.segments.owner]

    @cached_property
    def _layers(self) -> Ints:
        return np.searchsorted(self.ground.boundaries, self._depths, side="right")

    def _by_layer(self, limits: tuple[float | None, ...], name: str) -> Floats:
        stress = np.array(limits, dtype=float)[self._layers]
        return np.where(np.isnan(stress), self.of_piles(name), stress)
