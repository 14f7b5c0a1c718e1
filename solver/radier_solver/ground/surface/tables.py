"""Functions of the distance r from a point load, tabulated for the kernels that average them.

Each is a cubic in r² on cells that the leading bits of r² address directly, which saves a logarithm
in the innermost loops. It is sampled at distances whose logarithms are evenly spaced.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Sparse, even_rows, stacked

OCTAVES = 40  # r² runs from 2⁻⁴⁰ to 2⁴⁰: a micrometre to a thousand kilometres
CELL_BITS = 5
TAPS = 8  # samples that an interpolant reads


class Radial(NamedTuple):
    """Cubic coefficients, by cell, of a function and of its first two derivatives in r²."""

    value: Floats
    slope: Floats
    curvature: Floats


class Surface(NamedTuple):
    """The settlement w round a point load, with ψ'/r and ψ, where ∇²ψ = w."""

    settlement: Radial
    flux: Floats
    potential: Floats


class Drag(NamedTuple):
    """What a rough base adds. At the offset x from a point load the surface moves by

        `spreading` x under a downward one,        (`mean` I + `deviator` (x xᵀ − r² I / 2)) F

    under a horizontal one F. The gradient of `spreading_potential` is the first of those.
    `potentials` are ψ for the shear along a wave and across it, and ψ'/r for that potential.
    """

    spreading: Radial
    mean: Radial
    deviator: Radial
    spreading_potential: Floats
    potentials: tuple[Floats, Floats, Floats]


class Sampling(NamedTuple):
    """`to_cells` takes samples to a cubic's nodes in each cell, where r² is `squares`. Its three
    parts give the value, and the first two derivatives by log r. `to_values` is the first."""

    step: float
    distances: Floats
    squares: Floats
    to_cells: Sparse
    to_values: Sparse

    def table(self, samples: Floats) -> Floats:
        return _fitted(self.to_values @ samples)

    def radial(self, samples: Floats) -> Radial:
        value, slope, curvature = (self.to_cells @ samples).reshape(3, -1)
        twice = 2 * self.squares
        return Radial(*map(_fitted, (value, slope / twice, (curvature - 2 * slope) / twice**2)))

    def integral(self, samples: Floats, before: float = 0.0) -> Floats:
        """The running integral by log r, which starts from `before`."""
        padded = np.pad(samples, TAPS // 2 - 1, "reflect", reflect_type="odd")
        steps = np.correlate(padded, _LAGRANGE @ (1 / np.arange(1, TAPS + 1)))
        return np.asarray(before + self.step * np.append(0.0, np.cumsum(steps)))

    def enclosed(self, samples: Floats) -> Floats:
        """r ψ'. Inside the first distance the function is taken to fall as 1/r."""
        weighted = self.distances**2 * samples
        return self.integral(weighted, weighted[0])

    def surface(self, settlement: Floats) -> Surface:
        enclosed = self.enclosed(settlement)
        flux, potential = enclosed / self.distances**2, self.integral(enclosed)
        return Surface(self.radial(settlement), self.table(flux), self.table(potential))


@cache
def sampling(step: float) -> Sampling:
    """For samples whose logarithms are `step` apart."""
    reach, cells = OCTAVES * math.log(2) / 2 + TAPS * step, 1 << CELL_BITS
    logs = np.arange(-reach, reach, step)
    octave = 1 + (np.arange(cells)[:, None] + _NODES) / cells
    squares = np.multiply.outer(2.0 ** np.arange(-OCTAVES, OCTAVES), octave).ravel()
    below, t = np.divmod((np.log(squares) / 2 - logs[0]) / step, 1)
    columns = below.astype(np.int64)[:, None] + np.arange(TAPS) + 1 - TAPS // 2
    powers, derivative = np.vander(t, TAPS, increasing=True), np.diag(np.arange(1, TAPS), 1) / step
    weights = (powers @ np.linalg.matrix_power(derivative, n) @ _LAGRANGE.T for n in range(3))
    parts = [even_rows(each, columns, len(logs)) for each in weights]
    return Sampling(step, np.exp(logs), squares, stacked(parts), parts[0])


def _fitted(values: Floats) -> Floats:
    return values.reshape(-1, 4) @ _FIT


_NODES = np.linspace(0, 1, 4)
_FIT = np.linalg.inv(np.vander(_NODES, increasing=True)).T
# (sample, power): the polynomial that is 1 at that sample, from the start of the middle interval.
_LAGRANGE = np.linalg.inv(np.vander(np.arange(TAPS) + 1.0 - TAPS // 2, increasing=True)).T
