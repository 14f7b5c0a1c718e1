"""Isoparametric triangles and quadrilaterals: their nodes, shape functions and Gauss rules.

    x = Σ Nᵢ(ξ, η) xᵢ,    u = Σ Nᵢ(ξ, η) uᵢ

Natural coordinates run over 0..1. Nodes go anticlockwise: corners, then the middles of the sides
(the first follows the first corner), then the centre.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints, gauss

POWERS = np.array([(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2), (2, 1), (1, 2), (2, 2)])
TRIANGLE = np.array([(0, 0), (1, 0), (0, 1), (0.5, 0), (0.5, 0.5), (0, 0.5)])
SQUARE = np.array(
    [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0.5)]
)


@dataclass(frozen=True, eq=False)
class Shape:
    """One type of element, whose shape functions span the first of `POWERS`."""

    corners: int
    nodes: Floats

    @property
    def quadratic(self) -> bool:
        return len(self.nodes) > self.corners

    @cached_property
    def sides(self) -> Ints:
        """The nodes of each side: its start, its end and any middle."""
        start = np.arange(self.corners)
        ends = [start, np.roll(start, -1)]
        return np.column_stack([*ends, start + self.corners] if self.quadratic else ends)

    @cached_property
    def rule(self) -> tuple[Floats, Floats]:
        """Points and weights that integrate the stiffness of an undistorted element exactly."""
        if self.corners == 3:
            if self.quadratic:
                return 1 / 6 + TRIANGLE[:3] / 2, np.full(3, 1 / 6)
            return np.full((1, 2), 1 / 3), np.full(1, 1 / 2)
        points, weights = gauss(3 if self.quadratic else 2)
        grid = np.stack(np.meshgrid(points, points), axis=-1).reshape(-1, 2)
        return grid, np.outer(weights, weights).ravel()

    def values(self, at: Floats) -> Floats:
        """The shape functions at natural coordinates (..., 2), shaped (..., node)."""
        return np.asarray(self._monomials(at, POWERS) @ self._coefficients)

    def slopes(self, at: Floats) -> Floats:
        """The shape functions' derivatives by the natural coordinates, shaped (..., 2, node)."""
        terms = [
            POWERS[: len(self.nodes), axis] * self._monomials(at, np.maximum(POWERS - step, 0))
            for axis, step in enumerate(np.eye(2, dtype=np.int64))
        ]
        return np.asarray(np.stack(terms, axis=-2) @ self._coefficients)

    @cached_property
    def _coefficients(self) -> Floats:
        return np.asarray(np.linalg.inv(self._monomials(self.nodes, POWERS)), dtype=np.float64)

    def _monomials(self, at: Floats, powers: Ints) -> Floats:
        return np.asarray(np.prod(at[..., None, :] ** powers[: len(self.nodes)], axis=-1))


# By the number of nodes.
SHAPES = {count: Shape(3, TRIANGLE[:count]) for count in (3, 6)} | {
    count: Shape(4, SQUARE[:count]) for count in (4, 8, 9)
}
