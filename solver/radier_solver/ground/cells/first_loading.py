"""Ground that is stiff while it is reloaded, and softer once it passes what it has carried.

A cell's added stress σ has the size N, where N² = σzz² + σxz² + σyz² + σxy² + ((σxx − σyy)/2)².
That is the vertical stress under a wide load, and the shear beside a shaft. As σ grows in
proportion, the cell is reloaded until N is its `reach`, so the share of σ that is new to it is

    φ = max(0, 1 − reach/N),        and it strains by φ D σ more than it would in reloading,

with D the compliance of first loading less that of reloading.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.ground.cells.stresses import XX, XY, YY, ZZ

# σzz/N between which a cell goes from being sheared to being relieved of its vertical stress.
SHEARED, RELIEVED = 0.2, 0.5
TINY = 1e-100


@dataclass(frozen=True, eq=False)
class Compliance:
    """`flexibility` is one over Young's modulus, times the volume. Both are by cell or slice."""

    flexibility: Floats
    poisson: Floats

    def strains(self, stresses: Floats) -> Floats:
        """Each times its cell's volume. Shears are engineering ones."""
        strains = (1 + self.poisson) * self.flexibility * stresses
        strains[:XY] -= self.poisson * self.flexibility * stresses[:XY].sum(axis=0)
        strains[XY:] *= 2
        return strains


def size_of(stresses: Floats) -> Floats:
    """N in each cell."""
    level: Floats = (stresses[XX] - stresses[YY]) / 2
    return np.sqrt(inner(stresses[ZZ:], stresses[ZZ:]) + level**2)


def inner(one: Floats, other: Floats) -> Floats:
    """The sum over the components, in each cell."""
    return np.asarray(np.einsum("c...,c...->...", one, other))


@dataclass(frozen=True, eq=False)
class FirstLoading:
    """The cells under some stresses. If the ground is being `unloaded`, a cell whose vertical
    stress falls stays stiff however far it falls."""

    stresses: Floats
    reach: Floats
    unloaded: bool

    @cached_property
    def size(self) -> Floats:
        return np.maximum(size_of(self.stresses), TINY)

    @cached_property
    def shares(self) -> Floats:
        """φ in each cell."""
        if not self.unloaded:
            return self._beyond
        return self._beyond * (1 - self._relief**2 * (3 - 2 * self._relief))

    @property
    def next_reach(self) -> Floats:
        """Once the cells have carried these stresses."""
        return np.where(self.shares > 0, self.size, self.reach)

    @cached_property
    def slopes(self) -> Floats:
        """Of φ, by each stress."""
        stresses, size = self.stresses, self.size
        growth = stresses / size
        growth[XX] = (growth[XX] - growth[YY]) / 4
        growth[YY] = -growth[XX]
        rate = np.divide(self.shares, self._beyond, out=np.zeros(size.shape), where=self.shares > 0)
        rate *= (1 - self._beyond) / size
        if not self.unloaded:
            return rate * growth
        fading = self._beyond * 6 * self._relief * (1 - self._relief) / (RELIEVED - SHEARED) / size
        slopes: Floats = (rate + fading * stresses[ZZ] / size) * growth
        slopes[ZZ] -= fading
        return slopes

    @cached_property
    def _beyond(self) -> Floats:
        return 1 - np.minimum(self.reach / self.size, 1.0)

    @cached_property
    def _relief(self) -> Floats:
        tension: Floats = self.stresses[ZZ] / self.size
        return np.clip((tension - SHEARED) / (RELIEVED - SHEARED), 0.0, 1.0)
