"""The cells over which a beam's pressures are integrated, and piecewise polynomials on them.

    ∫ f dx = Σ over cells of h Σ wᵢ f(xᵢ)

h is a cell's length, and xᵢ and wᵢ are the four points and weights of Lobatto's rule.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyvander

from radier_solver.arrays import Floats, Ints

# Lobatto's rule has points at both ends of a cell, and is exact to the fifth degree.
POINTS = np.array([0.0, 0.5 - 0.05**0.5, 0.5 + 0.05**0.5, 1.0])
WEIGHTS = np.array([1.0, 5.0, 5.0, 1.0]) / 12
TO_CUBIC = np.linalg.inv(polyvander(POINTS, 3)).T
SAMPLES = np.linspace(0.0, 1.0, 7)
CHORD_STEPS = 8


@dataclass(frozen=True, eq=False)
class Cells:
    """Consecutive intervals along the beam, between the increasing `edges`."""

    edges: Floats

    @cached_property
    def lengths(self) -> Floats:
        return np.diff(self.edges)

    @cached_property
    def centres(self) -> Floats:
        return self.edges[:-1] + self.lengths / 2

    @cached_property
    def own_points(self) -> Ints:
        """The indices in `points` of each cell's four, as (cell, 4). Neighbours share one."""
        return 3 * np.arange(len(self.lengths))[:, None] + np.arange(4)

    @cached_property
    def points(self) -> Floats:
        return np.append(self.places(POINTS[:-1]), self.edges[-1])

    @cached_property
    def weights(self) -> Floats:
        return self.lumped(np.ones(4))

    def places(self, fractions: Floats) -> Floats:
        return self.edges[:-1, None] + self.lengths[:, None] * fractions

    def lumped(self, intensities: Floats) -> Floats:
        """Forces at `points`, from forces per length at each cell's own four."""
        forces = self.lengths[:, None] * WEIGHTS * intensities
        return np.asarray(np.bincount(self.own_points.ravel(), forces.ravel()), dtype=float)

    def nearest_edge(self, x: Floats | list[float]) -> Ints:
        return np.asarray(np.searchsorted(self.centres, x), dtype=np.int64)

    def locate(self, x: Floats, before: bool = False) -> tuple[Ints, Floats]:
        """The cell that holds each x, and the fraction of its length at which x lies.

        An edge belongs to the cell after it, or `before`.
        """
        cell = np.searchsorted(self.edges[1:-1], x, side="left" if before else "right")
        return cell, (x - self.edges[cell]) / self.lengths[cell]


@dataclass(frozen=True, eq=False)
class Piecewise:
    """A polynomial on each cell, in rising powers of the fraction of that cell."""

    cells: Cells
    coefficients: Floats

    @classmethod
    def through(cls, cells: Cells, values: Floats) -> "Piecewise":
        """The cubics with these values at each cell's four points."""
        return cls(cells, values @ TO_CUBIC)

    def __call__(self, x: Floats, before: bool = False) -> Floats:
        return self._within(*self.cells.locate(x, before))

    def __mul__(self, factor: float) -> "Piecewise":
        return Piecewise(self.cells, self.coefficients * factor)

    def __add__(self, other: "Piecewise") -> "Piecewise":
        short, long = sorted([self.coefficients, other.coefficients], key=lambda c: c.shape[1])
        total = long.copy()
        total[:, : short.shape[1]] += short
        return Piecewise(self.cells, total)

    @property
    def last(self) -> float:
        return float(self.coefficients[-1].sum())

    def sampled(self, fractions: Floats = SAMPLES) -> Floats:
        """The values at these fractions of every cell, shaped (cell, fraction)."""
        return self.coefficients @ polyvander(fractions, self.coefficients.shape[1] - 1).T

    def integral(self, jumps: Floats | float = 0.0) -> "Piecewise":
        """The integral from the left end, with a jump added at the start of each cell."""
        rise = self._rise()
        gains = np.append(0.0, rise[:-1].sum(axis=1))
        return Piecewise(self.cells, np.column_stack([np.cumsum(gains + jumps), rise]))

    def integral_through(self, at_edges: Floats) -> "Piecewise":
        """The integral on each cell, corrected linearly to take these values at its edges."""
        rise = self._rise()
        rise[:, 0] += np.diff(at_edges) - rise.sum(axis=1)
        return Piecewise(self.cells, np.column_stack([at_edges[:-1], rise]))

    def crossings(self) -> Floats:
        """Where the sign changes within a cell, by the method of chords."""
        values = self.sampled()
        cell, step = np.nonzero((values[:, :-1] > 0) != (values[:, 1:] > 0))
        a, b = SAMPLES[step], SAMPLES[step + 1]
        at_a, at_b = values[cell, step], values[cell, step + 1]
        for _ in range(CHORD_STEPS):
            middle = a + (b - a) * at_a / (at_a - at_b)
            value = self._within(cell, middle)
            like_a = (value > 0) == (at_a > 0)
            a, at_a = np.where(like_a, middle, a), np.where(like_a, value, at_a)
            b, at_b = np.where(like_a, b, middle), np.where(like_a, at_b, value)
        return np.asarray(self.cells.edges[cell] + self.cells.lengths[cell] * middle)

    @cached_property
    def turning_points(self) -> Floats:
        powers = np.arange(1, self.coefficients.shape[1])
        return Piecewise(self.cells, self.coefficients[:, 1:] * powers).crossings()

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The least and the greatest value, on either side of any jump."""
        values = np.append(self.sampled(), self(self.turning_points))
        return float(values.min()), float(values.max())

    def _rise(self) -> Floats:
        powers = np.arange(1, self.coefficients.shape[1] + 1)
        return self.coefficients * self.cells.lengths[:, None] / powers

    def _within(self, cell: Ints, fraction: Floats) -> Floats:
        value = np.zeros(np.shape(fraction))
        for coefficient in self.coefficients.T[::-1]:
            value = value * fraction + coefficient[cell]
        return value
