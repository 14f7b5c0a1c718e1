"""Equations in which groups of forces reach each other only through a few shapes.

With V the shapes and D each group's own flexibility, H = D + V C Vᵀ. The work of the forces on the
shapes, Vᵀ q, then obeys equations of the same form and far smaller, with (Vᵀ D⁻¹ V)⁻¹ for D.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Sparse, block_diagonal
from radier_solver.linalg.cholesky import factorise, substitute
from radier_solver.linalg.system import System


@dataclass(frozen=True, eq=False)
class Shapes:
    """For each group in turn, two matrices of (unknown, shape).

    Each of its `loads` does unit work on one of its `shapes`, and none on the others.
    """

    shapes: Sequence[Floats]
    loads: Sequence[Floats]

    @cached_property
    def matrix(self) -> Sparse:
        """V, as (unknown, shape)."""
        return block_diagonal(self.shapes)

    @cached_property
    def projection(self) -> Sparse:
        """(shape, unknown): how much of each shape there is in a movement."""
        return block_diagonal([each.T for each in self.loads])


class ReducedSystem(System):
    """The groups come last, and `local` is their D. `solver` makes the smaller system from the
    matrix that stands for D there, and from its modes."""

    def __init__(
        self,
        shapes: Shapes,
        local: Sparse,
        modes: Floats,
        solver: Callable[[Sparse, Floats], System],
    ) -> None:
        super().__init__(modes)
        blocks, start = [], 0
        for each in shapes.shapes:
            own = slice(start, start := start + len(each))
            blocks.append(_reduced(local[own, own].toarray(), each))
        flexibility, self._spreading, self._rest = map(block_diagonal, zip(*blocks, strict=True))
        self._first = first = len(modes) - start
        fewer = np.vstack([modes[:first], shapes.projection @ modes[first:]])
        self._smaller = solver(flexibility, fewer)

    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        first, spreading = self._first, self._spreading
        felt = np.concatenate([residual[:first], spreading.T @ residual[first:]])
        forces, movement = self._smaller.solve(felt, resultant)
        grouped = spreading @ forces[first:] + self._rest @ residual[first:]
        return np.concatenate([forces[:first], grouped]), movement


def _reduced(own: Floats, shapes: Floats) -> tuple[Floats, Floats, Floats]:
    """For one group: (Vᵀ D⁻¹ V)⁻¹, the forces for unit work on each shape, and the matrix that
    takes a residual to the forces that do no such work."""
    factor, count = factorise(own), shapes.shape[1]
    turn, sizes = np.linalg.qr(substitute(factor, shapes), "complete")
    forces, inverse = substitute(factor, turn, backward=True), np.linalg.inv(sizes[:count])
    rest = forces[:, count:]
    return inverse @ inverse.T, forces[:, :count] @ inverse.T, rest @ rest.T
