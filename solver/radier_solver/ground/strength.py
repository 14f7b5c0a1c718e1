"""The limits of a bored pile's shaft and base, and of a raft, from the strength of the ground.

The formulas for piles are those of the FHWA's manual of drilled shafts (Brown et al. 2018) and of
O'Neill and Reese (1999), as public programs restate them. Those for a raft are Eurocode 7's
(Annex D), from memory. Stresses are in kPa, and depths are from the raft's underside.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from radier_solver.arrays import Floats, Ints, gauss
from radier_solver.ground.at_rest import StressAtRest

ATMOSPHERE = 101.325  # kPa
BASE_CAP = 2875.0  # kPa; the most that the FHWA's method allows under a base in sand
_POINTS, _WEIGHTS = gauss(6)


class Clay(NamedTuple):
    """Ground with an undrained strength. A factor that is None follows from its method."""

    strength: float
    alpha: float | None = None
    nc: float | None = None

    @property
    def adhesion(self) -> float:
        """α, the share of the strength that a shaft can take."""
        return self.alpha or min(0.3 + 0.17 * ATMOSPHERE / self.strength, 1.0)

    def base_factor(self, slenderness: ArrayLike) -> Floats:
        """Nc, for a base that is so many of its own widths deep."""
        method = np.minimum(6 * (1 + 0.2 * np.asarray(slenderness)), 9.0)
        return np.full_like(method, self.nc) if self.nc else np.asarray(method)


class Sand(NamedTuple):
    """Ground with an angle of friction, in radians, and no cohesion."""

    angle: float
    beta: float | None = None
    nq: float | None = None

    @property
    def passive(self) -> float:
        """Rankine's coefficient of passive earth pressure."""
        return math.tan(math.pi / 4 + self.angle / 2) ** 2

    @property
    def surcharge_factor(self) -> float:
        """Nq of Prandtl and Reissner."""
        return math.exp(math.pi * math.tan(self.angle)) * self.passive

    @property
    def base_factor(self) -> float:
        return self.nq or self.surcharge_factor

    def shaft_factor(self, stress: Floats, greatest: Floats) -> Floats:
        """β = K tan φ, where K = (1 − sin φ) OCR^sin φ, up to the passive pressure."""
        if self.beta:
            return np.full(np.shape(stress), self.beta)
        sine = math.sin(self.angle)
        ratio = np.maximum(greatest, 1e-12) / np.maximum(stress, 1e-12)
        return np.asarray(np.minimum((1 - sine) * ratio**sine, self.passive) * math.tan(self.angle))


class RaftFactors(NamedTuple):
    """Nc, Nq and Nγ with the shape included, where they are given."""

    nc: float | None = None
    nq: float | None = None
    ngamma: float | None = None


@dataclass(frozen=True)
class Strength:
    """`layers` lie under the raft, from `tops`, and are None where they have no strength.

    The raft is `dug` below the surface from which `stresses` are counted. Friction acts on the
    effective stress that digging leaves. `shaft_cap` bounds every shaft limit that is found here,
    and `base_cap` those of bases in sand.
    """

    layers: tuple[Clay | Sand | None, ...]
    tops: tuple[float, ...]
    stresses: StressAtRest
    dug: float = 0.0
    shaft_cap: float = math.inf
    base_cap: float = BASE_CAP
    raft_factors: RaftFactors = RaftFactors()  # noqa: RUF009

    def effective(self, depths: ArrayLike) -> Floats:
        return self.stresses.effective(np.add(depths, self.dug), self.dug)

    def shaft_factor(self, layer: int, depths: Floats) -> Floats:
        """α or β at depths in one layer that has a strength."""
        soil, stresses = self.layers[layer], self.stresses
        assert soil
        if isinstance(soil, Clay):
            return np.full(np.shape(depths), soil.adhesion)
        ratio = stresses.overconsolidation[layer - len(self.layers)]
        greatest = ratio * stresses.effective(depths + self.dug)
        return soil.shaft_factor(self.effective(depths), greatest)

    def shaft_at(self, layer: int, depths: Floats) -> Floats:
        """The limit of shear at depths in one layer, infinite if it has no strength."""
        if not (soil := self.layers[layer]):
            return np.full(np.shape(depths), math.inf)
        stress = soil.strength if isinstance(soil, Clay) else self.effective(depths)
        return np.asarray(np.minimum(self.shaft_factor(layer, depths) * stress, self.shaft_cap))

    def shaft(self, layers: Ints, tops: Floats, bottoms: Floats) -> Floats:
        """The mean limit of shear over stretches that each lie in one layer."""
        water = np.clip(self.stresses.water_depth - self.dug, tops, bottoms)
        dry = np.divide(water - tops, bottoms - tops, out=np.ones(len(tops)), where=bottoms > tops)
        ends, means = np.array([tops, water, bottoms])[..., None], np.full(len(tops), math.inf)
        depths = ends[:-1] + np.diff(ends, axis=0) * _POINTS
        for layer in (layer for layer in np.unique(layers) if self.layers[layer]):
            own = layers == layer
            above, below = self.shaft_at(layer, depths[:, own]) @ _WEIGHTS
            means[own] = below + dry[own] * (above - below)
        return means

    def base(self, layers: Ints, depths: Floats, widths: Floats) -> Floats:
        """The limit of pressure under bases, each of which stands in its own layer."""
        limits = np.full(len(depths), math.inf)
        for layer in np.unique(layers):
            own, soil = layers == layer, self.layers[layer]
            if isinstance(soil, Clay):
                limits[own] = soil.base_factor(depths[own] / widths[own]) * soil.strength
            elif soil:
                pressure = soil.base_factor * self.effective(depths[own])
                limits[own] = np.minimum(pressure, self.base_cap)
        return limits

    def bearing_factors(self, layer: int, breadth: float, length: float) -> RaftFactors:
        """The factors for a raft whose load has spread to the top of a layer with a strength."""
        soil, given, top = self.layers[layer], self.raft_factors, self.tops[layer]
        assert soil
        shape = (breadth + top) / (length + top)
        if isinstance(soil, Clay):
            return RaftFactors(nc=given.nc or (math.pi + 2) * (1 + 0.2 * shape))
        nq = soil.surcharge_factor
        return RaftFactors(
            nq=given.nq or nq * (1 + shape * math.sin(soil.angle)),
            ngamma=given.ngamma or 2 * (nq - 1) * math.tan(soil.angle) * (1 - 0.3 * shape),
        )

    def bearing(self, layer: int, breadth: float, length: float) -> float:
        """The effective pressure under a rectangular raft at which one layer fails.

        The load spreads down to that layer at two vertical to one horizontal. Ground beside a pit
        is a surcharge. Sand more than a breadth down is taken never to fail.
        """
        soil, top, effective = self.layers[layer], self.tops[layer], self.stresses.effective
        if not soil or (isinstance(soil, Sand) and top > breadth):
            return math.inf
        nc, nq, ngamma = (each or 0.0 for each in self.bearing_factors(layer, breadth, length))
        if isinstance(soil, Clay):
            net = nc * soil.strength
        else:
            # The wedge is a breadth deep, so its weight is the rise of the stress over that depth.
            upper, lower = effective(self.dug + top + np.array([0.0, breadth + top]))
            net = (nq - 1) * upper + ngamma * (lower - upper) / 2
        return float(effective(self.dug) + net * (1 + top / breadth) * (1 + top / length))
