"""What the ground can resist at each site of the piles: a limit of stress times its area."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.model import Ground
from radier_solver.structures.pile.group import PileGroup
from radier_solver.structures.pile.pile import Pile


@dataclass(frozen=True, eq=False)
class Resistance:
    """Arrays are by site: each segment of a shaft, and each base."""

    ground: Ground
    piles: tuple[Pile, ...]
    group: PileGroup

    @cached_property
    def areas(self) -> Floats:
        areas = self.of_piles("perimeter") * self.group.segments.lengths
        areas[self.group.segments.bases] = [pile.base_area for pile in self.piles]
        return areas

    @cached_property
    def interface(self) -> Floats:
        """(limit of shear, limit of sideways pressure, hardening; segment)."""
        ground = self.ground
        if ground.interface is None:
            shear = self._shaft_limits
            limits = np.array([shear, np.full(len(shear), np.inf), np.zeros(len(shear))])
        else:
            limits = ground.interface.limits(ground.boundaries, self.group.depths, self._layers)
        limits[0] *= self.of_piles("shaft_factor")
        return limits

    @cached_property
    def axial(self) -> Floats:
        """The greatest force along the pile, before any hardening."""
        stress = self.interface[0].copy()
        stress[self.group.segments.bases] = self._base_limits * [p.base_factor for p in self.piles]
        return np.asarray(stress * self.areas)

    def capacities(self) -> Floats:
        """(site, component): the force or couple at which it alone would yield against an
        interface.

        Couples are limited as the tractions that make them are. A base's axial force has bounds
        instead, and is infinite here.
        """
        segments, (shear, pressure, _) = self.group.segments, self.interface
        radii, sliding, bases = segments.radii[segments.owner], shear * self.areas, segments.bases
        axial, sideways = self.axial.copy(), pressure * 2 * radii * segments.lengths
        torque, bending = sliding * radii, sliding * radii * 2 / math.pi
        axial[bases], sideways[bases] = math.inf, sliding[bases]
        torque[bases] = sliding[bases] * segments.base_radii * 2 / 3
        bending[bases] = pressure[bases] * segments.base_radii**3 * 2 / 3
        every = [axial, sideways, sideways, torque, bending, bending]
        return np.column_stack(every[: self.group.components])

    def of_piles(self, name: str) -> Floats:
        """A property of each site's pile."""
        values = np.array([getattr(pile, name) for pile in self.piles], float)
        return values[self.group.segments.owner]

    @cached_property
    def _layers(self) -> Ints:
        return np.searchsorted(self.ground.boundaries, self.group.depths, side="right")

    @property
    def _shaft_limits(self) -> Floats:
        limits = self._by_layer(self.ground.shaft_limits, "shaft_limit")
        if self.ground.strength and (bare := np.isinf(limits)).any():
            segments, depths = self.group.segments, self.group.depths
            half = segments.lengths * np.cos(self.group.rakes)[segments.owner] / 2
            stretches = self._layers[bare], (depths - half)[bare], (depths + half)[bare]
            limits[bare] = self.ground.strength.shaft(*stretches)
        return limits

    @property
    def _base_limits(self) -> Floats:
        bases = self.group.segments.bases
        limits = self._by_layer(self.ground.base_limits, "base_limit")[bases]
        if self.ground.strength and (bare := np.isinf(limits)).any():
            widths, sites = 2 * self.group.segments.base_radii[bare], bases[bare]
            depths = self.group.depths[sites]
            limits[bare] = self.ground.strength.base(self._layers[sites], depths, widths)
        return limits

    def _by_layer(self, limits: tuple[float | None, ...], name: str) -> Floats:
        stress = np.array(limits, dtype=float)[self._layers]
        return np.where(np.isnan(stress), self.of_piles(name), stress)
