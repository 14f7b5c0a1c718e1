"""The shapes of the Rayleigh–Ritz method: a straight line and half-waves of a sine.

    w(x) = a + b x / L + Σ cₙ sin(n π x / L) + tails

Sines alone converge slowly at a point load and very slowly at a moment. So wherever one may act,
the rest of its series on a simple span, summed in closed form, is one more shape: a tail.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse
from numpy.polynomial.polynomial import polyder, polyval2d

from radier_solver.arrays import Floats, Sparse
from radier_solver.beam.model import Beam

# A unit simple span settles a (1 − b) (2 b − b² − a²) / 6 at a under a unit force at b ≥ a.
SIMPLE_SPAN = np.array([[0, 0, 0, 0], [0, 2, -3, 1], [0, 0, 0, 0], [-1, 1, 0, 0]]) / 6
DISTINCT = 1e-5  # the least energy of a shape, relative to a lone one, that is not a repeat


@dataclass(frozen=True, eq=False)
class SineSeries:
    """The Ritz basis of an Euler–Bernoulli beam.

    The curved shapes are orthonormal in bending energy.
    """

    beam: Beam
    half_waves: int
    key_points: Floats

    @cached_property
    def deformation(self) -> Sparse:
        count = self.half_waves + self._mixtures.shape[1]
        return Sparse(scipy.sparse.eye_array(count, count + 2, k=2))

    @cached_property
    def flexibility(self) -> Sparse:
        each = self.beam.length**3 / self.beam.flexural_rigidity
        return Sparse(each * scipy.sparse.eye_array(self.deformation.shape[0]))

    def shapes(self, x: Floats, turns: bool = False) -> Sparse:
        at = x / self.beam.length
        line = np.column_stack([0 * at, at**0] if turns else [at**0, at])
        shapes = np.hstack([line, self._sines(at, turns), self._tails(at, turns) @ self._mixtures])
        return Sparse(shapes / self.beam.length if turns else shapes)

    def _sines(self, at: Floats, slope: bool) -> Floats:
        waves = np.pi * np.arange(1, self.half_waves + 1)
        phases = np.outer(at, waves)
        return np.asarray(2**0.5 * (np.cos(phases) / waves if slope else np.sin(phases) / waves**2))

    def _tails(self, at: Floats, slope: bool) -> Floats:
        """What the sines miss of the settlement under a unit force at each key point, and then
        under a unit moment. Shaped (point, cause)."""
        keys, sines = self.key_points / self.beam.length, self._sines(at, slope)
        here, there = np.broadcast_arrays(at[:, None], keys)
        tails = []
        for moment in (False, True):
            before = polyval2d(here, there, polyder(polyder(SIMPLE_SPAN, slope), moment, axis=1))
            after = polyval2d(there, here, polyder(polyder(SIMPLE_SPAN, moment), slope, axis=1))
            whole = np.where(here <= there, before, after)
            tails.append(whole - sines @ self._sines(keys, moment).T)
        return np.hstack(tails)

    @cached_property
    def _mixtures(self) -> Floats:
        """Orthonormal combinations of the tails. By reciprocity their energies are their values."""
        keys = self.key_points / self.beam.length
        scale = np.repeat((np.pi * self.half_waves) ** np.array([1.5, 0.5]), len(keys))
        products = np.vstack([self._tails(keys, False), self._tails(keys, True)])
        energies, vectors = np.linalg.eigh(scale[:, None] * products * scale)
        kept = energies > DISTINCT
        return np.asarray(scale[:, None] * vectors[:, kept] / np.sqrt(energies[kept]))
